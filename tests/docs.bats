#!/usr/bin/env bats
# Runs the ```sh blocks of the README and the docs in order, in one shell. A ```text block that
# follows one is its output, where a line "..." stands for any lines.

load helper

# A scratch root that looks like a built clone. What the commands may edit is a copy.
setup() {
  local entry
  mkdir "$BATS_TEST_TMPDIR/root" && cd "$BATS_TEST_TMPDIR/root" || return
  for entry in "$ROOT"/*; do
    case ${entry##*/} in
    build) ;;
    examples) cp -pr "$entry" . ;;
    *) ln -s "$entry" . ;;
    esac
  done
  ln -s "$BUILD" build
}

# cut_blocks PAGE: writes ../N.sh and ../N.expected, and prints how many commands blocks there are.
cut_blocks() {
  awk '/^```/ && inside { inside = 0; next }
    /^```/ {
      inside = 1
      file = $0 == "```sh" ? "../" (++count) ".sh" : $0 == "```text" && last == "```sh" ? "../" count ".expected" : ""
      last = $0
      next
    }
    inside && file { print >file }
    END { print count + 0 }' "$1"
}

# Status 1 is how impasse says "deadlock". From any other command it is a failure.
on_error() {
  [[ $1 == 1 && $2 =~ (impasse|report)( |$) ]] && return
  echo "status $1 from: $2" >&2
  exit 1
}

# assert_shown EXPECTED ACTUAL
assert_shown() {
  awk 'NR == FNR { want[wanted++] = $0; next } { got[lines++] = $0 }
    function fits(w, g) {
      if (w == wanted) return g == lines
      if (want[w] ~ /^ *\.\.\.$/) return fits(w + 1, g) || (g < lines && fits(w, g + 1))
      return g < lines && want[w] == got[g] && fits(w + 1, g + 1)
    }
    END { exit !fits(0, 0) }' "$1" "$2" || fail "$(cat "${1%.*}.sh" && diff "$1" "$2")"
}

# run_page PAGE
run_page() {
  local count block
  count=$(cut_blocks "$1")
  ((count > 0))
  {
    declare -f on_error
    # shellcheck disable=SC2016 # for the script
    echo 'trap '\''on_error $? "$BASH_COMMAND"'\'' ERR'
    for ((block = 1; block <= count; block++)); do
      printf 'exec >%q\n' "$BATS_TEST_TMPDIR/$block.actual" && cat "../$block.sh"
    done
    echo "exit 0"
  } >../page.bash
  bash ../page.bash </dev/null || return
  for ((block = 1; block <= count; block++)); do
    [[ ! -e ../$block.expected ]] || assert_shown "../$block.expected" "../$block.actual" || return
  done
}

@test "the tutorial's commands print what it shows" {
  run_page "$ROOT/docs/tutorial.md"
}

@test "the README's commands print what it shows" {
  run_page "$ROOT/README.md"
}

@test "a page fails on a wrong output or a failed command" {
  local fence='```'
  printf '%s\n' "${fence}sh" 'seq 3' "$fence" "${fence}text" ... 2 "$fence" >wrong.md
  run -1 run_page wrong.md
  assert_output --partial 'seq 3'
  printf '%s\n' "${fence}sh" 'grep -q absent /dev/null' "$fence" >failing.md
  run -1 run_page failing.md
  assert_output --partial 'status 1 from: grep'
}
