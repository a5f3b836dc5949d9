#!/usr/bin/env bats

setup() {
  load helper
  load contexts
  cd "$BATS_TEST_TMPDIR" || return
  program >program.xml
}

# task METHOD MIN MAX [GROUP]
task() {
  echo "<task method='$1' min='$2' max='$3' reason='-' ${4:+group=\"$4\"}/>"
}

# inferred TASKS...: a document with one set of tasks for each of the cycles c1, c2, ...
inferred() {
  local tasks sets='' i=0
  for tasks; do sets+="<tasks cycle='c$((++i))'>$tasks</tasks>"; done
  program "<interfering algorithm='sound' max-instances='2'>$sets</interfering>"
}

# many CLASS: twenty tasks, with far more contexts than can be listed.
many() {
  local i
  for i in {1..20}; do task "$1.m$i" 0 2; done
}

@test "one method with one or two instances gives three contexts, smallest first" {
  gencontexts --task=A.m1:1:2 program.xml >out.xml
  run ids out.xml
  assert_output $'A(m1)\nA(m1,m1)\nA(m1)+A(m1)'
  assert_equal "$(xpath 'count(//context[3]/location[@class="A"]/task[@method="A.m1"])' out.xml)" 2
}

@test "tasks of two classes never share a location" {
  run ids <(gencontexts --task=B.m1:1:1 --task=A.m2:1:1 --task=A.m1:1:1 program.xml)
  assert_output $'A(m1,m2)+B(m1)\nA(m1)+A(m2)+B(m1)'
}

@test "the empty context is neither listed nor counted" {
  run ids <(gencontexts --task=A.m1:0:1 program.xml)
  assert_output 'A(m1)'
  run -0 gencontexts --task=A.m1:0:0 --count program.xml
  assert_output 0
  run -0 gencontexts --task=A.m1:0:1 --count --superset program.xml
  assert_output 1
}

@test "minimal sets have their known sizes, listed and counted alike" {
  while read -r number range size; do
    mapfile -t tasks < <(methods "$number" "$range")
    assert_equal "$(gencontexts "${tasks[@]}" --count program.xml)" "$size"
    gencontexts "${tasks[@]}" program.xml | ids >listed
    assert_equal "$(wc -l <listed) $(sort -u listed | wc -l)" "$size $size"
  done <<END
8 1:1 4140
4 0:2 3273
3 0:3 3187
5 2:2 10457
1 10:10 42
END
}

@test "counts need no list: Bell and partition numbers" {
  mapfile -t tasks < <(methods 20 1:1)
  run -0 gencontexts "${tasks[@]}" --count program.xml
  assert_output 51724158235372
  run -0 gencontexts --task=A.m1:100:100 --count program.xml
  assert_output 190569292
}

@test "a count that would take too long is refused" {
  run -2 gencontexts --task=A.m1:1000:1000 --count program.xml
  assert_output --partial 'too many even to count'
}

@test "on random sets the minimal list is the superset up to equivalence, and both counts agree" {
  RANDOM=7
  for _ in {1..25}; do
    local set='' method min max group groups=('' '' g h)
    for method in A.m1 A.m2 A.m3 B.m1; do
      min=$((RANDOM % 3 / 2))
      max=$((min + RANDOM % 2 + (RANDOM % 6 == 0)))
      group=${groups[RANDOM % 4]}
      set+=$(task $method $min $max "$group")
    done
    inferred "$set" >in.xml
    gencontexts --max-contexts=1000000 in.xml | ids | sort >minimal
    gencontexts --max-contexts=1000000 --superset in.xml >superset.xml
    assert_equal "$(gencontexts --count in.xml)" "$(wc -l <minimal)"
    assert_equal "$(gencontexts --count --superset in.xml)" "$(ids superset.xml | wc -l)"
    normalize superset.xml | ids | sort | diff minimal -
  done
}

@test "a context holds a task of each group" {
  inferred "$(task A.m1 0 1 g; task A.m2 0 1 g; task B.m1 0 1 h)" >in.xml
  run ids <(gencontexts in.xml)
  assert_output $'A(m1)+B(m1)\nA(m2)+B(m1)\nA(m1,m2)+B(m1)\nA(m1)+A(m2)+B(m1)'
}

@test "an empty set of tasks, or an empty group, gives no context and no cut" {
  inferred '' "$(task A.m1 0 1; task A.m2 0 0 g)" >in.xml
  assert_equal "$(gencontexts in.xml | xpath 'count(//contexts/*)')" 0
  assert_equal "$(gencontexts --count in.xml)" 0
}

@test "cycles with the same tasks share their contexts, and sizes rise over all cycles" {
  inferred "$(task A.m1 1 2)" "$(task B.m1 1 1)" "$(task A.m1 1 2)" | gencontexts >out.xml
  run ids out.xml
  assert_output $'A(m1)\nB(m1)\nA(m1,m1)\nA(m1)+A(m1)'
  assert_equal "$(xpath 'string(//context[1]/@cycles)' out.xml)" 'c1 c3'
}

@test "the budget is shared among the cycles, and cuts each list after a whole size" {
  inferred "$(many A)" "$(task A.m1 1 2)" "$(many B)" | gencontexts >out.xml
  run grep '<cut' out.xml
  assert_output $'    <cut cycle="c1" tasks="3"/>\n    <cut cycle="c3" tasks="3"/>'
  # 20 of one task; 210 pairs, 2 ways each; 1,140 triples in 5 ways and 380 with a twin in 4.
  assert_equal "$(grep -c 'cycles="c1"' out.xml) $(grep -c 'cycles="c3"' out.xml)" '7660 7660'
  assert_equal "$(grep -c 'cycles="c2"' out.xml)" 3
}

@test "a cut list of a few methods ends with all of them on one object" {
  inferred "$(for i in 1 2 3 4 5 6 7 8; do task "A.m$i" 0 2; done)" | gencontexts >out.xml
  assert [ "$(xpath 'string(//cut/@tasks)' out.xml)" -lt 7 ]
  assert_equal "$(xpath 'string(//context[last()]/@id)' out.xml)" 'A(m1,m2,m3,m4,m5,m6,m7,m8)'
  assert_equal "$(xpath 'count(//context[count(location/task) > 6])' out.xml)" 1
}

@test "a cycle whose smallest size exceeds the budget still gets its share" {
  inferred "$(many A | sed "s/min='0'/min='1'/")" | gencontexts >out.xml
  assert_equal "$(grep -c '<context ' out.xml)" 20000
  assert_equal "$(grep '<cut' out.xml)" '    <cut cycle="c1" tasks="19"/>'
}

@test "--max-contexts stops the list, and says so only if some context is left out" {
  gencontexts --task=A.m1:1:2 --max-contexts=2 program.xml >out.xml
  assert_equal "$(xpath 'concat(count(//context), " ", //cut/@tasks)' out.xml)" '2 1'
  gencontexts --task=A.m1:1:2 --max-contexts=3 program.xml >out.xml
  assert_equal "$(xpath 'concat(count(//context), " ", count(//cut))' out.xml)" '3 0'
  assert_equal "$(gencontexts --task=A.m1:1:2 --max-contexts=2 --count program.xml)" 2
}

@test "--from=main lists no context, and does not pass for the whole list" {
  inferred "$(task A.m1 1 2)" | gencontexts --from=main >out.xml
  assert_equal "$(xpath 'concat(count(//context), " ", //cut/@tasks)' out.xml)" '0 0'
}

@test "contexts stream: the first of 51 trillion comes at once" {
  mapfile -t tasks < <(methods 20 1:1)
  run grep -m1 -c '<context ' <(gencontexts "${tasks[@]}" program.xml)
  assert_output 1
}

@test "run on its own output, it replaces its section" {
  gencontexts --task=A.m1:1:2 program.xml | gencontexts --task=B.m1:1:1 >out.xml
  assert_equal "$(ids out.xml)" 'B(m1)'
}

@test "a bad --task is refused with its cause" {
  while read -r task cause; do
    run -2 gencontexts --task=B.m1:1:1 --task="$task" program.xml
    assert_output --partial "$cause"
    refute_output --partial '</impasse>'
  done <<END
A.m1 takes CLASS.METHOD:MIN:MAX
A.m1:1 takes CLASS.METHOD:MIN:MAX
A.m1:-1:1 takes CLASS.METHOD:MIN:MAX
A.m1:1:2x takes CLASS.METHOD:MIN:MAX
A.nope:1:1 no method 'A.nope'
M.A.m1:1:1 did you mean 'A.m1'
m1:1:1 did you mean 'A.m1'
A.m1:2:1 minimum above its maximum
A.m1:0:99999999999999999999 at most 1000 instances
B.m1:0:1 given twice
END
}

@test "without tasks it says how to get them" {
  run -2 gencontexts program.xml
  assert_output --partial "run 'interfering' first, or give --task"
}

@test "tasks for a cycle or a method that the document lacks are refused" {
  run -2 gencontexts <(inferred "$(task A.nope 1 1)")
  assert_output --partial "no method 'A.nope'"
  run -2 gencontexts <(inferred '' '' '' '')
  assert_output --partial "no cycle 'c4'"
}
