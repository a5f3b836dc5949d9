# For the tests of symexec. In each model, `trap.spring();` and a call of `spring` deadlock.
# shellcheck disable=SC2154 # model.bash sets MODEL
load model

TRAP='interface Trap { Unit spring(); }
class TrapImpl implements Trap { Unit spring() { Fut<Unit> f = this!spring(); f.get; } }'

# searches [OPTION]...: runs $MODEL up to symexec, whose valid output is then out.xml.
searches() {
  impasse --until=symexec --jobs=1 --timeout=30 "$@" "$MODEL" >out.xml
  assert_valid out.xml
}

# says VERDICT [OPTION]...
says() {
  searches "${@:2}"
  assert_equal "$(xpath 'string(//results/@verdict)' out.xml)" "$1"
}

# with_main DECLARATIONS STATEMENTS: a model whose main has a trap at hand.
with_main() {
  model "$TRAP $1 { Trap trap = new TrapImpl(); $2 }"
}

# with_method DECLARATIONS PARAMETERS STATEMENTS: a model without main, whose method Gate.open has
# them, and deadlocks at `this.spring();`.
with_method() {
  model "$1 interface Door { Unit open($2); }
class Gate implements Door {
  Unit open($2) { $3 }
  Unit spring() { Fut<Unit> f = this!rest(); f.get; }
  Unit rest() { }
}"
}

# argument NAME: its value in the first witness.
argument() {
  xpath "string(//deadlock[1]//value[@name='$1']/@is)" out.xml
}

# states [OPTION]...: how many the search from main stores.
states() {
  impasse --until=symexec --from=main --stats "$@" "$MODEL" 2>&1 >/dev/null |
    sed -n 's/^symexec: states //p'
}
