#!/usr/bin/env bats
# The filters, the driver, the manual, the man pages and the completion know the same options.

STAGES=(parse cycles interfering gencontexts normalize symexec report)

setup() {
  load helper
  cd "$BATS_TEST_TMPDIR" || return
}

# forms: the options, such as --jobs=N, that start the lines of standard input.
forms() {
  awk '/^ +--[a-z]/ { print $1 }' | sort -u
}

names() {
  forms | cut -d= -f1
}

# documented HEADING: the options in the table under that heading of docs/options.md.
documented() {
  awk -v heading="## $1" '/^## / { inside = $0 == heading } inside' "$ROOT/docs/options.md" |
    awk -F'`' '/^\| `--/ { gsub(/\\/, ""); print " " $2 }'
}

# completed WORD...: what bash offers for the last word.
completed() {
  # shellcheck source=../packaging/completion.bash
  source "$ROOT/packaging/completion.bash"
  COMP_WORDS=(impasse "$@") COMP_CWORD=$#
  _impasse impasse || return
  printf ' %s\n' "${COMPREPLY[@]}"
}

@test "the driver takes the options of all filters, in the same form, and two of its own" {
  for stage in "${STAGES[@]}"; do "$stage" --help; done >filters
  diff <(impasse --help | forms) <(printf ' %s\n' --keep=DIR --until=STAGE | cat - filters | forms)
}

@test "the driver hands each filter exactly the options that it takes" {
  cp "$BUILD/bin/impasse" .
  for stage in "${STAGES[@]}"; do
    printf '#!/bin/sh\nprintf " %%s\\n" "$@" >>%s.got\n' "$stage" >"$stage"
    chmod +x "$stage"
  done
  for option in $(impasse --help | forms | grep -vE '^--(help|version|keep|until)'); do
    ./impasse "${option/=*/=all}" model.abs
  done
  for stage in "${STAGES[@]}"; do
    diff <(names <"$stage.got") <("$stage" --help | names | grep -vE '^--(help|version)$')
  done
}

@test "the manual lists the options of each program" {
  for stage in "${STAGES[@]}"; do
    diff <("$stage" --help | forms) <({ documented "$stage" && documented 'Every program'; } | forms)
  done
  diff <(documented impasse | names) <(printf '%s\n' --keep --until)
}

@test "the man pages list the options of each program, and format without a warning" {
  make -s -C "$ROOT" man BUILD="$BUILD"
  for stage in '' "${STAGES[@]}"; do
    LC_ALL=C MANWIDTH=200 man --warnings -l "$BUILD/man/impasse${stage:+-$stage}.1" >page 2>warnings
    assert_equal "$(<warnings)" ''
    diff <(forms <page) <(impasse ${stage:+"$stage"} --help | forms)
  done
}

@test "completion offers the options of each program" {
  for stage in '' "${STAGES[@]}"; do
    diff <(completed ${stage:+"$stage"} -- | names) <(impasse ${stage:+"$stage"} --help | names)
  done
}

@test "completion offers stages, files, and the choices of an option" {
  touch symbols.abs
  assert_equal "$(completed sym | sort | xargs)" 'symbols.abs symexec'
  assert_equal "$(completed --from = | xargs)" 'main contexts all'
  assert_equal "$(completed report --format = j | xargs)" 'json junit'
  assert_equal "$(completed --until norm | xargs)" normalize
  assert_equal "$(completed --jobs = | xargs)" ''
}

@test "every program gives the same version" {
  version=$(impasse --version)
  assert_regex "$version" '^impasse \(impasse\) [0-9]+\.[0-9]+\.[0-9]+$'
  for stage in "${STAGES[@]}"; do
    assert_equal "$("$stage" --version)" "$stage ${version#* }"
  done
}
