#!/usr/bin/env bats
# The whole pipeline on tests/cases, whose verdicts are model-labelled.

STAGES=(parse cycles interfering gencontexts normalize symexec)

setup() {
  load helper
  cd "$BATS_TEST_TMPDIR" || return
}

# check_verdicts START COLUMN: each verdict of that column of the table, with its exit status.
check_verdicts() {
  local -A statuses=([free]=0 [bounded]=0 [deadlock]=1 [unknown]=3)
  local model allowed verdict code checked=0 wrong=''
  while read -r model allowed; do
    [[ $allowed != - ]] || continue
    code=0
    impasse --from="$1" --format=json "$CASES/$model" >report.json </dev/null || code=$?
    verdict=$(jq -r .verdict report.json)
    [[ "|$allowed|" == *"|$verdict|"* && $code == "${statuses[$verdict]}" ]] ||
      wrong+="$model: expected $allowed, got $verdict with status $code"$'\n'
    checked=$((checked + 1))
  done < <(tail -n +2 "$CASES/expected.tsv" | cut -f "1,$2")
  assert_equal "$wrong" ''
  assert [ "$checked" -gt 0 ]
}

@test "each case gets its verdict from main" {
  check_verdicts main 2
}

@test "each case gets its verdict from contexts" {
  check_verdicts contexts 3
}

@test "on each case every stage's output is valid, and no list of contexts is cut" {
  for model in "$CASES"/*.abs; do
    impasse --keep=. "$model" >/dev/null || (($? == 1))
    for stage in "${STAGES[@]}"; do assert_valid "$stage.xml"; done
    assert_equal "$model $(xpath 'count(//cut)' normalize.xml)" "$model 0"
  done
}

@test "each filter alone, on a saved document, gives the bytes that it gave in the pipeline" {
  impasse --keep=. "$CASES/figure1.abs" >/dev/null || (($? == 1))
  for i in 1 2 3 4 5; do
    impasse "${STAGES[i]}" "${STAGES[i - 1]}.xml" | cmp - "${STAGES[i]}.xml"
  done
  run -1 report symexec.xml
  assert_output "$(<report.txt)"
}

@test "each filter, on the last document, replaces its section and drops the later ones" {
  impasse --keep=. "$CASES/figure1.abs" >/dev/null || (($? == 1))
  for stage in cycles interfering gencontexts symexec; do
    "$stage" symexec.xml | cmp - "$stage.xml"
  done
  normalize symexec.xml | cmp - symexec.xml
}

@test "an error in the model is the only message, with its line and a caret" {
  printf 'module M;\n{\n  Int x = y;\n}\n' >bad.abs
  run -2 impasse bad.abs
  assert_line --index 0 --regexp '^bad.abs:3:11: error: '
  assert_line --index 1 --partial 'Int x = y;'
  assert_line --index 2 --partial '^'
  assert_equal "$(grep -c error <<<"$output")" 1
}
