/* The setup of a run: main, or the objects and tasks of a context, and then whatever an unknown
   reference turns out to be. */
#include "filters/symexec/data/types.h"
#include "filters/symexec/machine/concrete.h"
#include "filters/symexec/machine/internal.h"

int setup_number(const World *world, Value who) {
  for (int i = 0; i < world->setup.count; i++)
    if (world->setup.items[i].who == who)
      return i;
  return NO_INDEX;
}

static int add_member(Machine *machine, Value who, const Type *type, const Code *method) {
  World *world = machine->world;
  if (world->setup.count == MAX_MEMBERS)
    machine_abandon(machine, machine->task == MOVE_START ? OUTCOME_GAP : OUTCOME_BOUND,
                    "a start with more than 64 objects, tasks and futures");
  VECTOR_PUSH(world->setup,
              (Member){.who = who, .type = type, .method = method, .first = world->origins.count});
  return world->setup.count - 1;
}

/* An unknown initial value of the last member. */
static Value add_origin(Machine *machine, const Type *type) {
  World *world = machine->world;
  Value value = lazy_fresh(machine, type_intern(type, NULL), world->setup.count - 1);
  if (world->recorded) {
    VECTOR_PUSH(world->origins, value);
    world->setup.items[world->setup.count - 1].count++;
  }
  return value;
}

static const Object *member_object(const World *world, int member) {
  Value who = world->setup.items[member].who;
  return value_tag(who) == TAG_OBJECT ? &world->objects.items[value_index(who)] : NULL;
}

static bool may_join(const Machine *machine, int cog, const Class *class) {
  for (int i = 0; i < machine->world->setup.count; i++) {
    const Object *other = member_object(machine->world, i);
    if (other && other->cog == cog &&
        (!other->class ||
         (machine->rules.constructed && !concrete_can_join(machine->plan, other->class)) ||
         !sharing_possible(machine->plan->sharing, class, other->class)))
      return false;
  }
  return true;
}

static int choose_cog(Machine *machine, const Class *class) {
  const World *world = machine->world;
  int cogs[MAX_MEMBERS + 1] = {NO_INDEX}, count = 1;
  bool can_join = !machine->rules.constructed || concrete_can_join(machine->plan, class);
  for (int i = 0; can_join && i < world->setup.count; i++) {
    const Object *object = member_object(world, i);
    if (object && value_object(object->cog) == world->setup.items[i].who &&
        may_join(machine, object->cog, class))
      cogs[count++] = object->cog;
  }
  return cogs[choice_make(machine, count)];
}

static int add_object(Machine *machine, const Class *class) {
  World *world = machine->world;
  int object = world_add_object(world, class, choose_cog(machine, class));
  int member = add_member(machine, value_object(object), NULL, NULL);
  bool constructed = machine->rules.constructed;
  for (int i = 0; i < (constructed ? class->parameter_count : class->field_count); i++)
    actor_set_field(machine, object, i, add_origin(machine, class->fields[i].type));
  concrete_start_member(machine, member);
  return object;
}

static void add_task(Machine *machine, const Code *method, int object) {
  World *world = machine->world;
  const Routine *routine = plan_routine(machine->plan, method);
  int task = world_add_task(world, routine, object);
  int member = add_member(machine, value_future(task), type_intern(method->result, NULL), method);
  concrete_start_member(machine, member);
  for (int i = 0; i < method->parameter_count; i++) {
    Value argument = add_origin(machine, method->variables[i].type);
    task_frame(world, task)[SLOT_VARIABLES + i] = argument;
  }
  actor_forget(machine, task_frame(world, task), routine,
               machine->plan->codes[routine->entry].live);
}

static bool init_sends(const Class *class, const Code *method) {
  for (int i = 0; class->init && i < class->init->instruction_count; i++) {
    const Instruction *call = &class->init->instructions[i];
    if (call->op == OP_ASYNC && !call->interface && text_equal(call->text, method->name))
      return true;
  }
  return false;
}

/* A constructed object sends itself `run`, which stands for that of the context. A caller can send
   more only if an interface declares it. */
static bool location_sends_itself(const Location *location, int task) {
  const Code *method = location->tasks[task];
  for (int i = 0; method->callable && i < task; i++)
    if (location->tasks[i] == method)
      return false;
  return text_equal(method->name, "run") && init_sends(location->class, method);
}

bool machine_can_be_called(const Context *context) {
  for (int i = 0; i < context->location_count; i++)
    for (int j = 0; j < context->locations[i].task_count; j++)
      if (!context->locations[i].tasks[j]->callable &&
          !location_sends_itself(&context->locations[i], j))
        return false;
  return true;
}

static void add_location(Machine *machine, const Location *location) {
  int object = add_object(machine, location->class);
  for (int i = 0; i < location->task_count; i++)
    if (!machine->rules.constructed || !location_sends_itself(location, i))
      add_task(machine, location->tasks[i], object);
}

void setup_start(Machine *machine) {
  const Context *context = machine->rules.context;
  for (int i = 0; context && i < context->location_count; i++)
    add_location(machine, &context->locations[i]);
  if (!context)
    concrete_start_main(machine->plan, machine->world);
}

static bool needs(const World *world, int member, int other) {
  Bits reached = bits_folded(member), followed = 0;
  while (reached != followed) {
    int next = __builtin_ctzll(reached & ~followed);
    followed |= bits_folded(next);
    reached |= world->setup.items[next].needs;
  }
  return reached & bits_folded(other);
}

/* Whether what the owner refers to must have been made before it: the arguments of a `new`, the
   futures among those of a call. Unknown fields may hold anything. */
static bool comes_after(const Machine *machine, int owner, const Type *type) {
  return owner != NO_INDEX &&
         (machine->rules.constructed ||
          (type->kind == TYPE_FUTURE && !member_object(machine->world, owner)));
}

static bool may_refer(const Machine *machine, const Symbol *symbol, int member) {
  return !comes_after(machine, symbol->owner, symbol->type) ||
         !needs(machine->world, member, symbol->owner);
}

static Value refer(Machine *machine, const Symbol *symbol, int member) {
  if (comes_after(machine, symbol->owner, symbol->type))
    machine->world->setup.items[symbol->owner].needs |= bits_folded(member);
  return machine->world->setup.items[member].who;
}

/* From main, only the environment makes unknown references, and it hands out its own objects. */
static int fresh_classes(Machine *machine, const Interface *interface, const Class **classes) {
  int count = 0;
  for (int i = 0; i < interface->class_count; i++)
    if (!interface->classes[i]->foreign)
      classes[count++] = interface->classes[i];
  if (count && !machine->rules.context) {
    machine_remark(machine, "an unknown reference that may be an object of the model");
    count = 0;
  }
  if (!count || count < interface->class_count)
    classes[count++] = NULL;
  return count;
}

static void add_environment(Machine *machine, const Interface *interface) {
  int object = world_add_object(machine->world, NULL, NO_INDEX);
  machine->world->objects.items[object].interface = interface;
  add_member(machine, value_object(object), NULL, NULL);
}

Value setup_choose_host(Machine *machine, const Interface *interface) {
  const World *world = machine->world;
  for (int i = 0; i < world->setup.count; i++)
    if (member_object(world, i) && member_object(world, i)->interface == interface)
      return world->setup.items[i].who;
  if (machine->script) /* the search did not need one */
    return VALUE_NULL;
  add_environment(machine, interface);
  return world->setup.items[world->setup.count - 1].who;
}

Value setup_choose_object(Machine *machine, const Symbol *symbol) {
  World *world = machine->world;
  const Interface *interface = symbol->type->interface;
  int members[MAX_MEMBERS], count = 0;
  for (int i = 0; i < world->setup.count; i++) {
    const Object *object = member_object(world, i);
    if (object && may_refer(machine, symbol, i) &&
        (object->class ? class_implements(object->class, interface)
                       : object->interface == interface))
      members[count++] = i;
  }
  const Class *classes[interface->class_count + 1];
  int choice = choice_make(machine, count + fresh_classes(machine, interface, classes));
  if (choice < count)
    return refer(machine, symbol, members[choice]);
  if (machine->rules.depth && ++world->fresh_objects > machine->rules.depth)
    machine_abandon(machine, OUTCOME_BOUND, NULL);
  if (classes[choice - count]) {
    add_object(machine, classes[choice - count]);
  } else {
    add_environment(machine, interface);
  }
  return refer(machine, symbol, world->setup.count - 1);
}

Value setup_choose_future(Machine *machine, const Symbol *symbol) {
  World *world = machine->world;
  const Type *type = symbol->type->arguments[0];
  /* Objects are constructed before any call is sent. */
  bool early = machine->rules.constructed && symbol->owner != NO_INDEX &&
               member_object(world, symbol->owner);
  int members[MAX_MEMBERS], count = 0;
  for (int i = 0; !early && i < world->setup.count; i++)
    if (!member_object(world, i) && type_fits(world->setup.items[i].type, type) &&
        may_refer(machine, symbol, i))
      members[count++] = i;
  int choice = choice_make(machine, count + 2);
  if (choice && choice <= count)
    return refer(machine, symbol, members[choice - 1]);
  int future = world_add_future(world, choice ? TASK_THREW : TASK_RETURNED, VALUE_UNIT);
  int member = add_member(machine, value_future(future), type, NULL);
  const Data *exceptions = machine->plan->program->roles[ROLE_NULL_POINTER]->data;
  Value result = add_origin(machine, choice ? &(Type){TYPE_DATA, .data = exceptions} : type);
  task_values(world, future)[TASK_RESULT] = result;
  return refer(machine, symbol, member);
}
