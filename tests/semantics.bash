# Runs small programs through the whole pipeline. A program gives its answer by a deadlock.
load model

# verdict DECLARATIONS STATEMENTS [OPTION]...: runs main, in which `trap.spring();` deadlocks.
verdict() {
  model "$1
interface Trap { Unit spring(); }
class TrapImpl implements Trap { Unit spring() { Fut<Unit> f = this!spring(); f.get; } }
{ Trap trap = new TrapImpl(); $2 }
${VARIABILITY-}"
  impasse --from=main --format=json --jobs=1 --timeout=20 "${@:3}" "$MODEL" | jq -r .verdict
}

# passes DECLARATIONS STATEMENTS [OPTION]...: some execution gets through the statements, and none
# ends them with an exception, such as that of a failed assert.
passes() {
  assert_equal "$(verdict "$1" "$2 trap.spring();" "${@:3}")" deadlock
  assert_equal "$(verdict "$1" "try { $2 } catch _ => trap.spring();" "${@:3}")" free
}

# holds EXPRESSION...: each is true.
holds() {
  passes '' "$(printf 'assert %s;\n' "$@")"
}

# throws DECLARATIONS STATEMENTS EXCEPTION [OPTION]...
throws() {
  passes "$1" "Bool thrown = False; try { $2 } catch $3 => thrown = True; assert thrown;" "${@:4}"
}
