/* Which tasks are ready: guards, the clock, and users' schedulers. */
#include "filters/symexec/data/operation.h"
#include "filters/symexec/machine/internal.h"

enum { MAX_QUEUE_PERMUTED = 6 };

static Guard open_by_exception(Machine *machine, Value exception) {
  task_values(machine->world, machine->task)[TASK_AWAITED] = exception;
  return GUARD_OPEN;
}

static Guard evaluate_condition(Machine *machine, const Bytecode *await) {
  const Value *frame = task_frame(machine->world, machine->task);
  Value args[await->arg_count + 1];
  for (int i = 0; i < await->arg_count; i++)
    args[i] = operand_value(frame, await->args[i]);
  machine->drew_input = false;
  Value holds = interpret_pure(machine, await->callee, frame[SLOT_THIS], args);
  if (!holds)
    return open_by_exception(machine, machine->exception);
  if (lazy_force(machine, holds) == VALUE_TRUE)
    return GUARD_OPEN;
  return machine->drew_input ? GUARD_SHUT_BY_CHANCE : GUARD_SHUT;
}

/* A symbolic guard forks here, so that in every state a task is either ready or not. */
static Guard evaluate_guard(Machine *machine, bool cog_held) {
  World *world = machine->world;
  const Bytecode *await = plan_resting(machine->plan, task_frame(world, machine->task));
  bool outstanding = cog_held || task_values(world, machine->task)[TASK_MIN], null = false;
  for (int i = 0; i < guard_future_count(await); i++) {
    Value future =
        lazy_force(machine, guard_future(world, await, task_frame(world, machine->task), i));
    if (future != VALUE_NULL && value_tag(future) != TAG_FUTURE)
      machine_ill_typed(machine);
    null |= future == VALUE_NULL;
    outstanding |= future_is_pending(world, future);
  }
  if (outstanding)
    return GUARD_PENDING;
  if (null)
    return open_by_exception(machine, machine_exception(machine, ROLE_NULL_POINTER));
  return await->callee ? evaluate_condition(machine, await) : GUARD_OPEN;
}

void schedule_guards(Machine *machine, int cog) {
  World *world = machine->world;
  for (int i = 0; i < world->pending.count; i++) {
    int task = world->pending.items[i];
    if (world->tasks.items[task].status != TASK_SUSPENDED)
      continue;
    bool held = task_holder(world, task) != NO_INDEX;
    if (cog != NO_INDEX && task_cog(world, task) != cog &&
        (held || world->tasks.items[task].guard != GUARD_PENDING))
      continue;
    machine->task = task;
    task_values(world, task)[TASK_AWAITED] = VALUE_NONE;
    Guard guard = evaluate_guard(machine, held);
    world->tasks.items[task].guard = guard;
  }
}

void schedule_set_timer(Machine *machine, Value min, Value max) {
  if (choice_compare(machine, PRIM_LE, min, VALUE_ZERO))
    return;
  max = choice_compare(machine, PRIM_LE, min, max) ? max : min;
  task_values(machine->world, machine->task)[TASK_MIN] = min;
  task_values(machine->world, machine->task)[TASK_MAX] = max;
}

bool machine_can_tick(const World *world) {
  for (int i = 0; i < world->pending.count; i++)
    if (task_values(world, world->pending.items[i])[TASK_MIN])
      return true;
  return false;
}

/* What is left of a time after `elapsed`, or `passed`. */
static Value count_down(Machine *machine, Value left, Value elapsed, Value passed) {
  return choice_compare(machine, PRIM_LE, left, elapsed)
             ? passed
             : operation_binary(PRIM_SUB, left, elapsed);
}

/* The clock goes as far as it can without passing the end of any duration. */
void schedule_tick(Machine *machine) {
  World *world = machine->world;
  Value elapsed = VALUE_NONE;
  for (int i = 0; i < world->pending.count; i++) {
    Value max = task_values(world, world->pending.items[i])[TASK_MAX];
    if (max && (!elapsed || choice_compare(machine, PRIM_LT, max, elapsed)))
      elapsed = max;
  }
  for (int i = 0; i < world->pending.count; i++) {
    Value *values = task_values(world, world->pending.items[i]);
    if (values[TASK_MIN])
      values[TASK_MIN] = count_down(machine, values[TASK_MIN], elapsed, VALUE_NONE);
    values[TASK_MAX] =
        values[TASK_MIN] ? operation_binary(PRIM_SUB, values[TASK_MAX], elapsed) : VALUE_NONE;
    if (values[TASK_DEADLINE])
      values[TASK_DEADLINE] = count_down(machine, values[TASK_DEADLINE], elapsed, VALUE_ZERO);
  }
  if (machine_keeps(machine, EFFECT_NOW | EFFECT_SCHEDULER))
    world->clock = operation_binary(PRIM_ADD, world->clock, elapsed);
  machine_record(machine, EVENT_TICK, 0, world->clock);
}

static Value describe(const Machine *machine, int task) {
  const Value *values = task_values(machine->world, task);
  Value parts[] = {
      value_string(plan_resting(machine->plan, values + TASK_FRAMES)->routine->code->name),
      values[TASK_ARRIVAL] ? values[TASK_ARRIVAL] : VALUE_ZERO,
      values[TASK_DEADLINE] ? values[TASK_DEADLINE] : value_small(-1), value_future(task)};
  return value_data(machine->plan->program->roles[ROLE_PROCESS]->index, parts, COUNT_OF(parts));
}

static int ask_scheduler(Machine *machine, int cog, const int *queue, int count) {
  const Constructor *const *roles = machine->plan->program->roles;
  Value list = value_data(roles[ROLE_NIL]->index, NULL, 0);
  for (int i = count; i-- > 0;)
    list = value_data(roles[ROLE_CONS]->index, (Value[]){describe(machine, queue[i]), list}, 2);
  const Routine *scheduler = &machine->plan->routines[machine->world->objects.items[cog].scheduler];
  Value picked = interpret_pure(machine, scheduler, value_object(cog), &list);
  for (int i = 0; i < count; i++)
    if (picked == describe(machine, queue[i]))
      return queue[i];
  machine_abandon(machine, OUTCOME_GAP, "a scheduler that picks no task of its queue");
}

static void swap(int *queue, int i, int j) {
  int task = queue[i];
  queue[i] = queue[j];
  queue[j] = task;
}

/* Tries the orders of the queue from `fixed` on. Of a long one, only each task at its head. */
static bool some_order_picks(Machine *machine, int cog, int *queue, int count, int fixed) {
  if (fixed == count || (fixed && count > MAX_QUEUE_PERMUTED))
    return ask_scheduler(machine, cog, queue, count) == machine->task;
  for (int i = fixed; i < count; i++) {
    swap(queue, fixed, i);
    if (some_order_picks(machine, cog, queue, count, fixed + 1))
      return true;
    swap(queue, fixed, i);
  }
  return false;
}

/* ABS leaves the order of a scheduler's queue open, so a task may run if any order picks it. */
void schedule_consult(Machine *machine) {
  const World *world = machine->world;
  int cog = task_cog(world, machine->task);
  if (world->objects.items[cog].scheduler == NO_INDEX)
    return;
  int queue[world->pending.count], count = 0;
  queue[count++] = machine->task;
  for (int i = 0; i < world->pending.count; i++) {
    int task = world->pending.items[i];
    if (task != machine->task && task_cog(world, task) == cog && task_is_ready(world, task))
      queue[count++] = task;
  }
  if (count > 1 && machine->random) { /* one run needs only one order */
    machine->preferred = ask_scheduler(machine, cog, queue, count);
    if (machine->preferred != machine->task)
      machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
    machine->preferred = NO_INDEX;
  }
  if (count == 1 || machine->random || some_order_picks(machine, cog, queue, count, 0))
    return;
  if (count > MAX_QUEUE_PERMUTED)
    machine_abandon(machine, OUTCOME_GAP, "a scheduler with more than 6 tasks to pick from");
  machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
}
