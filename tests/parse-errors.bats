#!/usr/bin/env bats
# Errors in a model: one message for each fault, at its place.
load model

@test "an error shows its line, a caret and a suggestion" {
  model 'interface Account { Unit credit(); }
{ Account payee; Fut<Unit> f = payee!credt(); }'
  run -2 parse "$MODEL"
  assert_output "model.abs:3:38: error: interface Account has no method 'credt'; did you mean 'credit'?
    3 | { Account payee; Fut<Unit> f = payee!credt(); }
      |                                      ^~~~~"
}

@test "each syntax error is reported once, and reading goes on" {
  model <<'ABS'
interface I { Int m() }
class C implements I {
  Int n = 0
  Int m() {
    n = n + ;
    retrun n;
    if (n > 0 { skip; }
    String s = "abc;
    skip;
  Unit k() { Fut<Int f; }
}
clas D { }
def Int f() = 1 +;
ABS
  run -2 parse "$MODEL"
  assert_equal "$(grep ': error' <<<"$output" | cut -d: -f2,3 | xargs)" \
    '2:22 4:12 6:13 7:5 8:15 9:16 11:3 11:22 13:1 14:18'
  assert_line --partial "found 'retrun'; did you mean 'return'?"
  assert_line "model.abs:5:11: note: to close this '{'"
}

@test "errors come in the order of the source, and at most twenty" {
  model "{ $(for i in {1..30}; do echo "Int x$i = True;"; done) } def Int f() = Unit;"
  run -2 parse "$MODEL"
  assert_equal "$(grep ': error' <<<"$output" | cut -d: -f2 | xargs)" "$(seq -s ' ' 2 21)"
  assert_line 'too many errors: these are the first 20'
}

@test "a flood of errors before the library is read" {
  model "$(yes 'class C { }' | head -n 500)"
  run -2 parse "$MODEL"
  assert_line 'too many errors: these are the first 20'
}

@test "a long line is cut around the error, and cannot steer the terminal" {
  refuses "{ /* $(printf 'x%.0s' {1..500}) $(printf '\033')[2J */ y = 1; }" "unknown variable 'y'"
  refute_output --partial $'\033'
  assert [ "${#lines[1]}" -lt 200 ]
  local before=${lines[2]%^}
  assert_equal "${lines[1]:${#before}:1}" y
}

@test "one unknown name is one error, however it is used" {
  refuses '{ Acount a = null; a!m(); Acount b = a; Int n = a.m(); }' "unknown type 'Acount'"
  refuses '{ Int total = 0; totl = 1; Int n = totl + totl; }' "did you mean 'total'?"
  refuses '{ Int n = lenght(Nil) + 1; }' "did you mean 'length'?"
  refuses 'def Int f(List<Int> l) = case l { Cnos(x, r) => x + f(r) };' "did you mean 'Cons'?"
  refuses 'import * from ABS.Dc; { DC d = thisDC(); }' "did you mean 'ABS.DC'?"
  refuses '{ DC d; }' "unknown type 'DC'; import it from ABS.DC"
  refuses 'class C implements Absent { Unit m(Object o) { this.m(this); } }' "unknown type 'Absent'"
  refuses '{ reverseOnto(Nil, Nil); }' "unknown function 'reverseOnto'"
}

@test "faults of single characters" {
  refuses '{ /* open' "this comment has no closing '*/'"
  refuses '{ String s = “a”; }' 'strings stand in straight quotes'
  refuses '{ Int n = 1 # 2; }' "unexpected character '#'"
  refuses '{ for (Int i = 0; i < 3; i = i + 1) { skip; } }' "ABS loops with 'while'"
}

@test "a condition without brackets" {
  refuses '{ Int n = 0; if n > 0 { skip; } }' '2:17: error: this condition needs brackets'
}

@test "faults of types" {
  refuses '{ Int n = True; }' 'expected Int, but this is Bool'
  refuses '{ if (1) skip; }' 'expected Bool, but this is Int'
  refuses '{ "a" + 1; }' "'+' cannot take String and Int"
  refuses '{ 1.0 * 2; }' "'*' cannot take Float and Int"
  refuses '{ 1 == "a"; }' "'==' cannot take Int and String"
  refuses '{ Cons(1, list["a"]); }' 'expected List<Int>, but this is List<String>'
  refuses '{ size(list[1]); }' 'expected Set<_>, but this is List<Int>'
  refuses '{ when True then 1 else "a"; }' 'this branch is String, but an earlier one is Int'
  refuses 'def Int f(Int n) = case n { Nil => 1 };' 'this pattern is for List<A>'
  refuses 'def A f<A, B>(B b) = b;' 'expected A, but this is B'
  refuses '{ List l = Nil; }' "the type 'List' takes 1 argument, not 0"
  refuses '{ max(1); }' "'max' takes 2 arguments, not 1"
  refuses '{ Int n = 1; await n?; }' 'expected a future, but this is Int'
  refuses '{ throw 1; }' 'expected Exception, but this is Int'
  refuses 'interface I { } interface J extends I { } { I i; J j = i; }' 'expected J, but this is I'
  refuses '{ map((Bool b) => 1)(list[1]); }' '2:3: error: expected Bool, but this is Int'
}

@test "faults of declarations" {
  refuses 'interface I { Unit m(); } class C implements I { }' "lacks the method 'm' of I"
  refuses 'interface I { Unit m(); } class C implements I { Unit m(Int n) { } }' 'does not fit'
  refuses 'class C { } class C { }' "the class 'C' is declared twice"
  refuses 'class C(Int n) { Int n = 1; }' "the field 'n' is declared twice"
  refuses '{ Int n = 1; { Int n = 2; } }' "the variable 'n' is declared twice"
  refuses 'interface I extends J { } interface J extends I { }' 'defined in terms of itself'
  refuses 'type T = List<T>;' 'defined in terms of itself'
  refuses 'data D<A, A>;' "the type parameter 'A' is declared twice"
  refuses '[Scheduler: 1] class C { }' 'expected Process, but this is Int'
  refuses 'trait T = T' 'defined in terms of itself'
  refuses 'class C { } { C c = new C(); }' "'C' is a class, not a type"
  refuses 'class C { Int a = b; Int b = 1; }' "the field 'b' has no value yet"
  refuses '{ Int n; }' "'n' needs a value"
  refuses 'export absent;' "does not declare or import 'absent'"
}

@test "a name from two imports is ambiguous" {
  refuses 'export f; def Int f() = 1; module N; export f; def Int f() = 2;
    module O; import * from M; import * from N; { f(); }' 'write M.f or N.f'
}

@test "what may not stand where it does" {
  refuses 'class C { } def Object f() = new C();' 'a function cannot make an object'
  refuses '{ Fut<Bool> f; await f.get; }' "a guard cannot use 'get'"
  refuses 'class C { { suspend; } }' 'an init block cannot release the cog'
  refuses 'class C { Int m(Bool b) { if (b) return 1; } }' 'can end without returning Int'
  refuses 'class C { Int m() { try return 1; finally skip; } }' "cannot leave a 'try'"
  refuses 'class C { Unit m() { original(); } }' 'no such earlier version'
  refuses '{ [Final] Int n = 1; n = 2; }' "'n' is final"
  refuses '{ this!m(); }' "'this' has no meaning outside a class"
}

@test "faults of a product" {
  model 'class C { } delta A; uses M; modifies class D { } delta B; delta E;
    productline L; features F, G; delta A when F; delta B after E; delta E after B; product P(F);'
  run -2 parse --product=P "$MODEL"
  assert_line --partial "there is no 'D' to change"
  assert_line --partial 'the delta B comes after itself'
}
