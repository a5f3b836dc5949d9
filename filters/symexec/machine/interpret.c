/* The loop over bytecode: frames, control, exceptions and data. */
#include "filters/symexec/data/types.h"
#include "filters/symexec/machine/internal.h"
enum { MAX_STACK = 1 << 22, WATCH_EVERY = 1 << 10 };

void interpret_enter(Machine *machine, const Routine *routine, Value this) {
  if (machine->stack.count > MAX_STACK)
    machine_abandon(machine, OUTCOME_BOUND, "a recursion fills the stack");
  if (machine->bases.count)
    machine_frame(machine)[SLOT_PC] = value_small(machine->pc);
  machine->base = machine->stack.count;
  machine->pc = routine->entry;
  VECTOR_PUSH(machine->bases, machine->base);
  VECTOR_RESIZE(machine->stack, machine->base + routine->size);
  memset(machine_frame(machine), 0, (size_t)routine->size * sizeof(Value));
  machine_frame(machine)[SLOT_THIS] = this;
}

void interpret_leave(Machine *machine) {
  machine->stack.count = machine->base;
  if (--machine->bases.count) {
    machine->base = machine->bases.items[machine->bases.count - 1];
    machine->pc = value_index(machine_frame(machine)[SLOT_PC]);
  }
}

Flow interpret_give(Machine *machine, const Bytecode *code, Value result) {
  if (code->to != NO_INDEX)
    machine_frame(machine)[code->to] = result;
  return FLOW_NEXT;
}

Flow interpret_throw(Machine *machine, Value exception) {
  machine->exception = exception;
  return FLOW_THROW;
}

static Value first_operand(const Machine *machine, const Bytecode *code) {
  return machine_operand(machine, code->args[0]);
}

static Flow make(Machine *machine, const Bytecode *code) {
  Value parts[code->arg_count + 1];
  for (int i = 0; i < code->arg_count; i++)
    if (!(parts[i] = machine_operand(machine, code->args[i])))
      machine_ill_typed(machine);
  Value data = value_data(code->source->constructor->index, parts, code->arg_count);
  if (value_oversized(data))
    machine_abandon(machine, OUTCOME_BOUND, "a value grows past the largest size");
  machine->fuel -= 4;
  return interpret_give(machine, code, data);
}

static Flow inspect(Machine *machine, const Bytecode *code) {
  Value data = lazy_force(machine, first_operand(machine, code));
  bool fits = value_constructor(data) == code->source->constructor->index;
  if (code->op == OP_IS)
    return interpret_give(machine, code, value_bool(fits));
  if (!fits)
    machine_ill_typed(machine);
  return interpret_give(machine, code, value_term(data)->parts[code->source->index]);
}

static Flow apply(Machine *machine, const Bytecode *code) {
  int caller = machine->base;
  interpret_enter(machine, code->callee, VALUE_NULL);
  for (int i = 0; i < code->arg_count; i++)
    machine_frame(machine)[SLOT_VARIABLES + i] =
        operand_value(&machine->stack.items[caller], code->args[i]);
  return FLOW_JUMP;
}

/* An object of the environment may have further interfaces of the environment's. */
static Value implements(Machine *machine, const Bytecode *code) {
  const Interface *interface = code->source->interface;
  Value value = lazy_force(machine, first_operand(machine, code));
  if (value_tag(value) != TAG_OBJECT)
    return VALUE_FALSE;
  if (!machine->world)
    machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
  const Object *object = &machine->world->objects.items[value_index(value)];
  if (object->class)
    return value_bool(class_implements(object->class, interface));
  return object->interface == interface || interface->class_count
             ? value_bool(object->interface == interface)
             : lazy_input(machine, type_plain(TYPE_BOOL));
}

static Flow jump(Machine *machine, const Bytecode *code) {
  if (code->op == OP_BRANCH) {
    Value condition = lazy_force(machine, first_operand(machine, code));
    if (condition == VALUE_TRUE)
      return FLOW_NEXT;
    if (condition != VALUE_FALSE)
      machine_ill_typed(machine);
  }
  machine->looped |= code->target <= machine->pc && !routine_is_pure(code->routine);
  machine->pc = code->target;
  return FLOW_JUMP;
}

static Flow run_instruction(Machine *machine, const Bytecode *code) {
  switch (code->op) {
  case OP_MOVE:
    return interpret_give(machine, code, first_operand(machine, code));
  case OP_CONST:
    return interpret_give(machine, code, code->extra);
  case OP_LOAD:
    return interpret_give(
        machine, code,
        object_values(machine->world, machine_this(machine))[OBJECT_FIELDS + code->source->index]);
  case OP_STORE:
    actor_set_field(machine, machine_this(machine), code->source->index,
                    first_operand(machine, code));
    machine_record(machine, EVENT_STORE, machine_this(machine), VALUE_NONE);
    return FLOW_NEXT;
  case OP_PRIM:
    return primitive_run(machine, code);
  case OP_MAKE:
    return make(machine, code);
  case OP_IS:
  case OP_PART:
    return inspect(machine, code);
  case OP_APPLY:
    return apply(machine, code);
  case OP_IMPLEMENTS:
    return interpret_give(machine, code, implements(machine, code));
  case OP_UNKNOWN:
    return interpret_give(machine, code, lazy_input(machine, code->type));
  case OP_UNSUPPORTED:
    machine_abandon(machine, OUTCOME_GAP, code->source->text);
  case OP_NEW:
    return actor_new(machine, code);
  case OP_ASYNC:
  case OP_CALL:
    return actor_call(machine, code);
  case OP_GET:
    return actor_get(machine, code, first_operand(machine, code));
  case OP_AWAIT:
    return actor_await(machine, code);
  case OP_DELAY:
    return actor_delay(machine, code);
  case OP_JUMP:
  case OP_BRANCH:
    return jump(machine, code);
  case OP_RETURN:
    return FLOW_RETURN;
  case OP_THROW:
    return interpret_throw(machine, first_operand(machine, code));
  case OP_CATCH:
    return interpret_give(machine, code, machine->exception ? machine->exception : VALUE_NULL);
  case OP_DIE:
    return actor_die(machine, first_operand(machine, code));
  }
  return FLOW_NEXT;
}

/* What a frame gives its caller. An `init` gives its object, which is then ready for use. */
static Value finish(Machine *machine, const Bytecode *code) {
  if (code->routine->code->kind == CODE_INIT) {
    machine->world->objects.items[machine_this(machine)].initialising = false;
    return machine->bases.count > 1 ? value_object(machine_this(machine)) : VALUE_UNIT;
  }
  return code->routine->result_needed || machine->script ? first_operand(machine, code)
                                                         : VALUE_UNIT;
}

/* The calls that were queued end like those that come later. If the cog was held all along, none of
   them was ready, so this death upsets no reduction. */
static void fail_init(Machine *machine, const Routine *init) {
  unsigned seen = machine->seen;
  actor_kill(machine, machine_this(machine), machine_exception(machine, ROLE_OBJECT_DEAD));
  if (!(init->effects & EFFECT_RELEASE))
    machine->seen = seen;
}

/* Leaves the frame, by a return or by an exception that it does not catch. */
static void unwind(Machine *machine, Flow flow, Value *result) {
  const Bytecode *code = &machine->plan->codes[machine->pc];
  if (flow == FLOW_RETURN)
    *result = finish(machine, code);
  else if (code->routine->code->kind == CODE_INIT)
    fail_init(machine, code->routine);
  if (machine->bases.count == 1 && !routine_is_pure(code->routine))
    machine_record(machine, EVENT_END, flow == FLOW_RETURN ? END_RETURN : END_THROW, VALUE_NONE);
  interpret_leave(machine);
}

static void burn_fuel(Machine *machine) {
  if (--machine->fuel < 0)
    machine_abandon(machine, OUTCOME_BOUND,
                    machine->rules.depth ? NULL : "a step runs 20 million instructions");
  if (machine->fuel % WATCH_EVERY == 0 && machine->world)
    machine_check_time(machine);
}

Flow interpret(Machine *machine, Flow flow, int floor, Value *result) {
  const Bytecode *codes = machine->plan->codes;
  while (flow != FLOW_REST) {
    if (flow == FLOW_THROW && codes[machine->pc].handler != NO_INDEX) {
      machine->pc = codes[machine->pc].handler;
    } else if (flow == FLOW_THROW || flow == FLOW_RETURN) {
      unwind(machine, flow, result);
      if (machine->bases.count == floor)
        break;
      flow = flow == FLOW_RETURN ? interpret_give(machine, &codes[machine->pc], *result) : flow;
      continue;
    }
    machine->pc += flow == FLOW_NEXT;
    burn_fuel(machine);
    const Bytecode *code = &codes[machine->pc];
    flow = code->skip && !machine->script ? FLOW_NEXT : run_instruction(machine, code);
  }
  return flow;
}

Value interpret_pure(Machine *machine, const Routine *routine, Value this, const Value *args) {
  int floor = machine->bases.count;
  interpret_enter(machine, routine, this);
  for (int i = 0; i < routine->code->parameter_count; i++)
    machine_frame(machine)[SLOT_VARIABLES + i] = args[i];
  Value result = VALUE_NONE;
  if (interpret(machine, FLOW_JUMP, floor, &result) == FLOW_THROW)
    return VALUE_NONE;
  if (!result)
    machine_ill_typed(machine);
  return result;
}
