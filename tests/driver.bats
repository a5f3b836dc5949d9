#!/usr/bin/env bats
# The driver alone: each stage is a script that notes its arguments and adds its name to the stream.

STAGES=(parse cycles interfering gencontexts normalize symexec report)

setup() {
  load helper
  cd "$BATS_TEST_TMPDIR" || return
  mkdir bin
  cp "$BUILD/bin/impasse" bin
  for name in "${STAGES[@]}"; do stage "$name" "cat; echo $name"; done
  stage parse 'echo parse'
}

# stage NAME SCRIPT
stage() {
  printf '#!/bin/bash\necho "$*" >%s.args\necho $$ >%s.pid\n%s\n' "$1" "$1" "$2" >"bin/$1"
  chmod +x "bin/$1"
}

# eventually COMMAND...
eventually() {
  for _ in {1..1000}; do
    "$@" && return
    sleep 0.02
  done
  fail "never true: $*"
}

# A process that has ended may wait a while for init to reap it.
ended() {
  [[ ! -s $1 || $(ps -o state= -p "$(<"$1")") != [RSD] ]]
}

assert_none_left() {
  for file in *.pid; do eventually ended "$file"; done
}

# start ARGUMENT...: in the background, as a job of its own, with SIGINT as at a terminal.
start() {
  setsid env --default-signal=INT bin/impasse "$@" >out 2>err 3>&- &
  driver=$!
}

assert_ends_with() {
  local code=0
  wait "$driver" || code=$?
  assert_equal "$code" "$1"
  assert_none_left
}

@test "the seven stages run in order" {
  run -0 bin/impasse model.abs
  assert_equal "${lines[*]}" "${STAGES[*]}"
}

@test "each option goes to its stage, and the files to parse" {
  bin/impasse --from main a.abs --task=A.m:1:1 --task A.n:0:1 --strict --jobs=2 -- -b.abs
  assert_equal "$(<parse.args)" '-- a.abs -b.abs'
  assert_equal "$(<cycles.args)" '--from=main --'
  assert_equal "$(<gencontexts.args)" '--from=main --task=A.m:1:1 --task=A.n:0:1 --'
  assert_equal "$(<normalize.args)" '--'
  assert_equal "$(<symexec.args)" '--from=main --jobs=2 --'
  assert_equal "$(<report.args)" '--strict --'
}

@test "--until and --count end the pipeline early" {
  run -0 bin/impasse --until=cycles model.abs
  assert_equal "${lines[*]}" 'parse cycles'
  run -0 bin/impasse --count model.abs
  assert_equal "${lines[-1]}" gencontexts
}

@test "a stage's name runs that stage alone" {
  stage cycles 'exit 2'
  run -2 bin/impasse cycles --from=main x.xml
  assert_equal "$(<cycles.args)" '--from=main x.xml'
  assert [ ! -e parse.args ]
}

@test "the filters are found in libexec, through a link, and never on the PATH" {
  mkdir -p libexec/impasse elsewhere
  for name in "${STAGES[@]}"; do mv "bin/$name" libexec/impasse; done
  ln -s ../bin/impasse elsewhere
  run -0 elsewhere/impasse model.abs
  assert_equal "${lines[*]}" "${STAGES[*]}"
  rm libexec/impasse/cycles
  run -2 bin/impasse model.abs
  assert_output --partial "cannot find the filter 'cycles'"
}

@test "the driver loads no XML library" {
  run -0 ldd bin/impasse
  refute_output --partial xml
}

@test "the report's verdict is the exit status" {
  for code in 0 1 2 3; do
    stage report "cat; exit $code"
    run "-$code" bin/impasse model.abs
  done
}

@test "a stage that fails gives the only message, and no report follows" {
  stage cycles 'echo half; echo "cycles: error: no good" >&2; exit 2'
  stage report 'cat >/dev/null; echo "report: error: truncated" >&2; exit 2'
  run -2 bin/impasse model.abs
  assert_output 'cycles: error: no good'
  assert_none_left
}

@test "a late stage that fails ends the earlier ones" {
  stage parse 'exec sleep 100'
  stage symexec 'exit 2'
  run -2 bin/impasse model.abs
  assert_none_left
}

@test "a stage that is killed, or exits like a verdict, is an error" {
  stage symexec 'cat; kill -KILL $$'
  run -2 bin/impasse model.abs
  assert_line --partial 'symexec was ended by signal 9'
  refute_line report
  stage symexec 'cat; exit 1'
  run -2 bin/impasse model.abs
  assert_line --partial 'symexec failed with status 1'
}

@test "a stage that leaves its input unread is an error" {
  stage normalize 'exec yes'
  stage symexec 'exit 0'
  run -2 bin/impasse model.abs
}

@test "a usage error is told once" {
  run -2 bin/impasse --from=nowhere model.abs
  assert_output "impasse: error: --from takes main|contexts|all, not 'nowhere'"
  run -2 bin/impasse --frobnicate model.abs
  assert_output "impasse: error: unknown option '--frobnicate'; see --help"
}

@test "a signal ends the driver and every stage, and leaves only whole files" {
  stage symexec 'cat; touch ready; exec sleep 100'
  for signal in TERM HUP KILL; do
    rm -f ready
    start --keep=kept model.abs
    eventually test -e ready -a -e kept/normalize.xml
    kill -s $signal "$driver"
    assert_ends_with $((128 + $(kill -l $signal)))
    assert_equal "$(cd kept && echo *.xml)" \
      'cycles.xml gencontexts.xml interfering.xml normalize.xml parse.xml'
  done
}

@test "on Ctrl-C the search winds up, and the report still comes" {
  stage symexec 'trap "stop=1" INT; cat; touch ready; until ((stop)); do sleep 0.02; done; echo cut'
  stage report 'cat; exit 3'
  for target in '' -; do
    rm -f ready
    start model.abs
    eventually test -e ready
    kill -INT -- "$target$driver"
    assert_ends_with 3
    assert_equal "$(tail -1 out)" cut
  done
}

@test "Ctrl-C before the search, or again later, ends the run" {
  stage symexec 'trap "" INT; cat; touch ready; exec sleep 100'
  start model.abs
  eventually test -e ready
  kill -INT "$driver"
  sleep 0.7
  kill -INT "$driver"
  assert_ends_with 130

  stage parse 'touch parsing; exec sleep 100'
  start model.abs
  eventually test -e parsing
  kill -INT "$driver"
  assert_ends_with 130
}

@test "--keep saves the output of each stage" {
  run -0 bin/impasse --keep=a/b --format=json model.abs
  assert_equal "$(<a/b/report.json)" "$output"
  assert_equal "$(<a/b/cycles.xml)" $'parse\ncycles'
  assert_equal "$(find a/b -type f | wc -l)" 7
}

@test "--keep leaves nothing of a stage that failed, not even from an earlier run" {
  bin/impasse --keep=kept model.abs
  stage parse 'echo half; exit 2'
  run -2 bin/impasse --keep=kept model.abs
  assert_equal "$(ls -A kept)" ''
}

@test "--keep refuses to overwrite an input, and says when it cannot write" {
  bin/impasse --keep=kept model.abs
  run -2 bin/impasse --keep=kept --replay=./kept/symexec.xml model.abs
  assert_output --partial 'would overwrite this input'
  assert [ -s kept/symexec.xml ]
  run -2 bin/impasse --keep=kept/parse.xml/deeper model.abs
  assert_output --partial 'cannot make the directory'
}

@test "a file that cannot be written whole is not kept" {
  stage parse 'head -c 100000 /dev/zero'
  run -2 bash -c 'ulimit -f 8; bin/impasse --until=parse --keep=kept model.abs >/dev/null'
  assert_output 'impasse: error: cannot write kept/parse.xml: File too large'
  assert_equal "$(ls -A kept)" ''
}

@test "a closed pipe ends the driver as it would a filter" {
  stage report 'exec yes'
  run -141 bash -o pipefail -c 'bin/impasse model.abs | head -1'
  assert_output y
  assert_none_left
}
