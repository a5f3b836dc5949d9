#!/usr/bin/env bats

setup() {
  load helper
  cd "$BATS_TEST_TMPDIR" || return
}

# tasks: those of out.xml as METHOD:MIN:MAX, with a * for one in a group.
tasks() {
  sed -n 's/^ *<task method="\([^"]*\)" min="\([0-9]*\)" max="\([0-9]*\)"\( group\)\?.*/\1:\2:\3\4/p' \
    out.xml | sed 's/ group/*/' | paste -sd' '
}

select_in() {
  parse "$1" | cycles >cycles.xml
  interfering "${@:2}" cycles.xml >out.xml
}

# expect_case NAME TASKS [OPTION...]
expect_case() {
  select_in "$CASES/$1.abs" "${@:3}"
  assert_equal "$(tasks)" "$2"
}

# expect TASKS MODEL [OPTION...]
expect() {
  echo "module M; $2" >model.abs
  select_in model.abs --max-instances=1 "${@:3}"
  assert_equal "$(tasks)" "$1"
}

# helpers METHODS BODY [MEMBERS [DECLARATIONS]]: the helpers of a `go` that runs BODY, where
# `this.hang()` blocks on itself. `setX` and `setY` write the fields x and y.
helpers() {
  echo "module M; ${4:-} interface I { Unit go(); Unit setX(Int v); Unit setY(Int v); }
    class C implements I { Int x = 0; Int y = 0; Unit go() { $2 }
      Unit setX(Int v) { x = v; } Unit setY(Int v) { y = v; } Unit nop() { }
      Unit hang() { Fut<Unit> f = this!nop(); f.get; } ${3:-} }" >model.abs
  select_in model.abs --max-instances=1
  assert_equal "$(tasks | sed 's/C.go:1:1 \?//; s/:0:1//g; s/ $//')" "$1"
}

reason() {
  xpath "string(//task[@method='$1']/@reason)" out.xml
}

@test "Definition 5 gives the paper's three tasks" {
  for name in figure1 figure1-zero; do
    expect_case "$name" "DB.makesConnection:1:1 DB.register:1:1 Worker.work:1:1" --algorithm=paper
    assert_valid out.xml
  done
}

@test "Definition 5 misses a remote write and a ring of awaits; the default does not" {
  expect_case remote-flag "OperatorImpl.go:1:1" --algorithm=paper
  expect_case remote-flag "OperatorImpl.go:1:2 SwitchImpl.arm:0:2 SwitchImpl.disarm:0:2"
  expect_case await-ring "" --algorithm=paper
  select_in "$CASES/await-ring.abs"
  run -0 tasks
  assert_output --partial "NodeImpl.start:0:2*"
}

@test "the default set of Figure 1 makes the helper optional, and gives each task's reason" {
  expect_case figure1 "DB.makesConnection:0:2 DB.register:1:2 Worker.work:1:2"
  assert_valid out.xml
  assert_equal "$(reason DB.register)" "blocks at line 34"
  assert_equal "$(reason DB.makesConnection)" \
    "writes connected, read at line 31, which guards the get at line 34"
}

@test "--algorithm=all takes every entry, and --max-instances bounds each" {
  expect_case remote-flag "OperatorImpl.ack:0:3 OperatorImpl.go:0:3 SwitchImpl.arm:0:3 \
SwitchImpl.disarm:0:3 SwitchImpl.isArmed:0:3" --algorithm=all --max-instances=3
}

@test "a write matters only if it bears on the wait" {
  helpers "" 'y = x; this.hang();'
  helpers "" 'if (x > 0) y = 1; this.hang();'
  helpers "C.setX" 'if (x > 0) this.hang();'
  helpers "C.setX C.setY" 'x = y; suspend; if (x > 0) this.hang();'
}

@test "the slice follows guards, loops and failures before the wait" {
  helpers "C.setX" 'await x > 0; this.hang();'
  helpers "C.setY" 'while (y == 0) { suspend; } this.hang();'
  helpers "C.setX" 'Rat r = 1 / x; this.hang();'
  helpers "C.setY" 'try { this.check(); } catch { _ => this.hang(); }' 'Unit check() { assert y == 0; }'
}

@test "the slice follows a guard in the method that waits, and a future in a field" {
  helpers "C.setX" 'await x > 0; Fut<Unit> f = this!nop(); f.get;'
  expect "C.arm:0:1 C.go:1:1" 'interface I { Unit go(); Unit arm(); Unit other(); }
    class C implements I { Fut<Int> armed; Int one() { return 1; } Unit other() { }
      Unit arm() { armed = this!one(); }
      Unit go() { await armed?; Fut<Unit> f = this!other(); f.get; } }'
}

@test "the slice follows arguments, results and futures" {
  helpers "C.setX" 'this.m(x, y);' 'Unit m(Int a, Int b) { if (a > 0) this.hang(); }'
  helpers "C.setY" 'Int v = await this!m(); if (v > 0) this.hang();' 'Int m() { return y; }'
  helpers "" 'await this!m(); this.hang();' 'Int m() { return y; }'
  helpers "C.setX" 'await this!m(); this.hang();' 'Unit m() { await x > 0; }'
}

@test "a class parameter depends on what its maker passes" {
  helpers "C.setY" 'J j = new D(y, x); Int v = j.first(); if (v > 0) this.hang();' '' '
    interface J { Int first(); } class D(Int a, Int b) implements J { Int first() { return a; } }'
}

@test "a death matters to a handler, and a timed wait to the clock" {
  local other='interface J { Unit m(); Unit kill(); Unit nap(); } class D implements J { Unit m() { }
    Unit kill() { die AssertionFailException; } Unit nap() { await duration(1, 1); } }'
  helpers "D.kill" 'try { j.m(); } catch { _ => this.hang(); }' 'J j;' "$other"
  helpers "D.nap" 'if (timeValue(now()) > 0) this.hang();' '' "$other"
}

@test "a wait that several entries reach needs one of them" {
  expect "C.a:0:1* C.b:0:1*" 'interface I { Unit a(); Unit b(); Unit c(); }
    class C implements I { Unit a() { this.hang(); } Unit b() { this.hang(); } Unit c() { }
      Unit hang() { Fut<Unit> f = this!c(); f.get; } }'
  assert_valid out.xml
  assert_equal "$(gencontexts --count out.xml)" 4
}

@test "a wait in an init block needs some task of its class" {
  expect "C.m:1:1" 'interface I { Unit m(); Unit n(); }
    class C implements I { { Fut<Unit> f = this!m(); f.get; } Unit m() { } Unit n() { } }'
}

@test "a future in a parameter brings in one task that it can belong to" {
  expect "C.give:0:1 C.take:1:1" 'interface I { Unit take(Fut<Int> f); Int give(); Int more(); }
    class C implements I { Unit take(Fut<Int> f) { f.get; } Int give() { return 1; } Int more() { return 2; } }'
}

@test "cycles that share a wait share their tasks" {
  expect "A.m:1:1 B.m:1:1 C.m:0:1 A.m:1:1 B.m:0:1 C.m:1:1" '
    interface X { Unit m(Y y); Unit n(); } interface Y { Unit m(X x); Unit n(); }
    class A implements X { Unit m(Y y) { y.n(); } Unit n() { } }
    class B implements Y { Unit m(X x) { x.n(); } Unit n() { } }
    class C implements Y { Unit m(X x) { x.n(); } Unit n() { } }'
}

@test "cycles of one knot share their tasks, though they share no wait" {
  echo 'module M; interface P { Unit ask(P p); Unit nop(); }
    class A implements P { Unit ask(P p) { p.nop(); } Unit nop() { } }
    class B implements P { Unit ask(P p) { p.nop(); } Unit nop() { } }' >model.abs
  parse model.abs | cycles --max-cycles=2 | interfering >out.xml
  assert_equal "$(tasks)" "A.ask:1:2 B.ask:0:2 A.ask:0:2 B.ask:1:2"
}

@test "a private method is an entry only if something can leave it pending" {
  local class='interface I { Unit a(); } class C implements I { Unit hang() { Fut<Unit> f = this!nop(); f.get; } Unit nop() { }'
  expect "" "$class Unit a() { } }"
  expect "C.hang:1:1" "$class Unit a() { } }" --entry=C.hang
  expect "C.a:1:1" "$class Unit a() { this.hang(); } }"
  expect "C.a:0:1* C.hang:0:1*" "$class Unit a() { this!hang(); } }"
}

@test "--entry and --exclude take methods and classes, and mark the section" {
  expect_case figure1 "DB.register:1:2 Worker.work:1:2" --exclude=DB.makesConnection
  assert_equal "$(xpath 'string(//interfering/@restricted)' out.xml)" true
  expect_case figure1 "DB.register:1:2 Worker.work:1:2" --entry=Worker --entry=DB.register
  expect_case figure1 "" --exclude=Worker
  expect_case figure1 "DB.makesConnection:0:2 DB.register:1:2 Worker.work:1:2" --entry=DB --entry=Worker
  assert_equal "$(xpath 'count(//interfering/@restricted)' out.xml)" 0
}

@test "--from=main selects no task" {
  expect_case figure1 "" --from=main
  assert_equal "$(xpath 'count(//tasks)' out.xml)" 1
}

@test "an unknown name, a missing section and a truncated document are errors" {
  select_in "$CASES/figure1.abs"
  run -2 interfering --entry=DB.regster cycles.xml
  assert_output --partial "--entry=DB.regster: the program has no such class or method"
  run -2 interfering --exclude=main cycles.xml
  run -2 interfering --max-instances=0 cycles.xml
  parse "$CASES/figure1.abs" >program.xml
  run -2 interfering program.xml
  assert_output --partial "cycles"
  head -n -1 out.xml >cut.xml
  run -2 interfering cut.xml
  refute_line '</impasse>'
}
