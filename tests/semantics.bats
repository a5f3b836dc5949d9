#!/usr/bin/env bats
# The meaning of the functional language and of its library.
# shellcheck disable=SC2016 # template strings of ABS
load semantics

@test "a false assertion is seen" {
  assert_equal "$(verdict '' 'assert 1 > 2; trap.spring();')" free
}

@test "numbers" {
  holds '1 + 2 * 3 - 4 == 3' '7 / 2 == 3 + 1 / 2' 'truncate(-7 / 2) == -3' '-7 % 2 == -1' '10 - 2 - 3 == 5' \
    'pow(2, 100) == 1267650600228229401496703205376' 'pow(2, -2) == 1 / 4' 'abs(-3) == 3' \
    'abs(-1.5) == 1.5' 'max(1, 3 / 2) == 3 / 2' 'min("b", "a") == "a"' 'denominator(6 / 4) == 2' \
    'floor(-1.5) == -2' 'rat(float(1 / 2)) == 1 / 2' 'sqrt(4.0) == 2.0' \
    'abs(sqrt_newton(2, 1, 1 / 1000) - 1414 / 1000) < 1 / 100' \
    'abs(exp_newton(-1, 1 / 1000) - 368 / 1000) < 1 / 100'
}

@test "&& and || evaluate their second operand only if they must" {
  passes '' 'Int zero = 0; Bool a = zero != 0 && 1 / zero > 0; Bool b = zero == 0 || 1 / zero > 0;
    assert !a && b; if (zero == 0 || 1 / zero > 0) a = b && (a || b); assert a;'
}

@test "strings and templates" {
  holds '"a" + "b" == "ab"' 'strlen("a\n\"") == 3' 'substr("hello", 1, 3) == "ell"' \
    '`a$1 + 1$b$"c"$\$` == "a2bc$"' '`$`in$1$`$` == "in1"' 'toString(1 / 2) == "1/2"' 'toString("a") == "a"'
}

@test "a let may leave out the type" {
  holds '(let (x = 7) in x + 1) == 8' '(let x = 1, (Int y) = x + 1, (Int z = 3) in y * z) == 6'
}

@test "ABS.JUnit writes test results" {
  passes 'import * from ABS.JUnit;' '
    Testcase test = Testcase("t", "C", Failure("no"), Nothing, Nothing);
    assert render(test) == "<testcase name=\"t\" classname=\"C\">\n<failure message=\"no\" />\n</testcase>\n";
    assert strlen(writeTestsuites(Testsuites(Nothing, list[Testsuite("s", list[test])]))) > 100;'
}

@test "lists" {
  holds 'length(list[]) == 0' 'nth(list[1, 2], 1) == 2' 'without(list[1, 2, 1], 1) == list[2]' \
    'reverse(range(1, 3)) == list[3, 2, 1]' 'appendright(copy(0, 2), 1) == list[0, 0, 1]' \
    'Cons(1, Nil) < Nil' 'tail(concatenate(list[1], list[2])) == list[2]'
}

@test "equal sets are equal values, however they were built" {
  holds 'set[3, 1, 2, 1] == set[1, 2, 3]' 'Insert(2, Insert(1, Insert(2, EmptySet))) == set[1, 2]' \
    'union(set[1, 3], set[2, 3]) == set[1, 2, 3]' 'intersection(set[1, 3], set[2, 3]) == set[3]' \
    'difference(set[1, 3], set[2, 3]) == set[1]' 'isSubset(set[1], set[1, 2]) && !isSubset(set[3], set[1])' \
    'elements(remove(set[3, 2, 1], 2)) == list[1, 3]' 'next(set[2, 1]) == Pair(set[2], 1)'
}

@test "in a map the first entry for a key hides the others" {
  passes '' 'Map<Int, String> m = insert(map[Pair(1, "a"), Pair(2, "b")], Pair(1, "c"));
    assert lookup(m, 1) == Just("c") && lookup(m, 3) == Nothing && keys(m) == set[1, 2];
    assert lookupUnsafe(removeKey(m, 1), 1) == "a" && lookupDefault(m, 3, "d") == "d";
    assert values(put(m, 2, "e")) == list["c", "a", "e"] && lookupReverse(m, "b") == Just(2);'
}

@test "a pattern compares a name that is bound, as a local, a let, a parameter or a field" {
  passes 'def Bool same(Int a, Int b) = case a { b => True | _ => False };
    interface I { Bool is(Int n); }
    class C(Int own) implements I { Bool is(Int n) { return case n { own => True | other => False }; } }' \
    'Int x = 1; I i = new C(5); Bool yes = i.is(5); Bool no = i.is(6);
    assert same(1, 1) && !same(1, 2) && yes && !no;
    assert case 2 { x => False | y => y == 2 };
    assert let Int z = 3 in case Just(4) { Just(z) => False | _ => True };
    switch (Pair(1, "a")) { Pair(x, "b") => x = 7; Pair(x, s) => x = strlen(s) + 1; } assert x == 2;'
}

@test "let may hide a name, and a branch may assign what it matched" {
  passes '' 'Int x = 1; assert (let Int x = x + 1, Int y = x * 2 in y) + (let Int x = 10 in x) + x == 15;
    switch (x) { old => { x = 5; assert old == 1; } }'
}

@test "a failed match throws" {
  throws '' 'switch (1) { 2 => skip; }' PatternMatchFailException
  throws 'data D = A(Int n) | B(Bool b, Int n) | C;' 'assert n(A(1)) + n(B(True, 2)) == 3; n(C);' \
    PatternMatchFailException
}

@test "anonymous functions capture locals, fields and this, also through other partial functions" {
  passes 'def Int double(Int n) = 2 * n;
    def List<B> twice<A, B>(f, g)(List<A> l) = map((A a) => g(f(a)))(l);
    interface I { List<Int> scale(Int by); }
    class C(Int offset) implements I { List<Int> scale(Int by) {
      return twice((Int n) => n * by, (Int n) => when this == null then 0 else n + offset)(list[1, 2]); } }' \
    'I i = new C(1); List<Int> l = i.scale(10); assert l == list[11, 21];
    assert map(double)(filter((Int n) => n > 11)(l)) == list[42];
    assert foldl((Int n, List<Int> r) => Cons(n, r))(l, Nil) == list[21, 11];
    assert foldr((Int n, Rat r) => n / r)(l, 1) == 11 / 21;'
}

@test "a partial function is expanded for each type" {
  passes 'def B both<A, B>(f)(List<A> l) = f(l) + f(tail(l));' \
    'assert both(head)(list[1, 2]) == 3 && both(head)(list["a", "b"]) == "ab";'
}

@test "foreach runs over the list as it was, with an index" {
  passes '' 'List<Int> l = list[5, 6]; Int sum = 0;
    foreach (x, i in l) { l = Nil; foreach (y in list[1, 2]) sum = sum + x * y + i; }
    foreach (x in l) sum = 0; assert sum == 35;'
}

@test "branches of different interfaces have what they share" {
  passes 'interface A { Int a(); } interface B { Int b(); } interface I extends A, B { } interface J extends A, B { }
    class C(Int n) implements I, J { Int a() { return n; } Int b() { return -n; } }' \
    'I i = new C(1); J j = new C(2); List<B> bs = list[i, j]; A a = when i == j then i else j;
    Int x = a.a(); Int y = head(bs).b(); assert x == 2 && y == -1;'
}
