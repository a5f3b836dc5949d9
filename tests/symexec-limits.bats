#!/usr/bin/env bats
# Where a search ends: bounds, limits and gaps, shares of the work, and saved schedules.
# shellcheck disable=SC2154 # bats sets stderr

load symexec

# A finite model with far too many states for a search without reductions.
crowd() {
  with_main 'interface I { Unit add(Int k, Trap t); } class C implements I { Int n = 0;
    Unit add(Int k, Trap t) { n = 2 * n + k; if (n < 0) t.spring(); } }' \
    'I c = new C(); Int i = 0; while (i < 30) { c!add(i, trap); i = i + 1; }'
}

@test "a search that time cuts short is unknown, and says so" {
  crowd
  says unknown --from=main --timeout=0.3
  has '//results[@stopped="time"]/outcome[@status="unknown"]'
}

@test "so is one that runs out of memory, but what it found is kept" {
  [[ -z ${IMPASSE_SANITIZER-} ]] || skip "a sanitizer has memory of its own"
  crowd
  says unknown --from=main --max-memory=20M
  has '//results[@stopped="memory"]'
  sed -i 's/I c = new C();/& trap!spring();/; s/ t.spring();/ { Fut<Unit> g = this!add(k, t); g.get; }/' "$MODEL"
  says deadlock --from=main --max-memory=20M
  has '//results[@stopped="memory"]'
}

@test "an endless model is bounded by the depth that was searched in full" {
  with_main 'interface I { Unit tick(Int n, Trap t); } class C implements I {
    Unit tick(Int n, Trap t) { if (n == 40) t.spring(); this!tick(n + 2, t); } }' 'I c = new C(); c!tick(1, trap);'
  says bounded --from=main --max-depth=10
  has '//start[@from="main"][@depth=10]'
  has '//outcome[@main-depth=10]'
  sed -i 's/tick(1,/tick(0,/' "$MODEL"
  says bounded --from=main --max-depth=10
  says deadlock --from=main --max-depth=30
}

@test "an endless loop, an endless recursion and a value that doubles each meet a bound" {
  with_main '' 'Int n = 0; while (n >= 0) n = n + 1; trap.spring();'
  says bounded --from=main
  has '//bound[contains(@what, "instructions")][@line]'
  with_main 'def Bool down(Int n) = !down(n + 1);' 'if (down(0)) trap.spring();'
  says bounded --from=main
  with_main '' 'String s = "a"; while (s != "") s = s + s; trap.spring();'
  says bounded --from=main
  with_main '' 'List<Int> l = Nil; while (l != list[1]) l = Cons(0, l); trap.spring();'
  says bounded --from=main
}

@test "an endless function that nothing depends on gives no false alarm" {
  with_main 'def Int down(Int n) = 1 + down(n + 1);' 'Int unused = down(0); trap.spring();'
  searches --from=main
  lacks '//deadlock'
  lacks '//results[@verdict="free"]'
}

@test "a construct without a model is named, whether or not there is a cycle" {
  model 'interface I { Unit m(); } class C implements I { Unit m() { skip; } } { I c = new C(); c!m(); }'
  parse "$MODEL" | sed '0,/<return /s//<unsupported what="a teleport" line="2"\/>&/' >program.xml
  for from in main contexts; do
    cycles program.xml | interfering | gencontexts | symexec --from=$from >out.xml
    has '//results[@verdict="unknown"]/gap[@what="a teleport"][@line=2]'
  done
}

@test "a solver that gives up leaves the verdict unknown" {
  with_method '' 'Int x, Int y, Int z' \
    'if (x > 1 && y > 1 && z > 1 && x * x * x + y * y * y == z * z * z) this.spring();'
  says unknown --task=Gate.open:1:1 --fields=initial --timeout=2
}

@test "an ill-typed document is a gap, not a crash" {
  with_main '' 'if (random(2) + 1 == 2) trap.spring();'
  parse "$MODEL" | sed 's/op="add" args="[^"]*"/op="add" args="null Unit"/' | symexec >out.xml
  has '//results[@verdict="unknown"]/gap[contains(@what, "not defined for its operands")]'
}

@test "--max-deadlocks stops after that many, and by default each cycle gets one" {
  model 'interface I { Unit a(); Unit b(); Unit c(); } class C implements I {
    Unit a() { Fut<Unit> f = this!c(); f.get; } Unit b() { Fut<Unit> f = this!c(); f.get; } Unit c() { } }
    { I x = new C(); x!a(); x!b(); }'
  says deadlock
  assert_equal "$(xpath 'count(//deadlock[@from="main"])' out.xml)" 2
  says deadlock --max-deadlocks=1
  assert_equal "$(xpath 'count(//deadlock)' out.xml)" 1
  has '//results[@stopped="deadlocks"]'
}

@test "a context that was searched only for other cycles is not called free" {
  cp "$CASES/figure1.abs" "$MODEL"
  says deadlock
  lacks '//start[@from="context"][@verdict!="skipped"]'
}

@test "shares cover each context once, and only the first has main" {
  cp "$CASES/infeasible.abs" "$MODEL"
  impasse --until=normalize "$MODEL" >contexts.xml
  for share in 1 2 3; do symexec --shard=$share/3 contexts.xml >$share.xml; done
  assert_equal "$(grep -h '<start ' [123].xml | sort)" "$(symexec contexts.xml | grep '<start ' | sort)"
  assert_equal "$(grep -l '<start from="main"' [123].xml)" 1.xml
}

@test "each saved witness of the cases replays" {
  for file in "$CASES"/*.abs; do
    for from in main contexts; do
      impasse --until=symexec --from=$from "$file" >saved.xml
      grep -q '<deadlock ' saved.xml || continue
      parse "$file" | symexec --replay=saved.xml >out.xml
      has '//results[@replay="true"][@verdict="deadlock"]'
      lacks //departure
    done
  done
}

@test "a replay reads every kind of value" {
  with_method 'data D = D(Rat, String, Float, List<Bool>);' 'D d, Fut<Int> g' \
    'Int n = g.get; if (d == D(-1/2, "a, \"b\"\n)", 2.5, list[True, False]) && n == random(100) + 1) this.spring();'
  says deadlock
  mv out.xml saved.xml
  parse "$MODEL" | symexec --replay=saved.xml >out.xml
  has '//results[@verdict="deadlock"]'
}

@test "after a fix, a replay says where the model departs" {
  impasse --until=symexec "$ROOT/examples/bank.abs" >saved.xml
  sed 's/done.get;/await done?;/' "$ROOT/examples/bank.abs" | parse | symexec --replay=saved.xml >out.xml
  has '//results[@verdict="bounded"]/departure[@step=2][contains(@what, "ends in await")]'
}

@test "bad options and results without a deadlock are refused" {
  parse "$CASES/await-first.abs" | symexec >saved.xml
  for option in --reduction=orders --shard=3/2 --timeout=0 --max-memory=1T --replay=saved.xml; do
    run -2 --separate-stderr symexec "$option" saved.xml
    assert_regex "$stderr" 'error: '
    refute_output --partial '</impasse>'
  done
}

@test "a replay keeps a cog that is shared with an object listed later" {
  model 'interface P { Unit t(); } interface W { Unit u(); } class A implements P { Unit t() { } }
    class B(P p) implements W { Unit u() { Fut<Unit> f = p!t(); f.get; } }
    { P p = new local A(); W w = new local B(p); }'
  says deadlock --from=contexts
  mv out.xml saved.xml
  parse "$MODEL" | symexec --replay=saved.xml >out.xml
  has '//results[@verdict="deadlock"]'
}

@test "the bound on instances is that of the tasks, also when they were edited" {
  impasse --until=interfering "$CASES/infeasible.abs" | sed 's/ max="2"/ max="1"/' | gencontexts | symexec >out.xml
  has '//bound[@what="contexts with at most 1 instance of a method"]'
}
