#!/usr/bin/env bats
# report: shards and baselines.

load helper
load report/helper

# shard K/N VERDICT [CHILD]...: writes K.xml.
shard() {
  with_results "verdict='$2' shard='$1' digest='${DIGEST:-d1}'" "${@:3}" >"${1%/*}.xml"
}

@test "shards merge to the worst verdict, the weakest status and the least bounds" {
  shard 1/3 free "$(outcome refuted)" '<start from="main" verdict="free"/>'
  shard 2/3 bounded "$(outcome bounded 'tasks="4" depth="8"')" '<bound what="b"/>' \
    '<start from="context" verdict="bounded"/>'
  shard 3/3 bounded "$(outcome bounded 'tasks="3"')" '<bound what="b"/>' \
    '<start from="context" verdict="bounded"/>'
  report --format=json 3.xml 1.xml 2.xml >merged.json
  run -0 jq -c '[.verdict, .cycles[0].searched, .bounds, .starts.main, .starts.contexts.bounded]' merged.json
  assert_output '["bounded",{"tasks":3,"depth":8},[{"what":"b"}],"free",2]'
}

@test "a deadlock that two shards found stands once, with its best witness, in any order" {
  shard 1/3 deadlock "$(outcome confirmed)" "$(the_deadlock | sed 's/"constructed"/"unconstructed"/')"
  shard 2/3 deadlock "$(outcome confirmed)" "$(the_deadlock)"
  shard 3/3 unknown "$(outcome unknown)"
  run -1 report --format=json 1.xml 2.xml 3.xml
  assert_equal "$(jq -c '[.deadlocks[].start, .cycles[].status]' <<<"$output")" '["constructed","confirmed"]'
  assert_output "$(report --format=json 3.xml 2.xml 1.xml)"
}

@test "merged shards give the deadlocks of a whole run, with the same witnesses" {
  cat >model.abs <<'END'
module M;
interface I { Unit a(I o); Unit b(I o); Unit k(); }
class C implements I {
  Unit k() { }
  Unit z(I o) { if (o != this) o.k(); }
  Unit a(I o) { suspend; suspend; this.z(o); }
  Unit b(I o) { this.z(o); if (o != this) o.k(); }
}
END
  impasse --until=normalize model.abs >contexts.xml
  symexec contexts.xml >whole.xml
  local count share findings='[.verdict, .bounds, .deadlocks]'
  for count in 2 3 7; do
    for ((share = 1; share <= count; share++)); do
      symexec --shard="$share/$count" contexts.xml >"of-$count-$share.xml"
    done
    assert_equal "$(report --format=json of-"$count"-*.xml | jq -c "$findings")" \
      "$(report --format=json whole.xml | jq -c "$findings")"
  done
}

@test "a missing, doubled, foreign or truncated shard is an error" {
  shard 1/3 free
  shard 2/3 free
  shard 3/3 free
  run -0 report 1.xml 2.xml 3.xml
  run -2 report 1.xml 3.xml
  assert_output 'report: error: shard 2/3 is missing; a verdict needs them all'
  run -2 report <1.xml
  assert_output --partial 'shard 2/3 is missing, and 1 more'
  run -2 report <(cat 1.xml 2.xml 3.xml)
  assert_output --partial 'each shard as a file of its own'
  run -2 report 1.xml 2.xml 2.xml
  assert_output --partial 'shard 2/3 is given twice'
  run -2 report 1.xml 2.xml <(sed '$s/<.impasse>//' 3.xml)
  assert_output --partial truncated
  run -2 report 1.xml 2.xml "$BANK"
  assert_output --partial 'a whole run, not a shard'
  run -2 report 1.xml 2.xml <(up_to results)
  assert_output --partial 'this is no shard'
  DIGEST=d2 shard 3/3 free
  run -2 report 1.xml 2.xml 3.xml
  assert_output --partial 'shard 3/3 is of another run than 1.xml'
  shard 3/4 free
  run -2 report 1.xml 2.xml 3.xml
  assert_output --partial 'shard 3/4 does not belong with shard 1/3'
}

@test "a deadlock of an XML, JSON or SARIF baseline no longer fails" {
  run -1 report --format=json "$BANK"
  jq -c . <<<"$output" >compact.json
  iconv -t UTF-16 <<<"$output" >wide.json
  run -1 report --format=sarif "$BANK"
  echo "$output" >known.sarif
  local baseline
  for baseline in "$BANK" compact.json wide.json known.sarif; do
    run -0 report --baseline="$baseline" "$BANK"
    assert_line --partial 'bank.abs:6:5: note: in the baseline:'
    assert_line --partial '0 new, 1 in the baseline'
  done
  run -0 report --baseline=known.sarif --format=sarif "$BANK"
  assert_output --partial '"baselineState": "unchanged"'
  run -0 report --baseline=known.sarif --format=junit "$BANK"
  assert_output --partial 'failures="0" errors="0" skipped="1"'
}

@test "a new deadlock fails beside a known one" {
  with_results 'verdict="deadlock"' "$(the_deadlock)" \
    "$(the_deadlock | sed 's/deadlock id="/&other+/')" >two.xml
  run -1 report --baseline="$BANK" --format=json two.xml
  assert_equal "$(jq -c '[.deadlocks[].known]' <<<"$output")" '[true,false]'
  run -0 report --baseline=two.xml "$BANK"
  assert_line --partial '1 of the baseline not found again'
}

@test "known deadlocks do not hide a search that was cut short" {
  run -3 report --baseline="$BANK" <(with_results 'verdict="deadlock" stopped="deadlocks"' "$(the_deadlock)")
  run -3 report --baseline="$BANK" <(with_results 'verdict="deadlock"' '<gap what="g"/>' "$(the_deadlock)")
  with_results 'verdict="deadlock"' '<bound what="b"/>' "$(the_deadlock)" >bounded.xml
  run -0 report --baseline="$BANK" bounded.xml
  run -3 report --baseline="$BANK" --strict bounded.xml
}

@test "a baseline that is no whole result is an error" {
  run -2 report --baseline=<(report --format=json "$BANK" | sed '$d') "$BANK"
  assert_output --partial 'the baseline is truncated'
  run -2 report --baseline=<(echo '{"name": "other"}') "$BANK"
  assert_output --partial 'no result of impasse'
  run -2 report --baseline=<(printf '{"a":%.0s' {1..100000}) "$BANK"
  assert_output --partial 'not valid JSON'
  run -2 report --baseline=<(up_to results) "$BANK"
  assert_output --partial 'has no <results>'
  run -2 report --baseline=/dev/null "$BANK"
  assert_output --partial 'a saved result in XML, JSON or SARIF'
  run -2 report --baseline=absent "$BANK"
  assert_output --partial 'cannot open the baseline'
}

@test "the shards of a real run merge to the deadlock of the whole run" {
  local k summary='[.verdict, .deadlocks[].id, .deadlocks[].context, .cycles[].status]'
  run -1 impasse --keep=whole --format=json "$CASES/figure1-zero.abs"
  for k in 1 2 3; do
    symexec --shard="$k/3" whole/normalize.xml >"$k.xml"
  done
  assert_equal "$(report --format=json ./?.xml | jq -c "$summary")" "$(jq -c "$summary" <<<"$output")"
}
