#!/usr/bin/env bats
# What parse writes: the form of the core program, the library, modules, and the generations of ABS.
load model

@test "every case lowers to a valid program" {
  for file in "$CASES"/*.abs; do lowers "$file"; done
}

@test "Figure 1 is read in the paper's notation" {
  lowers "$CASES/figure1.abs"
  has '/impasse/program[@syntax="paper"][@new="cog"]'
  has '//class[@id="DB"][@implements="DB"]'
  has '//get[@id="DB.register/get:f"][@line=34][@column=11]'
  has '//init/unknown[@type="Data"]'
  lacks '//class[@implements="Data"]'
}

@test "the statements of the paper's grammar" {
  echo 'class A { int n; bool b = true;
    void m(A a) { Fut<int> f; while n > 0 do n = n - 1; if (n) == 0 then { return; } else b = false; } }
    main() { A a; a = new A(); a!m(a); }' >"$MODEL"
  lowers
  has '//method/label[@name="while"] and //init/unknown[@type="Int"]'
}

@test "in the paper's notation a Fut needs no argument" {
  echo 'class A { int m(A a) { Fut f = a!m(a); int n = f.get; Fut g; g = a!m(a); g.get; return n; } }' >"$MODEL"
  lowers
  refuses '{ Fut f; }' "takes 1 argument"
}

@test "the names that annotations use are there without an import" {
  model 'import Spec, Requires from ABS.StdLib; import * from ABS.StdLib.Scheduler;
    def Cost price(Process p) = proc_deadline(p); { Spec s = Requires(True); }'
  lowers
}

@test "a case or an if-then expression may be a statement" {
  model '{ case 1 { 1 => println("a") | _ => println("b") }; if True then print("a") else print("b"); }'
  lowers
}

@test "the whole library is well-typed" {
  local library=$ROOT/filters/parse/stdlib
  # A declaration is checked when it is reached, so this model calls every exported function.
  for module in standard scheduler deployment meta; do
    sed -n 's/^def .* \([a-z][A-Za-z_]*\)\(<[A-Z, ]*>\)\?(\([^()]*\)) =.*/\1 \3/p' "$library/$module.abs"
  done | sed 's/<[^<>]*>//g; s/<[^<>]*>//g; s/ [A-Z][A-Za-z]* [a-zA-Z]*/ any()/g; s/ /(/; s/$/);/' >calls
  assert [ "$(wc -l <calls)" -gt 90 ]
  model "import * from ABS.DC; import * from ABS.Scheduler; import * from ABS.Meta;
    import * from ABS.SmartDeploy; import * from ABS.FLI; import * from ABS.Productline;
    def A any<A>() = head(Nil);
    { $(cat calls) new CloudProvider(\"p\"); new Runtime(); product_features(); }"
  lowers
  has '//function[@id="lookupReverseDefault"]'
  has '//method[@id="DeploymentComponent.consume"]'
}

@test "only what a model reaches of the library is written, without positions" {
  model '{ Int n = length(list[1]); }'
  lowers
  has '//function[@id="length"][@library="true"]'
  has 'count(//function) = 1 and count(//data) = 2'
  lacks '//*[@library]/descendant-or-self::*[@line]'
}

@test "every instruction of the user's code has a position" {
  model 'class C { Int n = 1; Unit run() { await n > 0 || n < 0; foreach (x in list[n]) assert x > 0; } }
    { try new C(); catch _ => skip; finally skip; }'
  lowers
  lacks '(//method|//init|//query|//main)/*[not(self::label or self::parameter)][not(@line and @column)]'
}

@test "an added line changes only its own instructions" {
  local rest='if (n > 1) n = n - 1; Fut<Unit> f = this!m(); await f?; } } { new C(); }'
  model "class C { Int n = 0; Unit m() { $rest"
  parse "$MODEL" | grep -v '<line' | sed 's/ [a-z-]*column="[0-9]*"//g' >before
  model "class C { Int n = 0; Unit m() { Bool b = 2 * 3 == 6; $rest"
  parse "$MODEL" | grep -v '<line' | sed 's/ [a-z-]*column="[0-9]*"//g' >after
  assert_equal "$(diff before after | grep -c '^[<>]')" 2
}

@test "a guard becomes futures, fields, a duration and a query over the locals that it uses" {
  model 'class C { Fut<Unit> g; Int n = 0;
    Unit m(Fut<Unit> f, Int a, Int b) { await f? & g? & n > b & duration(1, 2); } }'
  lowers
  has '//await[@futures="f"][@fields="g"][@min=1][@max=2][@condition="C.m/guard"][@args="b"]'
  has '//class/query[@id="C.m/guard"][count(parameter)=1]/load[@field="n"]'
}

@test "only a case that may fail throws" {
  model 'def Int all(Pair<Bool, Maybe<Int>> p) =
      case p { Pair(True, _) => 1 | Pair(_, Nothing) => 2 | Pair(False, Just(n)) => n };
    def Int some(Pair<Bool, Maybe<Int>> p) = case p { Pair(True, _) => 1 | Pair(_, Nothing) => 2 };
    def Int bound(Int a, Int b) = case a { b => 1 };
    def Int twice(Pair<Int, Int> p) = case p { Pair(x, x) => 1 };'
  lowers
  lacks '//function[@id="all"]/throw'
  has 'count(//function[throw]) = 3'
}

@test "what has no model is named" {
  model 'import * from ABS.Meta; import * from ABS.FLI;
    def List<Int> rows() = builtin(sqlite3, "a.db", "SELECT 1");
    [Foreign] def Int native() = 0;
    interface I { Int m(); } [Foreign] class F implements I { Int m() { return 0; } }
    { rows(); native(); readln(); I i = new F(); reflect(i); }'
  lowers
  has '//unknown[@type="List<Int>"][contains(@what, "rows")]'
  has '//unknown[contains(@what, "native")] and //unknown[contains(@what, "readln")]'
  has '//class[@id="F"][@foreign="true"][not(method)]'
  has '//unsupported[contains(@what, "reflect")]'
}

@test "a cost is free in a model with no deployment component" {
  model 'import * from ABS.DC; { [Cost: 5] skip; }'
  lowers
  has 'count(//main/*) = 1 and not(//class)'
}

@test "annotations of other tools are passed over" {
  model 'class C { [old(n) == n][f <= max(x)] [Atomic, Doc: a ? b] Unit m([Near] Object o) { [x] skip; } }'
  lowers
}

@test "an id is qualified only where two would clash" {
  cat >"$MODEL" <<'ABS'
module A; export *; class Only { } class Both { } data Pair = P; def Int main() = 1;
module B; import A.Both; class Both { } class A { Unit main() { } }
{ new A.Both(); new Both(); fst(Pair(1, 2)); }
ABS
  lowers
  has '//class[@id="Only"][@module="A"] and //new[@class="A.Both"] and //new[@class="B.Both"]'
  has '//data[@id="Pair"][@module="A"] and //data[@id="ABS.StdLib.Pair"]'
}

@test "exports pass through modules, also in a circle" {
  cat >"$MODEL" <<'ABS'
module A; export f; export * from B; import * from B; def Int f() = g(); def Int secret() = 0;
module B; export *; export f from A; import f from A; def Int g() = 1;
module C; import * from B; { Int n = f() + g() + A.f(); }
ABS
  lowers
  echo 'module D; import * from A; def Int h() = secret();' >>"$MODEL"
  run -2 parse "$MODEL"
  assert_line --partial "unknown function 'secret'; A does not export it"
}

@test "a module may export from itself, and an exception may name its type" {
  model 'export E from M; import E from M; exception E(Int n); data Box<A>= Box(A); { E e = E(1); n(e); }'
  lowers
}

@test "of several main blocks the last runs" {
  printf 'module A; class C { } { await True; }\nmodule B; class D { } { new D(); }\n' >"$MODEL"
  lowers
  has '//main[@module="B"] and //assumption[contains(@what, "that of B")] and not(//query)'
}

@test "a plain new shares its cog beside new cog, and --new overrides that" {
  model 'class A { } class B { } { new cog A(); new B(); }'
  lowers
  has '//program[@new="local"] and //new[@class="B"][@local] and //new[@class="A"][not(@local)]'
  has '//assumption[contains(@what, "--new")]'
  lowers --new=cog "$MODEL"
  lacks '//new[@local] or //assumption'
}

@test "old syntax needs no option" {
  model 'def Int f(Bool b) = if ~b then let (Int x) = 1 in x else 2;
    { Map<Int, Int> m = InsertAssoc(Pair(1, 2), EmptyMap); case m { EmptyMap => skip; _ => { } } }'
  lowers
  lacks '//assumption'
}

@test "later keywords may be names" {
  model 'interface I { Int get(Int when); Unit try(); }
    class C(Int switch, I die) implements I {
      Int get(Int when) { Int foreach = when - 1; Int destiny = foreach; Int as = destiny;
        switch = when (as > 0) then when else -as; die!try(); return switch; }
      Unit try() { Int duration = die.get(1); Int data = duration; duration = data; } }'
  lowers
  lacks '//prim[@op="destiny"]'
}

@test "the early library is used only where today's does not fit" {
  model '{ Maybe<Int> n = lookup(map[Pair(1, 2)], 1); }'
  lowers
  lacks '//assumption'
  model '{ Int n = lookup(map[Pair(1, 2)], 1) + 1; }'
  lowers
  has '//main/apply[@function="lookupUnsafe"] and //assumption[contains(@what, "lookup")]'
  model 'import * from ABS.DC; { DC dc = new DeploymentComponent("a", CPU(1)); dc!available(); }'
  lowers
  has '//data[@id="DCData"] and //assumption'
  model 'import * from ABS.DC; { DC dc = new DeploymentComponent("a", map[Pair(CPU, 1)]);
    Fut<Unit> f = dc!incrementResources(1, CPU); }'
  lowers
  has '//main/make[@constructor="Speed"] and //assumption[contains(@what, "give Unit")]'
}

@test "a Rat for an Int is truncated in an early model, and refused in a late one" {
  model '{ Int n = 5 / 2; }'
  lowers
  has '//prim[@op="truncate"][@to="n"] and //assumption[contains(@what, "truncated")]'
  refuses '{ Int n = 5 / 2; foreach (x in Nil) skip; }' "expected Int, but this is Rat"
}

@test "the constructor of a feature starts with one 'Feature'" {
  model 'import * from ABS.Productline; { List<Feature> all = list[FeatureA, FeatureB, FeatureFeatureB]; }
    productline L; features FeatureA, B, FeatureB; product P(FeatureA, FeatureB);'
  lowers --product=P "$MODEL"
}

@test "without --product the core is analysed, and the document says so" {
  model 'class C { } delta D; uses M; removes class C;
    productline L; features F; delta D when F; product P(F);'
  lowers
  has '//class and //assumption[contains(@what, "--product: P")]'
  lowers --product=P "$MODEL"
  lacks '//class or //assumption'
  run -2 parse --product=Q "$MODEL"
  assert_output "parse: error: the model has no product 'Q' (its products: P)"
}

@test "code from a delta in another file names that file" {
  model 'class C { Unit m() { } }'
  echo 'delta D; modifies class M.C { adds Int n = 1; adds Unit k() { skip; } }
    productline L; features F; delta D; product P(F);' >delta.abs
  lowers --product=P "$MODEL" delta.abs
  has '//method[@id="C.k"][@file="delta.abs"] and //init/store[@file="delta.abs"]'
}
