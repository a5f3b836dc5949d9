#!/usr/bin/env bats
# report: the formats for machines, and hostile text in every format.

load helper
load report/helper

@test "JSON holds the witness" {
  run -1 report --format=json "$BANK"
  run -0 jq -c '.verdict, (.deadlocks[] | .from, .setup.calls[0].values, [.waits[].for],
    (.schedule[1] | [.task, .events[0].task, .end, .line])), .cycles[0].status' <<<"$output"
  assert_output - <<'END'
"deadlock"
"context"
{"payee":"a2","sum":"7"}
["a2.credit","a2.pay","a1.credit","a1.pay"]
["a2.pay","a1.credit","get",6]
"confirmed"
END
}

@test "JSON fits its schema, which can fail" {
  run -1 report --format=json --baseline=<(with_results 'verdict="free"') "$BANK"
  echo "$output" >witness.json
  assert_fits_json_schema witness.json
  up_to results | report --format=json >contexts.json
  assert_fits_json_schema contexts.json
  assert_equal "$(jq -c '[.verdict, .stage, (.contexts | length)]' contexts.json)" '[null,"contexts",2]'
  with_results 'verdict="bounded" replay="true"' "$(outcome bounded 'tasks="2"')" \
    '<bound what="b"/><departure deadlock="d" step="0" what="w"/>' | report --format=json >bounded.json
  assert_fits_json_schema bounded.json
  jq '.deadlocks[0].waits[0].knid = 1' witness.json >wrong.json
  run -1 assert_fits_json_schema wrong.json
}

@test "SARIF has a rule, a place and a code flow for each deadlock" {
  run -1 report --format=sarif "$BANK"
  run -0 jq -c '.runs[0] | .tool.driver.rules[.results[0].ruleIndex].id, (.results[] | .ruleId,
    .locations[0].physicalLocation,
    [.codeFlows[0].threadFlows[0].locations[].location.physicalLocation.region.startLine])' <<<"$output"
  assert_output - <<'END'
"deadlock-from-context"
"deadlock-from-context"
{"artifactLocation":{"uri":"bank.abs"},"region":{"startLine":6,"startColumn":5,"endColumn":10}}
[5,6,5,6,6,8,6,8]
END
}

@test "a fingerprint stays when lines and files move, and from release to release" {
  sed -e 's/line="6"/line="7"/' -e 's/bank.abs/moved.abs/' "$BANK" >moved.xml
  local file
  for file in "$BANK" moved.xml; do
    assert_equal "$(report --format=sarif "$file" | jq -r '.runs[0].results[0].partialFingerprints[]')" \
      b2d1ca3f23460153
  done
}

@test "JUnit fails or errs just when the exit status does" {
  local tally='concat(//testsuite/@failures, count(//failure), //testsuite/@errors, count(//error))'
  assert_equal "$(report --format=junit "$BANK" | xpath "$tally")" 1100
  with_results 'verdict="bounded"' "$(outcome bounded)" >bounded.xml
  assert_equal "$(report --format=junit bounded.xml | xpath "$tally")" 0000
  assert_equal "$(report --format=junit --strict bounded.xml | xpath "$tally")" 0022
  assert_equal "$(with_results 'verdict="unknown"' | report --format=junit | xpath "$tally")" 0011
}

@test "dot draws the wait-for graph, or else the cycles" {
  report --format=dot "$BANK" | dot -Tplain >graph
  assert_equal "$(grep -c ^node graph) $(grep -c ^edge graph)" '4 4'
  up_to interfering | report --format=dot | dot -Tplain >graph
  grep -q 'AccountImpl.pay/get:f' graph
}

@test "no format lets a control character or a stray byte through" {
  hostile >in.xml
  local format
  for format in "${FORMATS[@]}"; do
    run -1 report --format="$format" in.xml
    assert_output --partial script
    iconv -f UTF-8 -t UTF-16 <<<"$output" >/dev/null
    LC_ALL=C run -1 grep -P '[\x00-\x09\x0b-\x1f\x7f]|\xc2[\x80-\x9f]|\xe2\x80\xae' <<<"$output"
  done
}

@test "hostile text comes back as it was from JSON, SARIF, JUnit and DOT" {
  hostile >in.xml
  local text="</script><b id=\"planted\">&amp; ]]> %s '"
  run -0 jq -r '.deadlocks[0].waits[0].source' < <(report --format=json in.xml)
  assert_output --partial "$text "$'\e]0;title\a'
  run -0 jq -r '.runs[0].results[0] | .locations[0].physicalLocation.artifactLocation.uri,
    .message.text' < <(report --format=sarif in.xml)
  assert_line --index 0 --regexp '^a%20%3C/script%3E[A-Za-z0-9%]*$'
  assert_line --index 1 --partial '{{0}} [a\](b)'
  run -0 xpath 'string(//failure)' < <(report --format=junit in.xml)
  assert_output --partial "// $text ␛]0;title␇"
  report --format=dot in.xml | dot -Tjson >drawn.json
  run -0 jq -r '._ldraw_[] | .text // empty' drawn.json
  assert_output --partial "a $text"
}
