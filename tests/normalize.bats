#!/usr/bin/env bats

setup() {
  load helper
  load contexts
  cd "$BATS_TEST_TMPDIR" || return
}

# context CYCLES LOCATION...: a location is written as "A m1 m2".
context() {
  local location class methods method
  echo "<context ${1:+cycles=\"$1\"}>"
  for location in "${@:2}"; do
    read -r class methods <<<"$location"
    echo "<location class='$class'>"
    for method in $methods; do echo "<task method='$class.$method'/>"; done
    echo '</location>'
  done
  echo '</context>'
}

normalized() {
  program "<contexts>$(cat)</contexts>" | normalize
}

@test "equivalent contexts become one, in whatever order they stand" {
  {
    context '' 'B m1' 'A m2 m1' 'A m1'
    context '' 'A m3'
    context '' 'A m1' 'A m1 m2' 'B m1'
    context '' 'A m1 m1' 'A m2' 'B m1'
  } | normalized >out.xml
  run ids out.xml
  assert_output $'A(m3)\nA(m1,m1)+A(m2)+B(m1)\nA(m1,m2)+A(m1)+B(m1)'
}

@test "a merged context is for the cycles of all its copies" {
  { context 'c3 c1' 'A m1' && context 'c2 c3' 'A m1'; } | normalized >out.xml
  assert_equal "$(xpath 'string(//context/@cycles)' out.xml)" 'c1 c2 c3'
}

@test "a copy that names no cycle leaves the search unguided" {
  { context c1 'A m1' && context '' 'A m1'; } | normalized >out.xml
  assert_equal "$(xpath 'concat(count(//context), " ", count(//@cycles))' out.xml)" '1 0'
}

@test "an idle object makes a context different" {
  { context '' 'A m1' && context '' 'A' 'A m1'; } | normalized >out.xml
  run ids out.xml
  assert_output $'A(m1)\nA(m1)+A()'
}

@test "cuts are kept" {
  { context c1 'A m1' && echo '<cut cycle="c1" tasks="1"/>'; } | normalized >out.xml
  assert_equal "$(xpath 'string(//cut[@cycle="c1"]/@tasks)' out.xml)" 1
}

@test "a long list is merged a size at a time, and a second run changes nothing" {
  mapfile -t tasks < <(methods 4 0:2)
  program | gencontexts "${tasks[@]}" >in.xml
  # Each context twice over.
  awk '/<context /, /<\/context>/ { held = held $0 "\n" }
       { print } /<\/context>/ { printf "%s", held; held = "" }' in.xml | normalize >out.xml
  diff <(ids in.xml | sort) <(ids out.xml | sort)
  normalize out.xml | cmp - out.xml
}

@test "an endless list keeps flowing" {
  mapfile -t tasks < <(methods 20 1:1)
  run grep -m1 -c '<context ' <(program | gencontexts "${tasks[@]}" | normalize)
  assert_output 1
}

@test "inconsistent contexts are refused" {
  run -2 normalized < <(context c9 'A m1')
  assert_output --partial "no cycle 'c9'"
  run -2 normalized < <(context '' 'A nope')
  assert_output --partial "no method 'A.nope'"
  run -2 normalized < <(context '' 'A')
  assert_output --partial 'a context needs from 1 to'
  run -2 normalized <<<'<cut cycle="c9" tasks="1"/>'
  assert_output --partial "no cycle 'c9'"
  run -2 normalized < <(echo '<cut tasks="1"/>' && context '' 'A m1')
  assert_output --partial '<context> cannot follow a <cut>'
}
