#!/usr/bin/env bats
# Each analysis is tested from both sides: a model that it must clear, and a twin that deadlocks.

setup() {
  load helper
  cd "$BATS_TEST_TMPDIR" || return
}

# `ask` blocks its cog on the peer, so two peers that ask each other deadlock.
PEERS='
interface P { Unit ask(P p); Unit nop(); }
class A implements P { Unit ask(P p) { Fut<Unit> f = p!nop(); f.get; } Unit nop() { } }
class B implements P { Unit ask(P p) { Fut<Unit> f = p!nop(); f.get; } Unit nop() { } }'
PAIR='P a = new A(); P b = new B();'
RING='A.ask/get:f+B.ask/get:f'
SELF='A.ask/get:f'

# ids ELEMENT: the ids of those elements of out.xml, on one line.
ids() {
  sed -n "s/^ *<$1 id=\"\([^\"]*\)\".*/\1/p" out.xml | paste -sd' '
}

# expect START IDS MODEL [OPTION...]: from that start the model has just these cycles.
expect() {
  echo "module M; $3" >model.abs
  parse model.abs >program.xml
  cycles --from="$1" "${@:4}" program.xml >out.xml
  assert_equal "$(ids cycle)" "$2"
}

# from_main IDS MAIN [DECLARATIONS]: the same, for a main block over the peers.
from_main() {
  expect main "$1" "$PEERS ${3:-} { $2 }"
}

case_cycles() {
  parse "$CASES/$1.abs" | cycles --from="$2" >out.xml
}

@test "Figure 1 has one cycle, with the paper's waits and callees" {
  case_cycles figure1 main
  assert_valid out.xml
  assert_equal "$(ids cycle)" DB.register/get:f+Worker.work/get:f
  assert_equal "$(xpath 'string(//wait[1]/callee/@method)' out.xml)" Worker.ping
  assert_equal "$(xpath 'string(//wait[2]/callee/@method)' out.xml)" DB.getData
}

@test "each case that deadlocks from a start has a cycle for it" {
  while read -r file main contexts; do
    if [[ $main == deadlock ]]; then
      case_cycles "${file%.abs}" main
      assert [ -n "$(ids cycle)" ]
    fi
    if [[ $contexts == deadlock ]]; then
      case_cycles "${file%.abs}" contexts
      assert [ -n "$(ids cycle)" ]
    fi
  done <"$CASES/expected.tsv"
}

@test "no context closes a cycle in await-first, false-guard or no-implementation" {
  for name in await-first false-guard no-implementation; do
    case_cycles "$name" all
    assert_equal "$(ids cycle)" ""
  done
}

@test "take-turns keeps its cycle for contexts, and says why main cannot close it" {
  case_cycles take-turns all
  assert_valid out.xml
  assert_equal "$(xpath 'string(//cycle/@from)' out.xml)" contexts
  run -0 xpath 'string(//discarded[@from="main"]/@reason)' out.xml
  assert_output --partial "at the same time"
}

@test "objects of one class are told apart by their site, creator and caller" {
  from_main "" 'P a = new A(); P b = new A(); a!ask(b);'
  from_main "$SELF" 'P a = new A(); P b = new A(); a!ask(b); b!ask(a);'
  local factory='interface F { P make(); } class G implements F { P make() { return new A(); } }'
  from_main "" 'F g = new G(); P a = g.make(); P b = g.make(); a!ask(b);' "$factory"
  from_main "$SELF" 'F g = new G(); P a = g.make(); a!ask(a);' "$factory"
}

@test "a cycle may run through several objects of one site" {
  from_main "$SELF" 'List<P> l = Nil; while (length(l) < 2) { P p = new A(); l = Cons(p, l); }
    P a = nth(l, 0); P b = nth(l, 1); a!ask(b); b!ask(a);'
}

@test "references flow through data, futures, fields and exceptions" {
  local box='exception E(P); interface X { Unit put(P p); P take(); Unit fail(P p); }
    class Y implements X { P held; Unit put(P p) { held = p; } P take() { return held; }
      Unit fail(P p) { throw E(p); } }'
  from_main "$SELF" 'P a = new A(); a!ask(lookupUnsafe(map[Pair(1, a)], 1));'
  from_main "$SELF" 'P a = new A(); X x = new Y(); x.put(a); P c = await x!take(); a!ask(c);' "$box"
  from_main "$SELF" 'P a = new A(); X x = new Y();
    try { x.fail(a); } catch { E(c) => a!ask(c); }' "$box"
}

@test "a variable keeps its old object when the assignment throws" {
  from_main "$SELF" "$PAIR"' P c = a; List<P> l = Nil;
    try { c = head(l); c = b; } catch { _ => a!ask(c); }'
}

@test "a recover block runs with what was thrown" {
  from_main "$SELF" 'P a = new A(); X x = new Y(); x!fail(a);' 'exception E(P);
    interface X { Unit fail(P p); }
    class Y implements X { recover { E(p) => p!ask(p); } Unit fail(P p) { throw E(p); } }'
}

@test "the environment may hand back any object" {
  from_main "$SELF $RING B.ask/get:f" 'X x = null; Y y = new Z(); y!go();' '
    interface X { P some(); } interface Y { Unit go(); }
    [Foreign] class W implements X { P some() { return null; } }
    class Z implements Y { Unit go() { X x = new W(); P a = x.some(); P b = x.some(); a!ask(b); b!ask(a); } }'
}

@test "main and init blocks wait too" {
  from_main main/get:f 'P a = new local A(); Fut<Unit> f = a!nop(); f.get;'
  from_main "" 'P a = new A(); Fut<Unit> f = a!nop(); f.get;'
  expect main C.init-block/get:f 'class C { { Fut<Unit> f = this!m(); f.get; } Unit m() { } } { new C(); }'
}

@test "a call within a cog waits in its callee, and blocks the caller's cog" {
  from_main "$RING" 'P a = new local A(); P b = new B(); b!ask(a); a.ask(b);'
  from_main "" 'P a = new local A(); a.nop();'
}

@test "a call stays in place where many cogs each hold their own helper" {
  local owner='class O(P helper) { Unit run() { helper.nop(); } }
    class Q { Unit run() { P h = new local A(); new local O(h); } }'
  from_main "" 'while (True) { new Q(); }' "$owner"
}

@test "a get does not block on a future that every path has awaited" {
  local class='class C { Fut<Unit> g; Bool c = True; Unit m() { } Unit run() {'
  expect main "" "$class Fut<Unit> f = this!m(); await f?; Fut<Unit> h = f; h.get; } } { new C(); }"
  expect main "" "$class g = this!m(); await g?; g.get; g.get; } } { new C(); }"
  expect main C.run/get:f "$class Fut<Unit> f = this!m(); if (c) await f?; f.get; } } { new C(); }"
  expect main C.run/get:f "$class Fut<Unit> f = this!m(); await f?; f = this!m(); f.get; } } { new C(); }"
  expect main C.run/get:g "$class g = this!m(); await g?; this!n(); suspend; g.get; }
    Unit n() { g = this!m(); } } { new C(); }"
}

@test "tasks that await only their own calls, or only older tasks, close no cycle" {
  expect all "" 'class C { Unit run() { await this!run(); } } { new C(); }'
  assert_equal "$(xpath 'string(//discarded[contains(@reason, "younger")]/@from)' out.xml)" all
  local step='interface I { Unit m(Fut<Unit> f); } class C implements I { Unit m(Fut<Unit> f) { await f?; } }'
  expect main "" "$step { I c = new C(); Fut<Unit> f; while (True) { f = c!m(f); } }"
  expect contexts C.m/await:f "$step"
}

@test "a task can wait for itself" {
  expect main C.m/await:f 'class C { Fut<Unit> f; Unit run() { f = this!m(); } Unit m() { await f?; } } { new C(); }'
  expect main C.n/await:f 'class C { Unit run() { this.n(destiny); } Unit n(Destiny f) { await f?; } } { new C(); }'
}

@test "a chain of cogs that block only on younger or only on older ones is no ring" {
  local chain='interface I { Unit m(); }'
  expect main "" "$chain class C implements I { Unit m() { I c = new C(); c.m(); } } { I c = new C(); c!m(); }"
  expect main "" "$chain class C(I next) implements I { Unit m() { next.m(); } }
    { I c = null; while (True) { c = new C(c); c!m(); } }"
  expect main C.m/call:m 'interface I { Unit m(); Unit link(I i); }
    class C(I next) implements I { Unit m() { next.m(); } Unit link(I i) { next = i; } }
    { I first = new C(null); I c = first; while (True) { c = new C(c); first!link(c); c!m(); } }'
}

@test "a cycle that cannot close alone is listed with the one that it extends" {
  expect main 'C.m/await:f+C.m/call:back+C.run/call:m C.m/call:back+C.run/call:m' '
    interface I { Unit m(I p, Int n); Unit back(); }
    class C(I q) implements I { Unit back() { } Unit run() { if (q != null) q.m(this, 3); }
      Unit m(I p, Int n) { if (n > 0) { Fut<Unit> f = this!m(p, n - 1); await f?; } else p.back(); } }
    { I a = new C(null); new C(a); }' --max-cycles=2
}

@test "waits that are joined before the next starts do not overlap" {
  from_main "" "$PAIR while (True) { await a!ask(b); b.ask(a); }"
  from_main "" "$PAIR Fut<Unit> f = a!ask(b); Fut<Unit> g = a!ask(b); await f? & g?; b!ask(a);"
  from_main "$RING" "$PAIR while (True) { await a!ask(b); b!ask(a); }"
  from_main "$RING" "$PAIR Fut<Unit> f = a!ask(b); if (random(2) == 0) await f?; b!ask(a);"
  from_main "$RING" "$PAIR Fut<Unit> f = a!ask(b); f = a!nop(); await f?; b!ask(a);"
  from_main "$RING" "$PAIR Fut<Unit> f; Int i = 0;
    while (i < 2) { f = a!ask(b); i = i + 1; } await f?; b!ask(a);"
}

@test "the two arms of a branch do not overlap, unless it runs twice" {
  local choice='if (random(2) == 0) a!ask(b); else b!ask(a);'
  from_main "" "$PAIR $choice"
  from_main "$RING" "$PAIR while (True) { $choice }"
}

@test "what a task leaves running outlives it, also when it throws or dies" {
  local relay='interface X { Unit go(P a, P b, Int n); Unit end(); } class Y implements X { Unit go(P a, P b, Int n) {'
  local main="$PAIR X x = new Y(); x!end(); await x!go(a, b, 0); b!ask(a);"
  from_main "" "$main" "$relay await a!ask(b); } Unit end() { } }"
  from_main "$RING" "$main" "$relay a!ask(b); } Unit end() { } }"
  from_main "$RING" "$main" "$relay Fut<Unit> f = a!ask(b); Rat r = 1 / n; await f?; } Unit end() { } }"
  from_main "$RING" "$main" "$relay await a!ask(b); } Unit end() { die AssertionFailException; } }"
}

@test "a fork and join leaves nothing running, unless null or a failure cuts it short" {
  local fork='interface X { Unit go(P a, P b); Unit may(Int n); } class Y(X log) implements X { P own = new A();
    Unit may(Int n) { assert n > 0; } Unit go(P a, P b) { Fut<Unit> f = a!ask(b);'
  local main="$PAIR X x = new Y(null); X y = new Y(x); await y!go(a, b); b!ask(a);"
  from_main "" "$main" "$fork Fut<Unit> g = own!nop(); g.get; b.nop(); f.get; } }"
  from_main "$RING" "$main" "$fork Fut<Unit> g = log!may(0); g.get; f.get; } }"
  from_main "$RING" "$main" "$fork log.may(0); f.get; } }"
  from_main "$RING" "$main" "$fork P c = head(list[null]); c!nop(); f.get; } }"
  from_main "$RING" "$main" "${fork/P own/P unset; P own} unset!nop(); f.get; } }"
  from_main "$RING" "${main/y!go/x!go}" "$fork log!may(1); f.get; } }"
}

@test "a ring of four is discarded when two opposite waits cannot overlap" {
  local four="$PAIR P c = new A(); P d = new B(); b!ask(c); d!ask(a);"
  from_main "" "$four await a!ask(b); c!ask(d);"
  from_main "$RING" "$four a!ask(b); c!ask(d);"
}

# latch IDS START [FIELD]: main asks once `pass` is through, and `start` blocks the other way.
latch() {
  from_main "$1" 'P b = new B(); L l = new K(); l!start(b); await l!pass(); while (True) { b!ask(l); }' "
    interface L extends P { Unit start(P p); Unit pass(); }
    class K implements L { ${3:-Bool ready = False;} Unit ask(P p) { } Unit nop() { }
      Unit pass() { await ready; } Unit start(P p) { $2 } }"
}

@test "a wait that is over before a guard opens never meets one behind the guard" {
  local ring=B.ask/get:f+K.start/call:nop
  latch "" 'p.nop(); ready = True;'
  latch "" 'ready = False; p.nop(); this!open(); } Unit open() { ready = True;'
  latch "$ring" 'ready = True; suspend; p.nop();'
  latch "$ring" 'while (True) { p.nop(); ready = True; suspend; }'
  latch "$ring" 'this!open(); suspend; p.nop(); } Unit open() { ready = True;'
  latch "$ring" 'p.nop(); ready = True;' 'Bool ready = True;'
}

@test "a call on an object whose init has failed ends without passing its guard" {
  local gate='interface G { Unit pass(); } class H(Int n) implements G { Bool open = False;'
  local main="$PAIR G g = new H(0); a!ask(b); await g!pass(); b!ask(a);"
  from_main "" "$main" "$gate Unit pass() { await open; } }"
  from_main "$RING" "$main" "$gate Rat r = 1 / n; Unit pass() { await open; } }"
  from_main "$RING" "$PAIR X x = new Y(); await x!go(a, b); b!ask(a);" "
    $gate Rat r = 1 / n; Unit pass() { } } interface X { Unit go(P a, P b); }
    class Y implements X { Unit go(P a, P b) { G g = new H(0); Fut<Unit> f = a!ask(b); g.pass(); f.get; } }"
}

@test "in a context two objects share a cog only if a 'new local' can join them" {
  local model='interface H { Unit m(); } class D implements H { Unit m() { } }
    interface I { Unit go(H h); } class C implements I { Unit go(H h) { Fut<Unit> f = h!m(); f.get; } }'
  expect contexts "" "$model"
  expect contexts C.go/get:f "$model { new local C(); new local D(); }"
}

@test "in a context a future may be that of any task of a fitting type" {
  local take='class C { Unit take(Fut<Int> f) { f.get; }'
  expect contexts "" "$take }"
  expect contexts C.take/get:f "$take Int give() { return 1; } }"
}

@test "past --max-cycles unions are left out, and then a component holds every wait" {
  expect contexts "$SELF $RING B.ask/get:f" "$PEERS" --max-cycles=3
  expect contexts "$SELF B.ask/get:f" "$PEERS" --max-cycles=2
  assert_equal "$(xpath "count(//cycle[@knot='$SELF'])" out.xml)" 2
  assert_valid out.xml
  expect contexts "$RING" "$PEERS" --max-cycles=1
  assert_equal "$(xpath 'string(//cycle/@component)' out.xml)" true
  assert_valid out.xml
}

@test "twenty classes that all block on each other give twenty cycles, not a million" {
  {
    echo 'module M; interface P { Unit ask(P p); Unit nop(); }'
    printf 'class C%d implements P { Unit ask(P p) { p.nop(); } Unit nop() { } }\n' {1..20}
  } >model.abs
  parse model.abs | cycles >out.xml
  assert_equal "$(xpath 'count(//cycle)' out.xml)" 20
  assert_equal "$(xpath 'count(//cycle/wait)' out.xml)" 20
}

@test "a later document gets a new section, and a truncated one is refused" {
  case_cycles figure1 all
  interfering out.xml | cycles >again.xml
  cmp out.xml again.xml
  head -n -1 out.xml >cut.xml
  run -2 cycles cut.xml
  refute_line '</impasse>'
}

@test "a model too dense to analyse lists all its waits as one component" {
  {
    echo 'module M; interface P { Unit ask(P p); }'
    printf 'class C%d implements P { Unit ask(P p) { p.ask(this); } }\n' {1..900}
    echo 'class Safe { Unit run() { Fut<Unit> f = this!run(); await f?; } }'
  } >model.abs
  parse model.abs | cycles --from=contexts >out.xml
  assert_equal "$(xpath 'count(//cycle)' out.xml)" 1
  assert_equal "$(xpath 'count(//cycle[@component]/wait)' out.xml)" 901
}

@test "hundreds of separate cycles are all kept, the last of them in one component" {
  {
    echo 'module M;'
    printf 'class C%d { Unit run() { Fut<Unit> f = this!run(); f.get; } }\n' {1..400}
  } >model.abs
  parse model.abs | cycles >out.xml
  assert_equal "$(xpath 'count(//cycle/wait)' out.xml)" 400
  assert_equal "$(xpath 'count(//cycle[@component])' out.xml)" 1
}
