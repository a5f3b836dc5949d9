#!/usr/bin/env bats
# report: the text format, exit statuses, earlier stages, and input that it must refuse.

load helper
load report/helper

@test "a deadlock is told by its waits, cycle, start and schedule" {
  assert_valid "$BANK"
  run -1 report "$BANK"
  assert_output - <<'END'
Deadlock: 2 tasks of AccountImpl.pay wait for each other
It is reached from objects that a caller can set up.

bank.abs:6:5: error: a1.pay blocks cog a1 until a2.credit ends (and 1 more task here)
    6 |     f.get; // COMMENT
      |     ^~~~~

  Cycle
    .-> a1.pay     blocks cog a1 until a2.credit ends
    |   a2.credit  cannot start while a2.pay blocks the cog
    |   a2.pay     blocks cog a2 until a1.credit ends
    '-- a1.credit  cannot start while a1.pay blocks the cog

  Start (made by new and calls alone)
    a1 = new AccountImpl(owner: "OWNER")
    a2 = new AccountImpl(owner: "")
    a1!pay(payee: a2, sum: 7)
    a2!pay(payee: a1, sum: 0)

  Schedule (2 steps)
    1  a1.pay  sends a2.credit  5 | Fut<Unit> f = payee!credit();
               blocks           6 | f.get; // COMMENT
    2  a2.pay  sends a1.credit  5 | Fut<Unit> f = payee!credit();
               blocks           6 | f.get; // COMMENT

Cycles
  confirmed  AccountImpl.pay (line 6)
Starts
  main       free
  contexts   1 with a deadlock
Assumptions
  the environment never calls back
Verdict: deadlock (1 found from a context)
END
}

@test "each verdict has its exit status in every format, and --strict fails bounded alone" {
  local format case verdict plain strict
  for case in 'free 0 0' 'bounded 0 3' 'unknown 3 3'; do
    read -r verdict plain strict <<<"$case"
    with_results "verdict='$verdict'" >in.xml
    for format in "${FORMATS[@]}"; do
      run "-$plain" report --format="$format" in.xml
      assert_output --partial "$verdict"
    done
    run "-$strict" report --strict in.xml
  done
  for format in "${FORMATS[@]}"; do
    run -1 report --format="$format" "$BANK"
  done
}

@test "bounded states its bounds" {
  with_results 'verdict="bounded"' "$(outcome bounded 'tasks="3" depth="8"')" \
    '<bound what="2 instances of a method"/>' >in.xml
  run -0 report in.xml
  assert_line '  bounded    AccountImpl.pay (line 6): searched contexts of up to 3 tasks to depth 8'
  assert_line '  2 instances of a method'
}

@test "unknown points at its gap, and says what stopped the search" {
  with_results 'verdict="unknown" stopped="time"' \
    '<gap what="no model of this" file="bank.abs" line="5" column="19"/>' >in.xml
  run -3 report in.xml
  assert_line --index 0 'bank.abs:5:19: warning: no model of this'
  assert_line --index 2 '      |                   ^~~~~~~~~~~~'
  assert_line --partial 'time ran out'
}

@test "a replay that departs says where, and claims no proof" {
  with_results 'verdict="bounded" replay="true"' \
    '<departure deadlock="d" step="2" what="a2.pay returns"/>' >in.xml
  run -0 report in.xml
  assert_line '  The run departs at step 2: a2.pay returns'
  assert_line --partial 'other schedules were not searched'
}

@test "a schedule of hundreds of steps fits a screen, and keeps those of the cycle" {
  with_idle_steps 300 >in.xml
  run -1 report in.xml
  ((${#lines[@]} < 50))
  assert_line --regexp '^ +302  a2.pay +sends a1.credit'
  assert_line --regexp '^ +\.\.\.  297 more steps'
  assert_line --regexp '^ +602  idle600.credit'
  assert_equal "$(report --format=json in.xml | jq '.deadlocks[0].schedule | length')" 602
}

@test "the caret stands under its column after tabs and wide characters" {
  sed -e 's|<line>    f.get|<line>\t/*漢é*/f.get|' -e 's|line="6" column="5"|line="6" column="8"|' \
    "$BANK" >in.xml
  run -1 report in.xml
  assert_line '    6 |     /*漢é*/f.get; // COMMENT'
  assert_line '      |            ^~~~~'
}

@test "a very long line is shown around its column" {
  sed -e "s|<line>    f.get|<line>$(printf 'skip; %.0s' {1..500})f.get|" \
    -e 's|line="6" column="5"|line="6" column="3001"|' "$BANK" >in.xml
  run -1 report in.xml
  local before=${lines[3]%%f.get*} indent=${lines[4]%%^*}
  assert_equal "${#before}" "${#indent}"
  ((${#lines[3]} < 130))
}

# on_terminal COMMAND: its output as a terminal gets it.
on_terminal() {
  script --quiet --command "$1" /dev/null </dev/null
}

@test "colour is for terminals, unless NO_COLOR or --color says otherwise" {
  export TERM=xterm NO_COLOR=
  run on_terminal "report '$BANK'"
  assert_output --partial $'\e[1;31merror'
  run on_terminal "NO_COLOR=1 report '$BANK'"
  refute_output --partial $'\e'
  run on_terminal "report --color=never '$BANK'"
  refute_output --partial $'\e'
  NO_COLOR=1 run -1 report --color=always "$BANK"
  assert_output --partial $'\e[1;31merror'
  # shellcheck disable=SC2001
  assert_equal "$(sed 's/\x1b\[[0-9;]*m//g' <<<"$output")" "$(report "$BANK")"
}

@test "the first interrupt does not lose what the pipe still brings" {
  mkfifo pipe
  env --default-signal=INT report <pipe >out &
  local reader=$! status=0
  {
    # More than a pipe holds, so report is reading by the time that it is written.
    head -n 3 "$BANK" && printf '%200000s' ''
    kill -INT "$reader"
    tail -n +4 "$BANK"
  } >pipe
  wait "$reader" || status=$?
  assert_equal "$status" 1
  grep -q '^Verdict: deadlock' out
}

@test "a document without source or positions is reported by its sites" {
  sed -E -e '/<source/,/<\/source>/d' -e 's/ (file|line|column|end-[a-z]+)="[^"]*"//g' "$BANK" >in.xml
  run -1 report in.xml
  assert_line --regexp '^impasse: error: a1.pay blocks .* \[AccountImpl.pay/get:f\]$'
  local format
  for format in json html sarif junit dot; do
    run -1 report --format="$format" in.xml
    assert_output --partial a2.credit
    refute_output --partial '(null)'
  done
  run -2 report --format=abs in.xml
  assert_output --partial 'needs the source text'
}

@test "a document of each earlier stage is explained" {
  run -0 report <(up_to cycles)
  assert_line --partial '1 class, 2 methods'
  assert_line --partial 'The next stage is cycles.'
  run -0 report <(up_to interfering)
  assert_line 'bank.abs:6:5: note: AccountImpl.pay blocks its cog for AccountImpl.credit'
  assert_line 'Discarded from main: main never calls pay'
  run -0 report <(up_to contexts)
  assert_line '    AccountImpl.pay  1..2  blocks at line 6'
  run -0 report <(up_to results)
  assert_line '  2  AccountImpl(pay) + AccountImpl(pay)'
}

@test "a document without results has no verdict to pass --strict or to draw" {
  up_to results >in.xml
  run -3 report --strict in.xml
  run -2 report --format=sarif in.xml
  assert_output --partial "run 'symexec' first"
}

@test "contexts beyond memory wait in a temporary file, which only an explanation needs" {
  awk '/<contexts>/ {
    print
    for (i = 0; i < 50; i++) {
      print "<context>"
      for (k = 0; k < 9000; k++) print "<location class=\"AccountImpl\"><task method=\"AccountImpl.pay\"/></location>"
      print "</context>"
    }
    next
  } { print }' "$BANK" >big.xml
  TMPDIR=$PWD/absent run -1 report big.xml
  sed '/<results/,/<\/results>/d' big.xml >contexts.xml
  TMPDIR=$PWD report contexts.xml >out
  assert_equal "$(grep -c '^ *[0-9]*  AccountImpl(' out)" 52
  grep -qx '  52  AccountImpl(pay) + AccountImpl(pay)' out
  TMPDIR=$PWD/absent run -2 report contexts.xml
  assert_output --regexp '^report: error: cannot hold the contexts'
}

@test "a truncated document gives no output" {
  local keep
  for keep in 20 45 65 78 $(($(wc -l <"$BANK") - 1)); do
    run -2 --separate-stderr report <(head -n "$keep" "$BANK")
    assert_output ''
    # shellcheck disable=SC2154
    [[ $stderr == *truncated* ]]
  done
}

@test "an inconsistent document gives no output, and its fault" {
  local edit message
  while IFS='|' read -r edit message; do
    sed "/<results/,\$ { $edit }" "$BANK" >in.xml
    run -2 report --format=json in.xml
    assert_output --regexp "^in.xml:[0-9]+:1: error: .*${message}[^{]*\$"
  done <<'END'
s/results verdict="deadlock"/results verdict="free"/|contradicts the verdict
/<deadlock /,/<.deadlock>/d|no <deadlock> follows
s/for="a2.credit"/for="a9.credit"/|form no cycle
s/site="Acc/site="X/|no site
s/cycle="Acc/cycle="X/|no cycle
s/class="Acc/class="X/|no class
s/method="AccountImpl.pay" end/method="X" end/|no method
/name="sum"/d|needs 2 values
s/object id="a2"/object id="a1"/|stands twice
s/task="a1.pay" object="a1"/task="a1.pay" object="a7"/|no object
s/start="constructed"/start="main"/|disagree
s/kind="cycle"/kind="stuck"/|guard
/<wait /d|needs a <wait>
s/<assumption/<asumption/|unexpected element
END
}

@test "output that cannot be written is an error" {
  run -2 bash -c "report '$BANK' >/dev/full"
  assert_output --partial 'cannot write the output'
}
