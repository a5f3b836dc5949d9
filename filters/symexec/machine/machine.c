#include "filters/symexec/machine/internal.h"
#include "filters/symexec/watch.h"

/* The instructions that one step may run. A bounded search gives up on a loop sooner. */
enum { STEP_FUEL = 20000000, FUEL_PER_DEPTH = 100000, EVALUATION_FUEL = 5000, FUEL_PER_WORK = 4 };

Position machine_position(const Machine *machine) {
  const Bytecode *codes = machine->plan->codes;
  Position position = machine->bases.count ? codes[machine->pc].source->position : (Position){0};
  for (int i = machine->bases.count - 1; !position.line && i-- > 0;)
    position = plan_resting(machine->plan, &machine->stack.items[machine->bases.items[i]])
                   ->source->position;
  return position;
}

void machine_remark(Machine *machine, const char *what) {
  machine->remark = (Remark){what, machine_position(machine)};
}

void machine_abandon(Machine *machine, Outcome outcome, const char *what) {
  if (what)
    machine_remark(machine, what);
  _longjmp(machine->exit, (int)outcome);
}

void machine_check_time(Machine *machine) {
  long work = machine->work + (machine->full_fuel - machine->fuel) / FUEL_PER_WORK;
  if (machine->work_limit && (watch_stop() || work > machine->work_limit))
    machine_abandon(machine, OUTCOME_STOPPED, NULL);
}

void machine_ill_typed(Machine *machine) {
  machine_abandon(machine, OUTCOME_GAP, "an operation that is not defined for its operands");
}

void machine_record(Machine *machine, EventKind kind, int subject, Value value) {
  if (!machine->script)
    return;
  const Bytecode *code = machine->bases.count ? &machine->plan->codes[machine->pc] : NULL;
  VECTOR_PUSH(machine->script->events,
              (Event){kind, subject, value, code, machine_position(machine)});
}

static void begin(Machine *machine, World *world, int task, long fuel) {
  machine->world = world;
  machine->task = task;
  machine->stack.count = machine->bases.count = machine->made = 0;
  machine->pc = machine->base = 0;
  machine->fuel = machine->full_fuel = fuel;
  machine->looped = machine->bound_symbols = false;
  machine->preferred = NO_INDEX;
}

static void run(Machine *machine, int move) {
  World *world = machine->world;
  int cog = move < 0 ? NO_INDEX : task_cog(world, move);
  if (world->recorded && move != MOVE_START)
    VECTOR_PUSH(world->steps, move == MOVE_TICK ? LABEL_TICK : world->tasks.items[move].label);
  if (move == MOVE_START)
    setup_start(machine);
  else if (move == MOVE_TICK)
    schedule_tick(machine);
  else
    task_run(machine, move);
  schedule_guards(machine, cog);
  if (machine->bound_symbols)
    lazy_substitute(machine);
}

static Outcome attempt(Machine *machine, int move) {
  switch (_setjmp(machine->exit)) {
  case OUTCOME_DONE:
    machine_check_time(machine);
    run(machine, move);
    return OUTCOME_DONE;
  case OUTCOME_IMPOSSIBLE:
    return OUTCOME_IMPOSSIBLE;
  case OUTCOME_BOUND:
    return OUTCOME_BOUND;
  case OUTCOME_GAP:
    return OUTCOME_GAP;
  default:
    return OUTCOME_STOPPED;
  }
}

Outcome machine_step(Machine *machine, World *world, int move) {
  long bounded = (long)machine->rules.depth * FUEL_PER_DEPTH;
  long fuel = bounded && bounded < STEP_FUEL ? bounded : STEP_FUEL;
  begin(machine, world, move, fuel);
  Outcome outcome = attempt(machine, move);
  machine->work += (fuel - machine->fuel) / FUEL_PER_WORK + world->pending.count / 4 + 4;
  return outcome;
}

Value machine_evaluate(Machine *machine, const Routine *function, const Value *args) {
  if (function->effects & ~(unsigned)EFFECT_THROW)
    return VALUE_NONE;
  begin(machine, NULL, NO_INDEX, EVALUATION_FUEL);
  if (_setjmp(machine->exit))
    return VALUE_NONE;
  return interpret_pure(machine, function, VALUE_NULL, args);
}

void machine_free(Machine *machine) {
  solver_free(&machine->solver);
  VECTOR_FREE(machine->choices);
  VECTOR_FREE(machine->stack);
  VECTOR_FREE(machine->bases);
}
