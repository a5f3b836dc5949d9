/* The primitives that need the machine: they compare, fork, throw, or read the state. */
#include "filters/symexec/data/number.h"
#include "filters/symexec/data/operation.h"
#include "filters/symexec/data/types.h"
#include "filters/symexec/machine/internal.h"
#include "filters/symexec/machine/print.h"

/* Up to this many results of `random` are tried one by one, which keeps the run concrete. */
enum { MAX_ENUMERATED = 8 };

static bool is_scalar(Value value) {
  return value_sort(value) != SORT_OTHER;
}

static bool are_comparable(Value a, Value b) {
  return value_sort(a) == value_sort(b) || (value_sort(a) <= SORT_RAT && value_sort(b) <= SORT_RAT);
}

bool primitive_equal(Machine *machine, Value a, Value b) {
  if (!a || !b)
    machine_ill_typed(machine);
  if (is_scalar(a) || is_scalar(b))
    return are_comparable(a, b) && choice_compare(machine, PRIM_EQ, a, b);
  if (a == b || !((value_holds(a) | value_holds(b)) & HOLDS_SYMBOL))
    return a == b;
  if (a == VALUE_NULL || b == VALUE_NULL)
    return lazy_is_null(machine, a == VALUE_NULL ? b : a);
  a = lazy_force(machine, a);
  b = lazy_force(machine, b);
  const Term *x = value_term(a), *y = value_term(b);
  if (a == b || !x || !y || x->index != y->index)
    return a == b;
  for (int i = 0; i < x->count; i++)
    if (!primitive_equal(machine, x->parts[i], y->parts[i]))
      return false;
  return true;
}

/* What was there at the start is older than all else, even if it was chosen later. */
static long birth(const World *world, Value reference) {
  int number = setup_number(world, reference);
  return number == NO_INDEX ? MAX_MEMBERS + (long)value_index(reference) : number;
}

static int order_references(Machine *machine, Value a, Value b) {
  if (!machine->world)
    machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
  machine->seen |= value_tag(a) == TAG_OBJECT ? SEEN_OBJECT_ORDER : SEEN_FUTURE_ORDER;
  return birth(machine->world, a) < birth(machine->world, b) ? -1 : 1;
}

static int order(Machine *machine, Value a, Value b) {
  if (a == b)
    return 0;
  if (is_scalar(a) || is_scalar(b))
    return choice_compare(machine, PRIM_LT, a, b) ? -1 : !choice_compare(machine, PRIM_EQ, a, b);
  a = lazy_force(machine, a);
  b = lazy_force(machine, b);
  if (a == b || value_tag(a) == TAG_ATOM || value_tag(b) == TAG_ATOM)
    return a == VALUE_NULL && b != a ? -1 : b == VALUE_NULL && b != a ? 1 : (a > b) - (a < b);
  if (value_tag(a) == value_tag(b) && (value_tag(a) == TAG_OBJECT || value_tag(a) == TAG_FUTURE))
    return order_references(machine, a, b);
  int i = value_constructor(a), j = value_constructor(b);
  if (i == NO_INDEX || j == NO_INDEX)
    machine_ill_typed(machine);
  const Constructor *const *constructors = machine->plan->program->constructors;
  int result = i == j ? 0 : strcmp(constructors[i]->name, constructors[j]->name);
  result = result ? result : i - j;
  for (int part = 0; !result && part < constructors[i]->part_count; part++)
    result = order(machine, value_term(a)->parts[part], value_term(b)->parts[part]);
  return result;
}

static bool compare(Machine *machine, Primitive comparison, Value a, Value b) {
  if (comparison <= PRIM_NE)
    return primitive_equal(machine, a, b) == (comparison == PRIM_EQ);
  if (comparison >= PRIM_GT)
    return compare(machine, comparison == PRIM_GT ? PRIM_LT : PRIM_LE, b, a);
  if (is_scalar(a))
    return choice_compare(machine, comparison, a, b);
  return order(machine, a, b) < (comparison == PRIM_LE);
}

static Value draw(Machine *machine, Value below) {
  if (value_sort(below) != SORT_INT)
    machine_ill_typed(machine);
  Value drawn = VALUE_ZERO;
  if (machine->script) {
    Value wanted = lazy_scripted(machine);
    if (value_sort(wanted) == SORT_INT && number_compare(wanted, VALUE_ZERO) >= 0 &&
        number_compare(wanted, below) < 0)
      drawn = wanted;
  } else if (value_tag(below) == TAG_INTEGER && value_as_small(below) <= MAX_ENUMERATED) {
    drawn =
        value_as_small(below) < 1 ? drawn : value_small(choice_make(machine, value_index(below)));
  } else if (choice_compare(machine, PRIM_LT, VALUE_ZERO, below)) {
    drawn = lazy_fresh(machine, type_plain(TYPE_INT), NO_INDEX);
    VECTOR_PUSH(machine->world->path, operation_binary(PRIM_LE, VALUE_ZERO, drawn));
    VECTOR_PUSH(machine->world->path,
                operation_binary(PRIM_LT, drawn, lazy_resolve(machine->world, below)));
  }
  lazy_record_input(machine, drawn);
  return drawn;
}

/* For a result that the solver cannot follow: any value will do, and the replay judges it. */
static Value approximate(Machine *machine, TypeKind kind) {
  if (!machine->world)
    machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
  return lazy_fresh(machine, type_plain(kind), NO_INDEX);
}

static Value show(Machine *machine, Value value) {
  value = lazy_force(machine, value);
  if (value_sort(value) == SORT_STRING || value_sort(value) == SORT_INT)
    return value_sort(value) == SORT_INT ? operation_apply(PRIM_SHOW, &value, 1) : value;
  if (value_holds(value) && !machine->script) {
    Tag tag = value_tag(value);
    Value start = value_string(tag == TAG_OBJECT ? "Object:" : tag == TAG_FUTURE ? "Fut:" : "");
    return operation_binary(PRIM_CONCAT, start, approximate(machine, TYPE_STRING));
  }
  Text text = {0};
  print_value(&text, machine->plan->program, value, NULL);
  Value string = value_string(text_string(&text));
  machine->fuel -= text.count;
  VECTOR_FREE(text);
  return string;
}

static Value calculate(Machine *machine, Primitive primitive, Value *operands, int count) {
  if (primitive == PRIM_FLOAT) /* the solver could not follow it further */
    operands[0] = choice_enumerate(machine, operands[0]);
  Value result = primitive == PRIM_SUBSTR ? spell_part(machine, operands) : VALUE_NONE;
  for (int i = 0; !result && primitive == PRIM_SUBSTR && i < count; i++)
    operands[i] = lazy_resolve(machine->world, operands[i]);
  result = result ? result : operation_apply(primitive, operands, count);
  if (result)
    return result;
  if (!(value_holds(operands[0]) | value_holds(operands[count - 1])))
    machine_ill_typed(machine);
  bool whole = primitive == PRIM_FLOOR || primitive == PRIM_CEIL || primitive == PRIM_NUMERATOR ||
               primitive == PRIM_DENOMINATOR;
  return approximate(machine, whole ? TYPE_INT : primitive == PRIM_RAT ? TYPE_RAT : TYPE_FLOAT);
}

static Value read_state(Machine *machine, Primitive primitive, Value operand) {
  World *world = machine->world;
  if (machine->task < 0)
    machine_ill_typed(machine);
  const Type *type = machine->plan->codes[machine->pc].type;
  Value *host = &object_values(world, task_cog(world, machine->task))[OBJECT_HOST];
  if (primitive == PRIM_HOST && !*host && type)
    return setup_choose_host(machine, type->interface);
  Value deadline = task_values(world, machine->task)[TASK_DEADLINE];
  if (primitive == PRIM_PLACE && machine_keeps(machine, EFFECT_HOST))
    *host = operand;
  return primitive == PRIM_NOW        ? world->clock
         : primitive == PRIM_DEADLINE ? (deadline ? deadline : value_small(-1))
         : primitive == PRIM_DESTINY  ? value_future(machine->task)
         : primitive == PRIM_HOST     ? (*host ? *host : VALUE_NULL)
                                      : VALUE_UNIT;
}

static Value evaluate(Machine *machine, Primitive primitive, Value *operands, int count) {
  if (primitive == PRIM_NOT)
    return value_bool(lazy_force(machine, operands[0]) == VALUE_FALSE);
  if (primitive >= PRIM_EQ && primitive <= PRIM_GE)
    return value_bool(compare(machine, primitive, operands[0], operands[1]));
  if (primitive >= PRIM_NOW)
    return read_state(machine, primitive, operands[0]);
  for (int i = 0; i < count; i++)
    if (!(operands[i] = lazy_resolve(machine->world, operands[i])))
      machine_ill_typed(machine);
  return primitive == PRIM_RANDOM ? draw(machine, operands[0])
         : primitive == PRIM_SHOW ? show(machine, operands[0])
                                  : calculate(machine, primitive, operands, count);
}

Flow primitive_run(Machine *machine, const Bytecode *code) {
  Primitive primitive = code->source->primitive;
  Value operands[3] = {0};
  for (int i = 0; i < code->arg_count; i++)
    operands[i] = machine_operand(machine, code->args[i]);
  if ((primitive == PRIM_DIV || primitive == PRIM_MOD) && value_sort(operands[1]) <= SORT_RAT &&
      choice_compare(machine, PRIM_EQ, operands[1], VALUE_ZERO))
    return interpret_throw(machine, machine_exception(machine, ROLE_DIVISION_BY_ZERO));
  Value result = evaluate(machine, primitive, operands, code->arg_count);
  const Term *term = value_term(result);
  if (term && value_oversized(result))
    machine_abandon(machine, OUTCOME_BOUND, "a value grows past the largest size");
  machine->fuel -= term ? 8 + term->count / 4 + term->size : 0;
  return interpret_give(machine, code, result);
}
