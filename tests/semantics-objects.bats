#!/usr/bin/env bats
# The meaning of objects, exceptions, traits and deltas.
load semantics

FRAGILE='exception Oops(Int code);
  interface I { Int fail(); Int state(); Unit end(); }
  class Plain implements I {
    Int fail() { throw Oops(1); } Int state() { return 0; } Unit end() { die Oops(3); } }
  class Mending(Int handled) implements I {
    Int n = 0;
    recover { Oops(handled) => n = 1; }
    Int fail() { throw Oops(1); } Int state() { return n; } Unit end() { } }'

@test "fields, then the init block, then run" {
  passes 'interface I { List<Int> log(); }
    class C(Int first) implements I { List<Int> seen = list[first];
      { seen = Cons(2, seen); } Unit run() { seen = Cons(3, seen); }
      List<Int> log() { await length(seen) == 3; return seen; } }' \
    'I far = new C(1); I near = new local C(1); List<Int> a = await far!log(); List<Int> b = near.log();
    assert a == list[3, 2, 1] && a == b;'
}

@test "implements and as" {
  passes 'interface I { } interface J extends I { } interface K { } class C implements J { }' \
    'Object o = new C(); I none; assert o implements I && !(o implements K) && !(none implements I);
    assert (o as J) == o && (o as K) == null && o implements Object;'
}

@test "destiny is the future of the task, also within a synchronous call" {
  passes 'interface I { Destiny own(); }
    class C implements I { Destiny inner() { return destiny; } Destiny own() { return this.inner(); } }' \
    'I i = new C(); Fut<Destiny> f = i!own(); Destiny d = f.get; assert d == f && d != destiny; d.get;'
}

@test "an exception comes back with the value, and only then" {
  passes "$FRAGILE" 'I i = new Plain(); await i!fail(); Fut<Int> f = i!fail(); await f?;'
  throws "$FRAGILE" 'I i = new Plain(); Int n = await i!fail();' 'Oops(1)'
}

@test "finally runs on every way out, and an unmatched exception goes on" {
  passes "$FRAGILE" 'List<Int> log = Nil;
    try skip; catch _ => log = Cons(0, log); finally log = Cons(1, log);
    try throw Oops(2); catch Oops(n) => log = Cons(n, log); finally log = Cons(3, log);
    try { try throw Oops(5); catch Oops(0) => skip; finally log = Cons(4, log); log = Nil; }
    catch Oops(n) => log = Cons(n, log);
    try { try 1 / 0; catch _ => throw Oops(7); finally log = Cons(6, log); } catch e => log = Cons(code(e), log);
    assert reverse(log) == range(1, 7);'
}

@test "an assignment that throws leaves its variable alone" {
  passes "$FRAGILE" 'I i = new Plain(); Int n = 7; try n = i.fail(); catch _ => skip; assert n == 7;'
}

@test "an exception in a guard is thrown in its task" {
  throws '' 'Int zero = 0; await 1 / zero > 0;' DivisionByZeroException
}

@test "null throws" {
  throws "$FRAGILE" 'I i; i!state();' NullPointerException
  throws '' 'Fut<Int> f; f.get;' NullPointerException
}

@test "an object with no recovery block survives, unless --uncaught=kill" {
  passes "$FRAGILE" 'I i = new Plain(); await i!fail(); i.state();'
  throws "$FRAGILE" 'I i = new Plain(); await i!fail(); i.state();' ObjectDeadException --uncaught=kill
}

@test "a recovery block saves the object only if it matches" {
  passes "$FRAGILE" 'I i = new Mending(1); await i!fail(); Int n = i.state(); assert n == 1;'
  throws "$FRAGILE" 'I i = new Mending(2); await i!fail(); i.state();' ObjectDeadException
}

@test "die kills the object" {
  throws "$FRAGILE" 'I i = new Plain(); await i!end(); i.state();' ObjectDeadException
}

@test "a trait takes the fields of each class that uses it, and original is the version before" {
  passes 'interface I { Int m(); }
    trait Base = { Int m() { return n; } Unit spare() { } }
    trait Doubled = Int m() { Int before = original(); return 2 * before; }
    trait Both = Base modifies Doubled removes Unit spare();
    class A(Int n) implements I { uses Both; }
    class B(Bool b, Int n) implements I { uses Both modifies Doubled; }' \
    'I a = new A(1); I b = new B(True, 5); Int x = a.m(); Int y = b.m(); assert x == 2 && y == 20;'
}

@test "a product applies its deltas in order, with their parameters" {
  export VARIABILITY='delta Add(Int amount); uses M;
      modifies class C { adds Int extra = amount; modifies Int m() { Int n = original(); return n + extra; } }
    delta Scale(Bool big); uses M; adds def Int factor() = when big then 10 else 2;
      modifies class C { modifies Int m() { Int n = original(); return n * factor(); } }
    delta Reset; modifies class M.C { modifies Int m() { Int n = core.original(); return -n; } }
    productline L; features Adding, Scaling, Big, Resetting;
      delta Reset after Scale when Resetting;
      delta Scale(Big) after Add when Scaling || Big;
      delta Add(Adding.amount) when Adding && !Resetting;
    product Small(Adding{amount=2}, Scaling);
    product Large = Small || {Big};
    product Plain = (Large || {Resetting}) - {Adding};
    root All { group [0..*] { Adding { Int amount in [0..9]; }, Scaling, Big, Resetting } }'
  for pair in Small:6 Large:30 Plain:-1; do
    passes 'import * from ABS.Productline; interface I { Int m(); } class C implements I { Int m() { return 1; } }' \
      "I i = new C(); Int n = i.m(); assert n == ${pair#*:} && product_name() == \"${pair%:*}\";" "--product=${pair%:*}"
  done
}
