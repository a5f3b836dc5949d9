/* One step of a task: takes its frames out of the world, runs them, and puts back what is left. */
#include "filters/symexec/machine/internal.h"

static void load(Machine *machine) {
  const Task *task = &machine->world->tasks.items[machine->task];
  int count = task->count - TASK_FRAMES;
  VECTOR_RESIZE(machine->stack, count);
  memcpy(machine->stack.items, task_values(machine->world, machine->task) + TASK_FRAMES,
         (size_t)count * sizeof(Value));
  for (int base = 0; base < count; base += machine->plan->codes[machine->pc].routine->size) {
    VECTOR_PUSH(machine->bases, base);
    machine->base = base;
    machine->pc = value_index(machine_frame(machine)[SLOT_PC]);
  }
}

static void save(Machine *machine) {
  World *world = machine->world;
  machine_frame(machine)[SLOT_PC] = value_small(machine->pc);
  for (int i = 0; i < machine->bases.count; i++) {
    Value *frame = &machine->stack.items[machine->bases.items[i]];
    const Bytecode *code = plan_resting(machine->plan, frame);
    actor_forget(machine, frame, code->routine, code->kept);
  }
  Task *task = &world->tasks.items[machine->task];
  int count = TASK_FRAMES + machine->stack.count;
  if (count > task->count) {
    int first = world_add_slots(world, count);
    memcpy(&world->slots.items[first], &world->slots.items[task->first],
           TASK_FRAMES * sizeof(Value));
    task->first = first;
  }
  task->age += machine->rules.depth && (machine->looped || count > task->count);
  task->count = count;
  task->top = TASK_FRAMES + machine->base;
  memcpy(task_values(world, machine->task) + TASK_FRAMES, machine->stack.items,
         (size_t)machine->stack.count * sizeof(Value));
  if (task->status != TASK_SUSPENDED)
    world->objects.items[task_cog(world, machine->task)].holder = machine->task;
  Ending ending = task->status == TASK_SUSPENDED ? END_AWAIT
                  : task->status == TASK_BLOCKED ? END_GET
                                                 : END_DELAY;
  machine_record(machine, EVENT_END, (int)ending, task_values(world, machine->task)[TASK_AWAITED]);
}

/* Completes the instruction at which the task rested. */
static Flow resume(Machine *machine, Status status) {
  const Bytecode *code = &machine->plan->codes[machine->pc];
  Value *values = task_values(machine->world, machine->task);
  Value awaited = values[TASK_AWAITED];
  values[TASK_AWAITED] = VALUE_NONE;
  if (status == TASK_QUEUED || status == TASK_STARTING)
    return FLOW_JUMP;
  if (status == TASK_BLOCKED)
    return actor_get(machine, code, awaited);
  if (awaited)
    return interpret_throw(machine, awaited);
  for (int i = 0; machine->script && i < guard_future_count(code); i++) {
    Value future = guard_future(machine->world, code, machine_frame(machine), i);
    machine_record(machine, EVENT_USE, value_index(future), VALUE_NONE);
  }
  return FLOW_NEXT;
}

/* The exception waits in TASK_RESULT while the recovery block runs. */
static Flow recover(Machine *machine, Value *result) {
  World *world = machine->world;
  int object = world->tasks.items[machine->task].object;
  const Class *class = world->objects.items[object].class;
  if (!class || !class->recover || world->objects.items[object].dead ||
      task_values(world, machine->task)[TASK_RESULT])
    return FLOW_THROW;
  task_values(world, machine->task)[TASK_RESULT] = machine->exception;
  interpret_enter(machine, plan_routine(machine->plan, class->recover), value_object(object));
  if (class->recover->parameter_count)
    machine_frame(machine)[SLOT_VARIABLES] = machine->exception;
  return interpret(machine, FLOW_JUMP, 0, result);
}

static void end(Machine *machine, Flow flow, Value result) {
  World *world = machine->world;
  Value recovered = task_values(world, machine->task)[TASK_RESULT];
  if (recovered && flow == FLOW_THROW)
    actor_kill(machine, world->tasks.items[machine->task].object, machine->exception);
  if (recovered)
    machine_record(machine, EVENT_END, END_THROW, VALUE_NONE);
  if (recovered || flow != FLOW_RETURN)
    world_end_task(world, machine->task, TASK_THREW, recovered ? recovered : machine->exception);
  else
    world_end_task(world, machine->task, TASK_RETURNED, result);
}

void task_run(Machine *machine, int task) {
  World *world = machine->world;
  Status status = world->tasks.items[task].status;
  machine_record(machine, EVENT_STEP, task,
                 value_bool(status != TASK_QUEUED && status != TASK_STARTING));
  if (status <= TASK_SUSPENDED)
    schedule_consult(machine);
  world->tasks.items[task].guard = GUARD_PENDING;
  world->objects.items[task_cog(world, task)].holder = NO_INDEX;
  load(machine);
  Value result = VALUE_UNIT;
  Flow flow = interpret(machine, resume(machine, status), 0, &result);
  if (flow == FLOW_THROW)
    flow = recover(machine, &result);
  if (flow == FLOW_REST && !task_has_ended(world, task))
    save(machine);
  else
    end(machine, flow, result);
  machine->stack.count = machine->bases.count = 0;
}
