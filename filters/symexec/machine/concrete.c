#include "filters/symexec/machine/concrete.h"

#include "filters/symexec/data/operation.h"
#include "filters/symexec/data/types.h"
#include "filters/symexec/machine/internal.h"

enum { MAX_PLAIN_DEPTH = 12, COMPLETION_FUEL = 1000000 };

static Value plain_within(const Type *type, int depth) {
  static const Value plain[TYPE_PARAMETER + 1] = {
      [TYPE_UNIT] = VALUE_UNIT,  [TYPE_BOOL] = VALUE_FALSE, [TYPE_INT] = VALUE_ZERO,
      [TYPE_RAT] = VALUE_ZERO,   [TYPE_ANY] = VALUE_UNIT,   [TYPE_FUTURE] = VALUE_NULL,
      [TYPE_OBJECT] = VALUE_NULL};
  if (type->kind == TYPE_FLOAT || type->kind == TYPE_STRING)
    return type->kind == TYPE_FLOAT ? value_float(0) : value_string("");
  for (int i = 0; depth && type->data && i < type->data->constructor_count; i++) {
    const Constructor *constructor = &type->data->constructors[i];
    Value parts[constructor->part_count + 1];
    int count = 0;
    while (count < constructor->part_count &&
           (parts[count] = plain_within(type_intern(constructor->parts[count], type), depth - 1)))
      count++;
    if (count == constructor->part_count)
      return value_data(constructor->index, parts, count);
  }
  return type->data && !type->data->constructor_count ? VALUE_NULL : plain[type->kind];
}

Value concrete_plainest(const Type *type) {
  Value value = VALUE_NONE;
  for (int depth = 1; !value && depth <= MAX_PLAIN_DEPTH; depth++)
    value = plain_within(type, depth);
  return value;
}

static void bind_all(Machine *machine) {
  World *world = machine->world;
  while (world->path.count) {
    if (solver_solve(&machine->solver, &world->path, world->path.items[0]) != ANSWER_YES)
      machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
    const Problem *problem = &machine->solver.problem;
    for (int i = 0; i < problem->model.count; i++)
      lazy_bind(machine, problem->model.items[i].symbol, problem->model.items[i].value);
  }
  for (int i = 0; i < world->symbols.count; i++) {
    Symbol symbol = world->symbols.items[i];
    Value self = value_symbol(i, type_sort(symbol.type));
    Value value = symbol.binding    ? symbol.binding
                  : symbol.not_null ? lazy_force(machine, self)
                                    : concrete_plainest(symbol.type);
    if (!value)
      machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
    world->symbols.items[i].binding = value;
  }
}

/* Does work that may be abandoned, outside a step. */
static bool run_guarded(Machine *machine, World *world, void (*work)(Machine *)) {
  machine_first_choices(machine);
  machine->world = world;
  machine->task = MOVE_START;
  machine->fuel = COMPLETION_FUEL;
  machine->stack.count = machine->bases.count = 0;
  if (_setjmp(machine->exit))
    return false;
  work(machine);
  return true;
}

bool concrete_solve(Machine *machine, World *world) {
  return run_guarded(machine, world, bind_all);
}

void concrete_start_main(const Plan *plan, World *world) {
  int object = world_add_object(world, NULL, NO_INDEX);
  int task = world_add_task(world, plan_routine(plan, plan->program->main), object);
  world->tasks.items[task].label = LABEL_MAIN;
}

static int add_member(World *world, Member member) {
  VECTOR_PUSH(world->setup, member);
  return world->setup.count - 1;
}

int concrete_add_object(World *world, const Class *class, const Interface *interface, int cog) {
  int object = world_add_object(world, class, cog);
  world->objects.items[object].interface = interface;
  return add_member(world, (Member){.who = value_object(object)});
}

int concrete_add_task(const Plan *plan, World *world, const Code *method, int object) {
  int task = world_add_task(world, plan_routine(plan, method), object);
  return add_member(world,
                    (Member){.who = value_future(task), .type = method->result, .method = method});
}

int concrete_add_future(World *world, const Type *type, bool thrown) {
  int future = world_add_future(world, thrown ? TASK_THREW : TASK_RETURNED, VALUE_UNIT);
  return add_member(world, (Member){.who = value_future(future), .type = type});
}

void concrete_set_values(World *world, int member, const Value *values, int count) {
  Member *it = &world->setup.items[member];
  int index = value_index(it->who);
  Value *place = !it->type    ? object_values(world, index) + OBJECT_FIELDS
                 : it->method ? task_frame(world, index) + SLOT_VARIABLES
                              : task_values(world, index) + TASK_RESULT;
  it->first = world->origins.count;
  it->count = count;
  for (int i = 0; i < count; i++) {
    place[i] = values[i];
    VECTOR_PUSH(world->origins, values[i]);
  }
}

bool concrete_can_join(const Plan *plan, const Class *class) {
  for (int i = 0; class->init && i < class->init->instruction_count; i++) {
    const Bytecode *code = &plan->codes[plan_routine(plan, class->init)->entry + i];
    if (code->op == OP_CALL || bytecode_effects(plan, code))
      return false;
  }
  return true;
}

static int start_object(Machine *machine, int index) {
  Object *object = &machine->world->objects.items[index];
  const Routine *scheduler = object->class ? machine->plan->schedulers[object->class->index] : NULL;
  if (scheduler && object->cog == index) {
    object->scheduler = scheduler->code->index;
    machine->seen |= SEEN_SCHEDULER;
  }
  if (!object->class || !machine->rules.constructed)
    return NO_INDEX;
  if (object->cog == index)
    return actor_start(machine, index);
  /* Its cog may be held already, so its `init` is no task. */
  if (object->class->init)
    interpret_pure(machine, plan_routine(machine->plan, object->class->init), value_object(index),
                   (Value[]){VALUE_NONE});
  return NO_INDEX;
}

void concrete_start_member(Machine *machine, int member) {
  World *world = machine->world;
  Value who = world->setup.items[member].who;
  int task =
      value_tag(who) == TAG_FUTURE ? value_index(who) : start_object(machine, value_index(who));
  if (task != NO_INDEX)
    world->tasks.items[task].label = hash_mix(LABEL_SETUP, (uint64_t)member + 1);
}

static void start_all(Machine *machine) {
  for (int i = 0; i < machine->world->setup.count; i++)
    concrete_start_member(machine, i);
}

bool concrete_start_members(Machine *machine, World *world) {
  Script none = {0}, *script = machine->script;
  machine->script = &none;
  bool started = run_guarded(machine, world, start_all);
  machine->script = script;
  VECTOR_FREE(none.events);
  return started;
}

typedef struct {
  const World *solved, *start;
} Transfer;

/* An unknown value only ever refers to members, and they keep their numbers. */
static Value transfer_reference(void *context, Value reference) {
  const Transfer *transfer = context;
  return transfer->start->setup.items[setup_number(transfer->solved, reference)].who;
}

static Value transfer_value(Transfer *transfer, Value value) {
  return value_rewrite(lazy_resolve(transfer->solved, value), HOLDS_ANY, transfer_reference,
                       transfer);
}

static void transfer_member(const Plan *plan, Transfer *transfer, World *start,
                            const Member *member) {
  const World *solved = transfer->solved;
  int index = value_index(member->who);
  if (member->method) {
    Value object = transfer_value(transfer, value_object(solved->tasks.items[index].object));
    concrete_add_task(plan, start, member->method, value_index(object));
  } else if (member->type) {
    concrete_add_future(start, member->type, solved->tasks.items[index].status == TASK_THREW);
  } else {
    const Object *object = &solved->objects.items[index];
    int cog = object->cog == index
                  ? NO_INDEX
                  : value_index(transfer_value(transfer, value_object(object->cog)));
    concrete_add_object(start, object->class, object->interface, cog);
  }
}

bool concrete_start(Machine *machine, const World *solved, World *start, InputVector *inputs) {
  Transfer transfer = {solved, start};

  world_clear(start, true);
  if (!machine->rules.context)
    concrete_start_main(machine->plan, start);
  for (int i = 0; i < solved->setup.count; i++)
    transfer_member(machine->plan, &transfer, start, &solved->setup.items[i]);
  for (int i = 0; i < solved->setup.count; i++) {
    const Member *member = &solved->setup.items[i];
    Value values[member->count + 1];
    for (int j = 0; j < member->count; j++)
      values[j] = transfer_value(&transfer, solved->origins.items[member->first + j]);
    concrete_set_values(start, i, values, member->count);
  }
  inputs->count = 0;
  for (int i = 0; i < solved->inputs.count; i++) {
    Input input = solved->inputs.items[i];
    input.value = transfer_value(&transfer, input.value);
    VECTOR_PUSH(*inputs, input);
  }
  return concrete_start_members(machine, start);
}
