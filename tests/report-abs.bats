#!/usr/bin/env bats
# report --format=abs: the model that it writes must deadlock from its new main block.

load helper
load report/helper

MODELS=$ROOT/tests/report/models

# assert_reproduced ARGUMENT...: the first deadlock from a context comes back from main, in out.abs.
assert_reproduced() {
  run -1 impasse --from=contexts --keep=kept --format=abs "$@"
  echo "$output" >out.abs
  local id
  id=$(xpath 'string(//deadlock/@id)' kept/symexec.xml)
  run -1 impasse --from=main --format=json ${PRODUCT:+"$PRODUCT"} out.abs
  run -0 jq -r '.deadlocks[].id' <<<"$output"
  assert_line "$id"
}

@test "deadlocks that main never sets up become plain ABS that does" {
  local name
  for name in two-instances remote-flag needle list-argument take-turns; do
    assert_reproduced "$CASES/$name.abs"
    assert_equal "$(parse out.abs | xpath 'string(//program/@syntax)')" abs
    run -1 grep Witness out.abs
  done
}

@test "the paper's notation is kept" {
  assert_reproduced "$CASES/figure1-zero.abs"
  assert_equal "$(grep -c '^main()' out.abs)" 1
}

@test "a deadlock from main leaves the model as it is" {
  run -1 impasse --format=abs "$CASES/figure1.abs"
  assert_output "$(cat "$CASES/figure1.abs")"
}

@test "several files become one, with the exports and imports that main needs" {
  assert_reproduced "$MODELS/modules"
  run -1 grep 'the first main block' out.abs
}

@test "an object of two interfaces, in a model with no main block" {
  assert_reproduced "$MODELS/interfaces.abs"
}

@test "a method that no interface declares" {
  assert_reproduced --task=Lonely.block:1:1 "$MODELS/private.abs"
  run -1 report kept/symexec.xml
  assert_line 'It is reached only from a pending call that no caller can send.'
}

@test "the old meaning of new is kept" {
  assert_reproduced "$MODELS/old-new.abs"
}

@test "objects that share a cog" {
  assert_reproduced "$MODELS/one-cog.abs"
  grep -qF 'new local PartImpl(size)' out.abs
}

@test "futures as arguments, resolved or pending" {
  assert_reproduced "$MODELS/resolved-future.abs"
  assert_reproduced "$MODELS/pending-future.abs"
}

@test "a future that holds an exception" {
  echo 'module M; exception Late(Int); interface I { Unit m(Fut<Int> f); }
    class C implements I { Unit n() { } Unit m(Fut<Int> f) {
      try { await f?; f.get; } catch Late(3) => { Fut<Unit> g = this!n(); g.get; } } }' >model.abs
  assert_reproduced model.abs
  run -1 report kept/symexec.xml
  assert_line --partial 'a future, resolved to the exception Late(3)'
  run -1 report --format=json kept/symexec.xml
  assert_equal "$(jq '.deadlocks[0].setup.futures[0].thrown' <<<"$output")" true
}

@test "an object of the environment" {
  assert_reproduced "$MODELS/environment.abs"
}

@test "an object of a type that the paper's notation does not declare" {
  echo 'class A { void m(Data d) { if (d != null) { Fut<void> f = this!m(d); f.get; } } }' >model.abs
  assert_reproduced model.abs
}

# blocker MODULE_TEXT PARAMETER CONDITION: a model whose one method blocks on itself.
blocker() {
  echo "module M; $1 interface I { Unit m($2); }
    class C implements I { Unit n() { } Unit m($2) { if ($3) { Fut<Unit> f = this!n(); f.get; } } }
    { skip; }" >model.abs
}

@test "a deployment component or a cloud provider as an argument" {
  blocker 'import * from ABS.DC;' 'DC d, CloudProvider p' 'd != null && p != null'
  assert_reproduced model.abs
  blocker 'import * from ABS.DC; def DCData two() = CPU(2);' 'DC d' 'd != null'
  assert_reproduced model.abs
}

@test "a list, in a model with a function of that name" {
  blocker 'def Int list(Int x) = x;' 'List<Int> l' 'length(l) == 2'
  assert_reproduced model.abs
}

@test "brackets in nested template strings are text" {
  # shellcheck disable=SC2016 # template strings of ABS
  blocker '' 'Int x' '`}$ `{$"`("$` + "$" $\$[` != ""'
  assert_reproduced model.abs
}

@test "objects that refer to each other" {
  assert_reproduced "$MODELS/mutual.abs"
}

@test "a product line keeps its deltas after the new main block" {
  PRODUCT=--product=Quick assert_reproduced --product=Quick "$MODELS/product-line.abs"
}

@test "a start that no main block can make is an error that says why" {
  run -2 report --format=abs <(sed -e 's/"constructor"/"fields"/' -e 's/"constructed"/"unconstructed"/' "$BANK")
  assert_output --regexp '^report: error: no main block can be built .* AccountImpl \{owner = "OWNER"\}$'
  run -2 report --format=abs <(sed 's/&quot;OWNER&quot;/a1/' "$BANK")
  assert_output --partial 'a1 is needed in order to make itself'
}

@test "with no deadlock nothing is written" {
  run -0 --separate-stderr report --format=abs <(with_results 'verdict="free"')
  assert_output ''
}

@test "terminal escapes in a comment or a string leave a model that still deadlocks" {
  sed -e $'s|Bool armed = False;|& String s = "</script> \e[2J ]]>"; // \e]0;title\a|' "$CASES/remote-flag.abs" >$'<a> & \e[31m.abs'
  assert_reproduced ./*31m.abs
  grep -qF '"</script> ␛[2J ]]>"; // ␛]0;title␇' out.abs
}
