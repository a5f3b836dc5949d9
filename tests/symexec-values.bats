#!/usr/bin/env bats
# Unknown values: each is chosen lazily, and a witness gives it a concrete value.

load symexec

@test "the solver finds the one pair of integers, and only then is it started" {
  cp "$CASES/needle.abs" "$MODEL"
  says deadlock --from=contexts
  assert_equal "$(argument x) $(argument y)" "70001 4242"
  run impasse --stats "$CASES/figure1.abs"
  assert_line "symexec: solver queries 0"
}

@test "integers and rationals have no bounds" {
  with_method '' 'Int x' 'if (x - 1 == 100000000000000000000 * 3) this.spring();'
  says deadlock
  assert_equal "$(argument x)" 300000000000000000001
  with_method '' 'Rat r' 'if (r * 3 == 1) this.spring();'
  says deadlock
  assert_equal "$(argument r)" 1/3
  with_method '' 'Int x' 'if (x > 0 && x < 1) this.spring();'
  says bounded
}

@test "the solver's remainder and truncation are those of ABS" {
  with_method '' 'Int x' 'if (x % 5 == -3 && x > -5) this.spring();'
  says deadlock
  assert_equal "$(argument x)" -3
  with_method '' 'Int x' 'if (x < 0 && x % 5 > 0) this.spring();'
  says bounded
  with_method '' 'Rat r' 'if (r < 0 && r > -1 && truncate(r) != 0) this.spring();'
  says bounded
}

@test "a division by an unknown may throw" {
  with_method '' 'Int x' 'try { Rat r = 1 / (x - 7); } catch DivisionByZeroException => this.spring();'
  says deadlock
  assert_equal "$(argument x)" 7
}

@test "strings are unknown as a whole, and character by character" {
  with_method '' 'String s' 'if (s + "!" == "a\"<b>!") this.spring();'
  says deadlock
  assert_equal "$(argument s)" '"a\"<b>"'
  with_method '' 'String s' 'if (substr(s, 1, 2) == "é/" && strlen(s) == 3) this.spring();'
  says deadlock
  assert_regex "$(argument s)" '^".é/"$'
  with_main '' 'String s = readln();
    if (substr(s, 0, 1) == "a" && substr(s, 0, 2) == "bc") trap.spring();'
  says free --from=main
}

@test "a float is compared exactly, and arithmetic that the solver cannot follow gives no false alarm" {
  with_method '' 'Float x' 'if (x > 0.5 && x < 0.75) this.spring();'
  says deadlock
  with_method '' 'Float x' 'if (x * x < 0.0) this.spring();'
  says unknown
  has '//gap[contains(@what, "no values that replay")]'
}

@test "data is chosen one constructor at a time" {
  with_method 'data Tree = Leaf | Node(Tree, Int, Tree);' 'Tree t' \
    'switch (t) { Node(Node(_, 4, Leaf), n, _) => if (n < -1) this.spring(); _ => skip; }'
  says deadlock
  assert_equal "$(argument t)" 'Node(Node(Leaf, 4, Leaf), -2, Leaf)'
}

@test "an unknown set holds no element twice" {
  with_method '' 'Set<Int> s' 'if (size(s) == 2 && contains(s, 1) && !contains(remove(s, 1), 1)) this.spring();'
  says deadlock
  with_method '' 'Set<Int> s' 'if (contains(remove(s, 1), 1)) this.spring();'
  says bounded
}

@test "a loop over unknown data is deepened until it gets there" {
  with_method '' 'List<Int> l' 'if (length(l) == 20) this.spring();'
  says deadlock
  says bounded --max-depth=8
  has '//outcome[@status="bounded"][@depth=8]'
}

@test "a reference is an object of the context, a fresh one, or null" {
  with_method '' 'Door d' 'if (d == this) this.spring();'
  says deadlock
  assert_equal "$(argument d)" gate1
  with_method '' 'Door d' 'if (d != this && d != null) this.spring();'
  says deadlock
  assert_equal "$(argument d)" gate2
  with_method '' 'Door d' 'if (d == null) this.spring();'
  says deadlock
  assert_equal "$(argument d)" null
}

@test "a future is resolved, or that of another task, but never a task's own argument" {
  with_method '' 'Fut<Int> g' 'Int n = g.get; if (n == 9) this.spring();'
  says deadlock
  has '//setup/future[@type="Int"][@is=9]'
  model 'interface I { Unit wait(Fut<Unit> f); } class C implements I { Unit wait(Fut<Unit> f) { f.get; } }'
  says deadlock
  has '//setup[call[1]/@future = call[2]/value/@is]'
  model 'interface I { Unit wait(Fut<Unit> f); } class C implements I { Unit wait(Fut<Unit> f) { await f?; } }'
  searches
  lacks //deadlock
}

@test "random and the environment give any value, and the witness has it" {
  with_main 'interface Sensor { Int read(); }' 'if (random(1000) == 617) trap.spring();'
  says deadlock --from=main
  has '//input[@what="random"][@is=617]'
  with_main '' 'if (random(3) == 3 || random(1000) < 0) trap.spring();'
  says free --from=main
  with_method 'interface Sensor { Int read(); }' 'Sensor s' 'Int n = s.read(); if (n == -4) this.spring();'
  says deadlock
  has '//object[@made="environment"]'
  has '//input[@what="read"][@is=-4]'
  has '//assumption[contains(@what, "Sensor is the environment")]'
}

@test "a field that the class cannot construct makes a lighter finding, which --fields=initial leaves out" {
  model 'interface I { Unit m(); }
    class C implements I { Int n = 0; Unit m() { if (n == 5) { Fut<Unit> f = this!m(); f.get; } } }'
  says deadlock
  has '//deadlock[@start="unconstructed"]//object[@made="fields"]/value[@is=5]'
  says bounded --fields=initial
}

@test "a heavier finding replaces a lighter one, even from a larger context" {
  model 'interface I { Unit m(); Unit arm(); }
    class C implements I {
      Bool armed = False;
      Unit arm() { armed = True; }
      Unit m() { if (armed) { Fut<Unit> f = this!arm(); f.get; } }
    }'
  says deadlock
  assert_equal "$(xpath 'count(//deadlock)' out.xml)" 1
  has '//deadlock[@start="constructed"][@context="C(arm,m)"]'
}

@test "objects share a cog only where a new local can make them, constructed or not" {
  local classes='interface P { Unit t(); } interface W { Unit u(P p); }
    class A(Int k) implements P { Int x = k + 1; Unit t() { } }
    class B implements W { Unit u(P p) { Fut<Unit> f = p!t(); f.get; } }'
  model "$classes { W w = new local B(); P p = new local A(1); }"
  says deadlock --from=contexts
  has '//deadlock[@start="constructed"]//object[@id="a1"][@cog="b1"]'
  model "$classes { W w = new B(); P p = new A(1); }"
  searches --from=contexts
  lacks //deadlock
}

@test "constructed objects cannot be each other's parameters" {
  model 'interface I { Unit ask(); Unit answer(); }
    class C(I peer) implements I { Unit ask() { Fut<Unit> f = peer!answer(); f.get; } Unit answer() { } }'
  says deadlock
  has '//deadlock[@start="unconstructed"]'
}

@test "toString prints collections as ABS does" {
  with_main '' 'if (toString(list[1, 2]) == "list[1,2]" && toString(set[2, 1]) == "set[1,2]" &&
    toString(map[Pair(1, "a")]) == "map[Pair(1,\"a\")]") trap.spring();'
  says deadlock --from=main
}

@test "in a context, the deployment component is the environment" {
  with_method 'import * from ABS.DC;' '' \
    'DeploymentComponent d = thisDC(); Rat load = await d!load(Speed, 1); if (load > 50) this.spring();'
  says deadlock
  has '//object[@made="environment"][@interface="DeploymentComponent"]'
}

@test "an unknown future may hold an exception" {
  with_method 'exception Lost;' 'Fut<Int> g' 'try { g.get; } catch Lost => this.spring();'
  says deadlock
  has '//setup/future[@thrown="true"][@is="Lost"]'
}

@test "toString of an unknown integer can be solved for" {
  with_method '' 'Int x' 'if ("k" + toString(x + 1) == "k-42") this.spring();'
  says deadlock
  assert_equal "$(argument x)" -43
  with_method '' 'Int x' 'if (toString(x) == "042") this.spring();'
  says bounded
}

@test "an integer whose bounds meet is that number, so a product of it folds" {
  with_method 'def Int factorial(Int n) = when n <= 0 then 1 else n * factorial(n - 1);' 'Int x' \
    'if (factorial(x) == 720) this.spring();'
  says deadlock
  assert_equal "$(argument x)" 6
}

@test "the environment may have further interfaces" {
  with_method 'interface A { } interface B extends A { }' 'A e' 'Bool b = e implements B; if (b) this.spring();'
  says deadlock
}

@test "a type without constructors spoils no witness that does not look at it" {
  with_method 'data Key;' 'Key k' 'this.spring();'
  says deadlock
  with_method 'data Key;' 'Key j, Key k' 'if (j != k) this.spring();'
  says unknown
}

@test "a caller cannot send a private method, nor a second run" {
  model 'interface I { Unit m(); } class C implements I {
    Unit m() { this!p(1); } Unit p(Int x) { if (x == 2) { Fut<Unit> f = this!m(); f.get; } } }'
  says deadlock
  has '//deadlock[@start="unconstructed"]'
  model 'class C { Int runs = 0; Unit rest() { }
    Unit run() { runs = runs + 1; if (runs == 2) { Fut<Unit> f = this!rest(); f.get; } } }'
  says bounded --fields=initial
}

@test "integers divide toward zero in the solver too" {
  with_method '' 'Int x' 'if (truncate(x / 4) == -2 && x % 2 == 0 && x != -8) this.spring();'
  says deadlock
  assert_equal "$(argument x)" -10
}

@test "a draw that becomes a float is tried value by value" {
  with_main '' 'if (float(random(100)) / 100.0 > 0.985) trap.spring();'
  says deadlock --from=main
  has '//input[@is=99]'
  with_main '' 'if (float(random(100)) / 100.0 > 0.995) trap.spring();'
  says free --from=main
}

@test "a loop that asks the solver in each round is deepened too" {
  with_method '' 'Int x' 'if (pow(2, x) == 1024) this.spring();'
  says deadlock
}
