#include "tests/differential/machine.h"

#include "tests/differential/evaluate.h"

enum { MAIN_NAME = 1, MAX_STATEMENTS_IN_STEP = 1000 };

static const Node *current(const Machine *machine) {
  return task_statement(machine->model, machine->task);
}

static Object *object_at(const Machine *machine, Value object) {
  return &machine->state->objects[object];
}

static const Node *routine_of(const Machine *machine, Value object, int routine) {
  return machine->model->routines[object_at(machine, object)->class][routine];
}

static Frame frame_for(const Node *routine, Value self, const Value *parameters) {
  Frame frame = {.statement = routine->id, .self = self};
  if (parameters)
    memcpy(frame.locals, parameters, VAR_I * sizeof *parameters);
  return frame;
}

static void end_task(Task *task, Status status, Value result) {
  *task = (Task){.name = task->name, .status = status, .result = result};
}

/* A task is named after the statement and the object that sent it, so that the same work has the
   same name in most interleavings, and names are used again in a model that never ends. */
static Value spawn(Machine *machine, Value object, int routine, const Value *parameters) {
  State *state = machine->state;
  if (state->task_count == MAX_TASKS) {
    machine->gave_up = true;
    return MAIN_NAME;
  }
  const Frame *sender = task_frame(machine->task);
  Value name = ((sender->statement + 1) * MAX_OBJECTS + sender->self) * MAX_TASKS;
  while (state_task(state, name))
    name++;
  Task *task = &state->tasks[state->task_count++];
  *task = (Task){.name = name, .cog = object_at(machine, object)->cog, .depth = 1};
  task->frames[0] = frame_for(routine_of(machine, object, routine), object, parameters);
  if (object_at(machine, object)->life == DEAD)
    end_task(task, FAILED, OTHER_EXCEPTION);
  return name;
}

static void push_frame(Machine *machine, Value object, int routine, const Value *parameters) {
  Task *task = machine->task;
  if (task->depth == MAX_FRAMES)
    machine->gave_up = true;
  else
    task->frames[task->depth++] =
        frame_for(routine_of(machine, object, routine), object, parameters);
}

static void start_run(Machine *machine, Value object) {
  if (routine_of(machine, object, ROUTINE_RUN))
    spawn(machine, object, ROUTINE_RUN, NULL);
}

/* Ends the tasks that were sent to the object, but for the one that runs. */
static void kill_object(Machine *machine, Value object, Exception exception) {
  object_at(machine, object)->life = DEAD;
  for (int i = 0; i < machine->state->task_count; i++) {
    Task *task = &machine->state->tasks[i];
    if (task != machine->task && !task_ended(task) && task->frames[0].self == object)
      end_task(task, FAILED, (Value)exception);
  }
}

/* The exception skips every handler of the object, and goes to whoever called it first. */
static void die(Machine *machine) {
  Task *task = machine->task;
  Value self = task_frame(task)->self;
  kill_object(machine, self, OOPS);
  for (task->depth = 0; task->frames[task->depth].self != self;)
    task->depth++;
  if (task->depth)
    raise_exception(machine, OOPS);
  else
    end_task(task, FAILED, OOPS);
}

/* Control flow. Each function leaves the task at the next statement to execute. */

static void leave_block(Machine *machine, const Node *parent, int block);

static void enter_block(Machine *machine, const Node *parent, int block) {
  if (parent->blocks[block])
    task_frame(machine->task)->statement = parent->blocks[block]->id;
  else
    leave_block(machine, parent, block);
}

static void proceed(Machine *machine, const Node *statement) {
  if (statement->next)
    task_frame(machine->task)->statement = statement->next->id;
  else
    leave_block(machine, statement->parent, statement->block);
}

static void complete(Machine *machine, const Node *statement, Value result) {
  if (statement->target != NONE)
    *variable_place(machine, statement->target) = result;
  proceed(machine, statement);
}

static void next_turn(Machine *machine, const Node *loop) {
  Value *left = &task_frame(machine->task)->loops[loop->loops];
  if (!*left) {
    proceed(machine, loop);
    return;
  }
  if (loop->kind == FOREACH)
    *variable_place(machine, loop->target) = *left % LIST_BASE - 1;
  *left = loop->kind == FOREACH ? *left / LIST_BASE : *left - 1;
  enter_block(machine, loop, 0);
}

static void leave_routine(Machine *machine, const Node *routine) {
  Task *task = machine->task;
  Frame *frame = task_frame(task);
  Value self = frame->self;
  frame->statement = routine->id;
  Value result = routine->args[0] ? evaluate(machine, routine->args[0]) : 0;
  if (machine->thrown)
    return;
  if (self && routine == routine_of(machine, self, ROUTINE_INIT)) {
    start_run(machine, self);
    result = self;
  }
  if (self && routine == routine_of(machine, self, ROUTINE_RECOVER)) {
    end_task(task, FAILED, task->result);
  } else if (task->depth == 1) {
    end_task(task, RETURNED, result);
  } else {
    task->depth--;
    complete(machine, current(machine), result);
  }
}

static void leave_finally(Machine *machine, const Node *try) {
  Frame *frame = task_frame(machine->task);
  frame->statement = try->id;
  machine->thrown = (Exception)frame->rethrown;
  frame->rethrown = 0;
  if (!machine->thrown)
    proceed(machine, try);
}

static void leave_block(Machine *machine, const Node *parent, int block) {
  if (parent->kind == ROUTINE)
    leave_routine(machine, parent);
  else if (parent->kind == REPEAT || parent->kind == FOREACH)
    next_turn(machine, parent);
  else if (parent->kind == WHILE)
    task_frame(machine->task)->statement = parent->id;
  else if (parent->kind == TRY && block < 2)
    enter_block(machine, parent, 2);
  else if (parent->kind == TRY)
    leave_finally(machine, parent);
  else
    proceed(machine, parent);
}

static bool matches(const Node *handler, Exception exception) {
  return handler->number == ANY_EXCEPTION ||
         handler->number == (int)(exception < BLAME ? exception : BLAME);
}

static void escape_routine(Machine *machine, const Node *routine, Exception exception) {
  Task *task = machine->task;
  Value self = task_frame(task)->self;
  const Node *recover = self ? routine_of(machine, self, ROUTINE_RECOVER) : NULL;
  if (self && routine == routine_of(machine, self, ROUTINE_INIT))
    kill_object(machine, self, OTHER_EXCEPTION);
  if (task->depth > 1) {
    task->depth--;
    machine->thrown = exception;
  } else if (!recover || object_at(machine, self)->life == DEAD) {
    end_task(task, FAILED, (Value)exception);
  } else if (routine != recover && matches(recover, exception)) {
    task->result = (Value)exception;
    task->frames[0] = frame_for(recover, self, NULL);
  } else {
    Exception first = routine == recover ? (Exception)task->result : exception;
    end_task(task, FAILED, (Value)first);
    kill_object(machine, self, exception);
  }
}

static void unwind(Machine *machine) {
  Exception exception = machine->thrown;
  Frame *frame = task_frame(machine->task);
  const Node *node = current(machine);
  machine->thrown = 0;
  for (; node->kind != ROUTINE; node = node->parent) {
    if (node->parent->kind != TRY || node->block == 2)
      continue;
    bool caught = node->block == 0 && matches(node->parent, exception);
    if (caught && node->parent->number == BLAME)
      frame->locals[node->parent->target] = (Value)exception - BLAME;
    frame->rethrown = caught ? 0 : (Value)exception;
    enter_block(machine, node->parent, caught ? 1 : 2);
    return;
  }
  escape_routine(machine, node, exception);
}

/* Statements. */

static void create(Machine *machine, const Node *node, const Value *args) {
  State *state = machine->state;
  if (state->object_count == MAX_OBJECTS) {
    machine->gave_up = true;
    return;
  }
  Value object = state->object_count++;
  int cog = node->kind == NEW ? object : machine->task->cog;
  state->objects[object] = (Object){node->number, cog, ALIVE, {args[0], args[1]}};
  if (!routine_of(machine, object, ROUTINE_INIT)) {
    start_run(machine, object);
  } else if (node->kind == NEW) {
    state->objects[object].life = UNBORN;
    spawn(machine, object, ROUTINE_INIT, NULL);
  } else {
    push_frame(machine, object, ROUTINE_INIT, NULL);
    return;
  }
  complete(machine, node, object);
}

static void take_future(Machine *machine, const Node *node, Value future) {
  const Task *callee = state_task(machine->state, future);
  if (!callee) {
    raise_exception(machine, NULL_POINTER);
  } else if (callee->status == FAILED) {
    raise_exception(machine, (Exception)callee->result);
  } else if (callee->status == RETURNED) {
    complete(machine, node, callee->result);
  } else {
    machine->task->status = BLOCKED;
    machine->task->future = future;
  }
}

static void call(Machine *machine, const Node *node, const Value *args) {
  Value callee = args[0];
  if (!callee) {
    raise_exception(machine, NULL_POINTER);
    return;
  }
  const Object *object = object_at(machine, callee);
  if (node->kind == CALL && object->cog == machine->task->cog && object->life != DEAD) {
    push_frame(machine, callee, node->number, args + 1);
    return;
  }
  Value future = spawn(machine, callee, node->number, args + 1);
  Task *sent = state_task(machine->state, future);
  if (node->kind == SEND_DUE && sent && !task_ended(sent))
    sent->due = DEADLINE + 1;
  if (node->kind == SEND || node->kind == SEND_DUE) {
    complete(machine, node, future);
  } else if (node->kind == CALL) {
    take_future(machine, node, future);
  } else {
    machine->task->status = SUSPENDED;
    machine->task->future = future;
  }
}

static int choose(Machine *machine, int range) {
  if (machine->choice_count == MAX_CHOICES) {
    machine->gave_up = true;
    return 0;
  }
  machine->ranges[machine->choice_count] = range;
  return machine->choices[machine->choice_count++];
}

static const Node *find_guard(const Node *guard, Kind kind) {
  if (guard->kind != BOTH)
    return guard->kind == kind ? guard : NULL;
  const Node *found = find_guard(guard->args[0], kind);
  return found ? found : find_guard(guard->args[1], kind);
}

static int guard_futures(Machine *machine, const Node *guard, Value *futures) {
  if (guard->kind == BOTH) {
    int count = guard_futures(machine, guard->args[0], futures);
    return count + guard_futures(machine, guard->args[1], futures + count);
  }
  if (guard->kind == RESOLVED)
    futures[0] = *variable_place(machine, guard->number);
  return guard->kind == RESOLVED;
}

static bool awaits_null_variable(Machine *machine, const Node *guard) {
  if (guard->kind == BOTH)
    return awaits_null_variable(machine, guard->args[0]) ||
           awaits_null_variable(machine, guard->args[1]);
  return guard->kind == RESOLVED && guard->number < FIRST_FIELD &&
         !*variable_place(machine, guard->number);
}

static void rest(Machine *machine, Status status, const Node *duration) {
  machine->task->status = status;
  machine->task->sleep = duration ? duration_min(duration) : 0;
  machine->task->slack = duration ? duration_max(duration) - duration_min(duration) : 0;
}

static void await(Machine *machine, const Node *guard) {
  if (awaits_null_variable(machine, guard))
    raise_exception(machine, NULL_POINTER);
  else
    rest(machine, SUSPENDED, find_guard(guard, ELAPSED));
}

static void execute_with(Machine *machine, const Node *node, const Value *args) {
  switch (node->kind) {
  case ASSIGN:
    complete(machine, node, args[0]);
    break;
  case RANDOM:
    complete(machine, node, choose(machine, node->number));
    break;
  case NEW:
  case NEW_LOCAL:
    create(machine, node, args);
    break;
  case SEND:
  case SEND_DUE:
  case CALL:
  case AWAIT_CALL:
    call(machine, node, args);
    break;
  case GET:
    take_future(machine, node, *variable_place(machine, node->number));
    break;
  case DELAY:
    rest(machine, BLOCKED, node);
    break;
  case IF:
    enter_block(machine, node, !args[0]);
    break;
  case SWITCH:
    enter_block(machine, node,
                args[0] == BOX_TAGS + TAG_NUM ? 0 : 1 + (box_tag(args[0]) != TAG_REF));
    break;
  case REPEAT:
  case FOREACH:
    task_frame(machine->task)->loops[node->loops] = node->kind == REPEAT ? node->number : args[0];
    next_turn(machine, node);
    break;
  case WHILE:
    args[0] ? rest(machine, SUSPENDED, NULL) : proceed(machine, node);
    break;
  case THROW:
    raise_exception(machine, OOPS);
    break;
  case THROW_BLAME:
    raise_exception(machine, (Exception)(BLAME + args[0]));
    break;
  case ASSERT:
    args[0] ? proceed(machine, node) : (void)raise_exception(machine, OTHER_EXCEPTION);
    break;
  case DIE:
    die(machine);
    break;
  default:
    fail_internal("no statement has kind %d", node->kind);
  }
}

static void execute(Machine *machine, const Node *node) {
  if (node->kind == ROUTINE || node->kind == TRY) {
    enter_block(machine, node, 0);
  } else if (node->kind == AWAIT) {
    await(machine, node->args[0]);
  } else if (node->kind == SUSPEND) {
    rest(machine, SUSPENDED, NULL);
  } else {
    Value args[MAX_ARGS] = {0};
    for (int i = 0; i < MAX_ARGS && node->args[i]; i++)
      args[i] = evaluate(machine, node->args[i]);
    if (!machine->thrown)
      execute_with(machine, node, args);
  }
}

/* Scheduling. */

/* The condition is read last. A guard that throws is passed, with the exception in the machine. */
static bool guard_passes(Machine *machine, const Node *guard) {
  Value futures[MAX_AWAITED];
  bool null = false;
  for (int i = guard_futures(machine, guard, futures) - 1; i >= 0; i--) {
    null |= !futures[i];
    if (futures[i] && !task_ended(state_task(machine->state, futures[i])))
      return false;
  }
  if (machine->task->sleep)
    return false;
  if (null)
    raise_exception(machine, NULL_POINTER);
  const Node *condition = find_guard(guard, HOLDS);
  return !condition || evaluate(machine, condition->args[0]) || machine->thrown;
}

Task *machine_blocker(State *state, int cog) {
  for (int i = 0; i < state->task_count; i++)
    if (state->tasks[i].status == BLOCKED && state->tasks[i].cog == cog)
      return &state->tasks[i];
  return NULL;
}

bool machine_can_run(Machine *machine) {
  const Task *task = machine->task;
  if (task_ended(task) || (task->status != BLOCKED && machine_blocker(machine->state, task->cog)))
    return false;
  if (task->cog && object_at(machine, task->cog)->life == UNBORN)
    return current(machine) == routine_of(machine, task->cog, ROUTINE_INIT);
  if (task->future)
    return task_ended(state_task(machine->state, task->future));
  if (current(machine)->kind != AWAIT)
    return !task->sleep;
  bool passes = guard_passes(machine, current(machine)->args[0]);

  machine->thrown = 0;
  return passes;
}

static void resume(Machine *machine) {
  Task *task = machine->task;
  const Node *node = current(machine);
  Value future = task->future;
  task->status = QUEUED;
  task->future = 0;
  if (node->kind == AWAIT)
    guard_passes(machine, node->args[0]);
  /* As a statement, `await o!m();` never reads its future. */
  if (future && (node->kind != AWAIT_CALL || node->target != NONE))
    take_future(machine, node, future);
  else if (node->kind == WHILE)
    enter_block(machine, node, 0);
  else if (!machine->thrown)
    proceed(machine, node);
}

void machine_step(Machine *machine) {
  Task *task = machine->task;
  if (task->cog && object_at(machine, task->cog)->life == UNBORN)
    object_at(machine, task->cog)->life = ALIVE;
  if (task->status != QUEUED)
    resume(machine);
  for (int fuel = MAX_STATEMENTS_IN_STEP; task->status == QUEUED && !machine->gave_up; fuel--) {
    if (machine->thrown)
      unwind(machine);
    else
      execute(machine, current(machine));
    machine->gave_up |= fuel == 0;
  }
}

bool machine_tick(State *state) {
  int elapsed = 0;
  for (const Task *task = state->tasks; task < state->tasks + state->task_count; task++)
    if (task->sleep && (!elapsed || task->sleep + task->slack < elapsed))
      elapsed = task->sleep + task->slack;
  for (Task *task = state->tasks; task < state->tasks + state->task_count; task++) {
    if (task->sleep > elapsed)
      task->sleep -= elapsed;
    else
      task->sleep = task->slack = 0;
    if (task->due)
      task->due = task->due > elapsed ? task->due - elapsed : 1;
  }
  state->clock += elapsed;
  return elapsed > 0;
}

static bool is_at_await(const Machine *machine) {
  return machine->task->status == SUSPENDED && current(machine)->kind == AWAIT;
}

int machine_awaited(Machine *machine, Value futures[MAX_AWAITED]) {
  if (is_at_await(machine))
    return guard_futures(machine, current(machine)->args[0], futures);
  futures[0] = machine->task->future;
  return futures[0] != 0;
}

bool machine_guard_is_false(Machine *machine) {
  const Node *condition =
      is_at_await(machine) ? find_guard(current(machine)->args[0], HOLDS) : NULL;
  bool is_false = condition && !evaluate(machine, condition->args[0]) && !machine->thrown;
  machine->thrown = 0;
  return is_false;
}

void machine_start(const Model *model, Value input, State *state) {
  *state = (State){.object_count = 1, .task_count = 1};
  state->tasks[0] = (Task){.name = MAIN_NAME, .depth = 1};
  state->tasks[0].frames[0] = frame_for(model->main, 0, (const Value[VAR_I]){input});
}
