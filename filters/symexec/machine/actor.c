/* The instructions that make objects and tasks, and those that wait. */
#include "filters/symexec/machine/internal.h"

enum { MAX_MADE = 200000, MADE_PER_DEPTH = 1000 };

void actor_forget(const Machine *machine, Value *frame, const Routine *routine,
                  const Bits *needed) {
  for (int i = SLOT_VARIABLES; !machine->script && i < routine->size; i++)
    if (!bits_has(needed, i))
      frame[i] = VALUE_NONE;
}

void actor_set_field(Machine *machine, int object, int field, Value value) {
  const Plan *plan = machine->plan;
  const Class *class = machine->world->objects.items[object].class;
  if (machine->script || bits_has(plan->needed_fields, plan_field(plan, class, field)))
    object_values(machine->world, object)[OBJECT_FIELDS + field] = value;
}

static void count_creation(Machine *machine) {
  int depth = machine->rules.depth;
  if (++machine->made > MAX_MADE || (depth && machine->made / MADE_PER_DEPTH >= depth))
    machine_abandon(machine, OUTCOME_BOUND, depth ? NULL : "a step makes 200000 objects and tasks");
}

/* Makes a new task a child of the running one. */
static void adopt(Machine *machine, int task) {
  World *world = machine->world;
  Task *parent = &world->tasks.items[machine->task], *child = &world->tasks.items[task];
  child->age = machine->rules.depth ? parent->age + 1 : 0;
  child->label = hash_mix(parent->label, (uint64_t)++parent->children);
  if (machine_keeps(machine, EFFECT_SCHEDULER))
    task_values(world, task)[TASK_ARRIVAL] = world->clock;
}

int actor_start(Machine *machine, int object) {
  World *world = machine->world;
  const Routine *init = plan_routine(machine->plan, world->objects.items[object].class->init);
  if (!init)
    return NO_INDEX;
  int task = world_add_task(world, init, object);
  world->tasks.items[task].status = TASK_STARTING;
  world->objects.items[object].holder = task;
  world->objects.items[object].initialising = true;
  return task;
}

static void found_cog(Machine *machine, const Bytecode *code, int object) {
  World *world = machine->world;
  if (machine_keeps(machine, EFFECT_HOST))
    object_values(world, object)[OBJECT_HOST] =
        code->extra ? machine_operand(machine, code->extra)
                    : object_values(world, task_cog(world, machine->task))[OBJECT_HOST];
  if (code->callee) {
    world->objects.items[object].scheduler = code->callee->code->index;
    machine->seen |= SEEN_SCHEDULER;
  }
  int task = actor_start(machine, object);
  if (task != NO_INDEX)
    adopt(machine, task);
}

Flow actor_new(Machine *machine, const Bytecode *code) {
  World *world = machine->world;
  const Class *class = code->source->class;
  bool local = code->source->local;
  count_creation(machine);
  int object = world_add_object(world, class, local ? task_cog(world, machine->task) : NO_INDEX);
  for (int i = 0; i < code->arg_count; i++)
    actor_set_field(machine, object, i, machine_operand(machine, code->args[i]));
  if (!local)
    found_cog(machine, code, object);
  int init = world->objects.items[object].holder;
  machine_record(machine, EVENT_CREATE, object, init == NO_INDEX ? VALUE_NONE : value_future(init));
  if (!local || !class->init)
    return interpret_give(machine, code, value_object(object));
  world->objects.items[object].initialising = true;
  interpret_enter(machine, plan_routine(machine->plan, class->init), value_object(object));
  return FLOW_JUMP;
}

static void pass_arguments(const Bytecode *call, const Value *caller, Value *callee) {
  for (int i = 1; i < call->arg_count; i++)
    callee[SLOT_VARIABLES + i - 1] = operand_value(caller, call->args[i]);
}

static int send(Machine *machine, const Bytecode *code, const Routine *method, int object) {
  World *world = machine->world;
  Value deadline = code->extra && machine_keeps(machine, EFFECT_DEADLINE)
                       ? machine_operand(machine, code->extra)
                       : VALUE_NONE;
  if (deadline && choice_compare(machine, PRIM_LT, deadline, VALUE_ZERO))
    deadline = VALUE_NONE;
  int task = world_add_task(world, method, object);
  adopt(machine, task);
  task_values(world, task)[TASK_DEADLINE] = deadline;
  pass_arguments(code, machine_frame(machine), task_frame(world, task));
  actor_forget(machine, task_frame(world, task), method, machine->plan->codes[method->entry].live);
  machine_record(machine, EVENT_SEND, task, VALUE_NONE);
  return task;
}

/* Makes a call on something that runs no code. */
static int answer_at_once(Machine *machine, const Bytecode *code, bool dead) {
  Value result =
      dead ? machine_exception(machine, ROLE_OBJECT_DEAD) : lazy_input(machine, code->type);
  return world_add_future(machine->world, dead ? TASK_THREW : TASK_RETURNED, result);
}

Flow actor_call(Machine *machine, const Bytecode *code) {
  World *world = machine->world;
  Value receiver = lazy_force(machine, machine_operand(machine, code->args[0]));
  if (receiver == VALUE_NULL)
    return interpret_throw(machine, machine_exception(machine, ROLE_NULL_POINTER));
  if (value_tag(receiver) != TAG_OBJECT)
    machine_ill_typed(machine);
  Object object = world->objects.items[value_index(receiver)];
  const Routine *method = bytecode_method(code, object.class);
  if (!method && !object_is_environment(&object))
    machine_ill_typed(machine);
  if (method && !object.dead && code->op == OP_CALL &&
      object.cog == task_cog(world, machine->task)) {
    int caller = machine->base;
    interpret_enter(machine, method, receiver);
    pass_arguments(code, &machine->stack.items[caller], machine_frame(machine));
    return FLOW_JUMP;
  }
  count_creation(machine);
  Value future =
      value_future(method && !object.dead ? send(machine, code, method, value_index(receiver))
                                          : answer_at_once(machine, code, object.dead));
  return code->op == OP_CALL ? actor_get(machine, code, future)
                             : interpret_give(machine, code, future);
}

static Flow rest(Machine *machine, Status status) {
  machine->world->tasks.items[machine->task].status = status;
  return FLOW_REST;
}

Flow actor_get(Machine *machine, const Bytecode *code, Value future) {
  World *world = machine->world;
  future = lazy_force(machine, future);
  if (future == VALUE_NULL)
    return interpret_throw(machine, machine_exception(machine, ROLE_NULL_POINTER));
  if (value_tag(future) != TAG_FUTURE)
    machine_ill_typed(machine);
  int task = value_index(future);
  if (!task_has_ended(world, task)) {
    task_values(world, machine->task)[TASK_AWAITED] = future;
    return rest(machine, TASK_BLOCKED);
  }
  machine_record(machine, EVENT_USE, task, VALUE_NONE);
  Value result = task_values(world, task)[TASK_RESULT];
  return world->tasks.items[task].status == TASK_THREW ? interpret_throw(machine, result)
                                                       : interpret_give(machine, code, result);
}

Flow actor_await(Machine *machine, const Bytecode *code) {
  for (int i = 0; i < code->source->future_count; i++)
    if (lazy_force(machine, machine_operand(machine, code->futures[i])) == VALUE_NULL)
      return interpret_throw(machine, machine_exception(machine, ROLE_NULL_POINTER));
  if (code->min)
    schedule_set_timer(machine, machine_operand(machine, code->min),
                       machine_operand(machine, code->max));
  return rest(machine, TASK_SUSPENDED);
}

Flow actor_delay(Machine *machine, const Bytecode *code) {
  schedule_set_timer(machine, machine_operand(machine, code->args[0]),
                     machine_operand(machine, code->args[1]));
  return task_values(machine->world, machine->task)[TASK_MIN] ? rest(machine, TASK_DELAYED)
                                                              : FLOW_NEXT;
}

void actor_kill(Machine *machine, int object, Value exception) {
  World *world = machine->world;
  machine->seen |= SEEN_KILL;
  machine_record(machine, EVENT_STORE, object, VALUE_NONE);
  world->objects.items[object].dead = true;
  world->objects.items[object].initialising = false;
  for (int i = world->pending.count; i-- > 0;) {
    int task = world->pending.items[i];
    if (task != machine->task && world->tasks.items[task].object == object)
      world_end_task(world, task, TASK_THREW, exception);
  }
}

/* No handler of the dead object runs: its outermost frame gives way to the exception at once. */
Flow actor_die(Machine *machine, Value exception) {
  Value this = machine_frame(machine)[SLOT_THIS];
  actor_kill(machine, value_index(this), exception);
  machine->exception = exception;
  int outermost = 0;
  while (machine->stack.items[machine->bases.items[outermost] + SLOT_THIS] != this)
    outermost++;
  if (!outermost) {
    machine_record(machine, EVENT_END, END_THROW, VALUE_NONE);
    return rest(machine, TASK_THREW);
  }
  while (machine->bases.count > outermost)
    interpret_leave(machine);
  return FLOW_THROW;
}
