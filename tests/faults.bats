#!/usr/bin/env bats
# No fault ends in exit 0, or in output that passes for whole. tests/driver.bats has those of the
# driver's own: stages that fail, signals, and --keep.

READERS=(cycles interfering gencontexts normalize symexec report)

setup_file() {
  load helper
  cd "$BATS_FILE_TMPDIR" || return
  impasse --keep=. "$CASES/figure1.abs" >/dev/null || (($? == 1))
  # One document that is more than any pipe holds.
  gencontexts --task=DB.register:0:4 --task=DB.getData:0:4 --task=Worker.work:0:2 parse.xml >long.xml
}

setup() {
  load helper
  SAVED=$BATS_FILE_TMPDIR
  # More contexts than could ever be listed.
  ENDLESS=(--task=DB.register:1:20 --task=DB.getData:0:20 --task=Worker.work:1:20)
  cd "$BATS_TEST_TMPDIR" || return
}

# limited COMMAND...: in 2 GB of address space, which a sanitizer cannot start in.
limited() (
  [[ ${IMPASSE_SANITIZER:-} ]] || ulimit -v 2000000
  "$@"
)

# refuses FILTER FILE CAUSE: one message with a place and the cause, and no whole output.
refuses() {
  local code=0
  limited "$1" "$2" >out 2>err || code=$?
  [[ $code == 2 && $(wc -l <err) == 1 && $(<err) =~ ^$2:[0-9]+:[0-9]+:\ error:.*$3 ]] ||
    fail "$1: status $code, expected '$3' in: $(<err)"
  if [[ $1 == report && -s out ]] || grep -q '</impasse>' out; then
    fail "$1 wrote a result all the same"
  fi
}

# all_refuse CAUSE: the document on standard input.
all_refuse() {
  cat >bad.xml
  for filter in "${READERS[@]}"; do refuses "$filter" bad.xml "$1"; done
}

# edited SCRIPT: the last document, changed by sed.
edited() {
  sed -E "$1" "$SAVED/symexec.xml"
}

# repeated N TEXT
repeated() {
  yes "$2" | head -n "$1" | tr -d '\n'
}

opening() {
  echo '<impasse version="1"><program>'
}

# searching: starts the driver on a search that does not end, and waits for its first megabyte.
searching() {
  setsid env --default-signal=INT impasse "${ENDLESS[@]}" --format=json --keep=kept \
    "$CASES/figure1.abs" >out 2>err 3>&- &
  driver=$!
  until search=$(pgrep -P "$driver" -x symexec) &&
    (($(awk '/^rchar/ { print $2 }' "/proc/$search/io") > 1000000)); do
    kill -0 "$driver"
    sleep 0.02
  done
}

@test "a document that is cut anywhere is refused by every filter" {
  size=$(wc -c <"$SAVED/symexec.xml")
  for length in $(seq 100 $((size / 12)) "$size" | head -12) $((size - 11)) $((size - 2)); do
    head -c "$length" "$SAVED/symexec.xml" | all_refuse 'truncated'
  done
}

@test "a stream that breaks off among its contexts is refused" {
  head -n -500 "$SAVED/long.xml" >cut.xml
  for filter in normalize symexec report; do refuses $filter cut.xml truncated; done
}

@test "what is no document is refused" {
  all_refuse 'the input is empty' </dev/null
  all_refuse 'not an impasse document' <"$CASES/figure1.abs"
  all_refuse 'not an impasse document' <<<'<html/>'
  head -c 5000 /dev/zero | all_refuse 'not an impasse document'
  cat "$SAVED/symexec.xml" "$SAVED/symexec.xml" | all_refuse ''
  edited 's/<cycles /<!-- \xe9 -->&/' | all_refuse 'UTF-8'
}

@test "a DOCTYPE or an entity is refused, and nothing is loaded" {
  # To open this would block for ever.
  mkfifo outside
  edited '1a<!DOCTYPE impasse SYSTEM "outside">' | all_refuse 'DOCTYPE is not allowed'
  edited '1a<!DOCTYPE impasse [<!ENTITY e SYSTEM "outside">]>
          s/<line>/&\&e;/' | all_refuse 'DOCTYPE is not allowed'
  edited 's/<line>/&\&e;/' | all_refuse "Entity 'e' not defined"
  edited 's|<line>|&<include xmlns="http://www.w3.org/2001/XInclude" href="outside"/>|' |
    all_refuse 'no namespaces'
}

@test "a document of a later version is refused" {
  edited 's/<impasse version="1"/<impasse version="2"/' | all_refuse 'version 2'
}

@test "sections that are unknown, repeated or out of order are refused" {
  edited 's|</impasse>|<extra/>&|' | all_refuse 'unexpected element <extra>'
  edited 's|</impasse>|<cycles/>&|' | all_refuse '<cycles> cannot follow <results>'
  edited 's|</impasse>|<results/>&|' | all_refuse '<results> cannot follow <results>'
  edited '/<program/,/<\/program>/d' | all_refuse 'no <program>'
  edited 's|</class>|stray&|' | all_refuse 'unexpected text'
}

@test "a program that is valid XML but inconsistent is refused by every filter" {
  edited 's/(<new .*class=)"DB"/\1"Gone"/' | all_refuse "no class 'Gone'"
  edited 's/(<branch .*else=)"[^"]*"/\1"nowhere"/' | all_refuse 'nowhere'
  edited 's/(<store .*field=)"[^"]*"/\1"gone"/' | all_refuse 'gone'
  edited 's/(<get .*args=")/\11 /' | all_refuse 'operand'
  edited 's/(<method id=)"DB.getData"/\1"DB.register"/' | all_refuse 'declared twice'
}

@test "a dangling id in a later section is refused by each filter that reads it" {
  edited '/<cycles/,/<\/cycles>/s/site="[^"]*"/site="gone"/' >bad.xml
  for filter in "${READERS[@]:1}"; do refuses "$filter" bad.xml "no site 'gone'"; done
  edited '/<interfering/,/<\/interfering>/s/method="[^"]*"/method="gone"/' >bad.xml
  refuses gencontexts bad.xml "no method 'gone'"
  sed -E '/<contexts/,$s/method="[^"]*"/method="gone"/' "$SAVED/normalize.xml" >bad.xml
  for filter in normalize symexec report; do refuses $filter bad.xml "no method 'gone'"; done
}

@test "a document past a limit is refused by name" {
  { opening && repeated 100000 '<a>'; } | all_refuse 'more than 16 deep'
  { opening && echo '<a' && seq -f 'a%.0f=""' 500000; } | all_refuse 'more than 64 attributes'
  { opening && seq -f '<a%.0f/>' 500000; } | all_refuse 'over 1,000 names'
  { opening && repeated 1100000 0123456789; } | all_refuse 'text is longer than'
  { opening && echo '<a b="' && repeated 1100000 0123456789; } | all_refuse 'tag .* longer than'
}

@test "a document that never ends is refused before it fills the memory" {
  run -2 limited normalize < <(opening && yes '<a/>')
  assert_output --partial 'the document is too large'
}

@test "a byte-order mark, UTF-16 and CRLF change nothing" {
  { printf '\xef\xbb\xbf' && sed 's/$/\r/' "$SAVED/normalize.xml"; } | normalize |
    cmp - "$SAVED/normalize.xml"
  sed '1s/UTF-8/UTF-16/' "$SAVED/normalize.xml" | iconv -t UTF-16 | normalize |
    cmp - "$SAVED/normalize.xml"
}

@test "a file that cannot be read is an error" {
  for program in parse impasse "${READERS[@]}"; do
    run -2 "$program" missing
    assert_output --regexp '^[^'$'\n'']*missing.*No such file or directory$'
  done
}

to_full_disk() {
  "$@" >/dev/full
}

@test "a full disk is an error in every program" {
  for command in "parse $CASES/figure1.abs" "impasse $CASES/figure1.abs" 'impasse --help' \
    "${READERS[@]/%/ $SAVED/symexec.xml}" "gencontexts --count $SAVED/symexec.xml" \
    "impasse --keep=kept $CASES/figure1.abs"; do
    read -ra words <<<"$command"
    run -2 to_full_disk "${words[@]}"
    assert_output --partial 'No space left on device'
    assert_equal "${#lines[@]}" 1
  done
}

@test "a closed standard output is an error" {
  run -2 bash -c 'impasse "$@" >&-' - "$CASES/figure1.abs"
  assert_output --partial 'cannot write'
}

@test "a closed pipe ends a filter, also where SIGPIPE is ignored" {
  run -141 bash -o pipefail -c 'env --default-signal=PIPE normalize "$@" | true' - "$SAVED/long.xml"
  run -2 bash -o pipefail -c 'env --ignore-signal=PIPE normalize "$@" | true' - "$SAVED/long.xml"
  assert_output --partial 'Broken pipe'
}

@test "with too little memory a filter says so, and gives no result" {
  [[ -z ${IMPASSE_SANITIZER:-} ]] || skip 'a sanitizer needs its address space'
  { opening && repeated 400000 '<assumption what="a"/>' && edited '1,/<program/d'; } >large.xml
  for filter in "${READERS[@]}"; do
    run -2 bash -c 'ulimit -d 20000 && "$@" >out' - "$filter" large.xml
    assert_output --partial 'out of memory'
    refute grep -q '</impasse>' out
  done
}

@test "a stage that is killed halfway leaves one message, no report and no process" {
  searching
  kill -KILL "$(pgrep -P "$driver" -x normalize)"
  wait "$driver" || code=$?
  assert_equal "$code $(<out)$(<err)" '2 impasse: error: normalize was ended by signal 9 (Killed)'
  refute pgrep -s "$driver"
  assert_equal "$(cd kept && echo *)" 'cycles.xml interfering.xml parse.xml'
}

@test "Ctrl-C in an endless list of contexts still reports what was found" {
  searching
  kill -INT -- "-$driver"
  wait "$driver" || code=$?
  assert_equal "$code $(jq -r .verdict out)" '1 deadlock'
  assert_equal "$(xpath 'string(//results/@stopped)' kept/symexec.xml)" interrupt
  refute pgrep -s "$driver"
}

@test "--timeout ends an endless list of contexts" {
  run -1 impasse "${ENDLESS[@]}" --timeout=1 --keep=kept "$CASES/figure1.abs"
  assert_equal "$(tail -n 5 kept/normalize.xml | grep -c '<cut')" 1
}
