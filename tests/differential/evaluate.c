#include "tests/differential/evaluate.h"

enum { MAX_NUMBER = 30000 };

Value *variable_place(Machine *machine, int variable) {
  Frame *frame = task_frame(machine->task);
  if (variable < FIRST_FIELD)
    return &frame->locals[variable];
  return &machine->state->objects[frame->self].fields[variable - FIRST_FIELD];
}

Value raise_exception(Machine *machine, Exception exception) {
  if (!machine->thrown)
    machine->thrown = exception;
  return 0;
}

static Value bounded(Machine *machine, Value number) {
  if (abs(number) <= MAX_NUMBER)
    return number;
  machine->gave_up = true;
  return 0;
}

static int list_length(Value list) {
  return list ? 1 + list_length(list / LIST_BASE) : 0;
}

static Value list_head(Value list) {
  return list % LIST_BASE - 1;
}

static Value list_insert(Machine *machine, Value list, int index, Value object) {
  if (list_length(list) == MAX_LIST_LENGTH) {
    machine->gave_up = true;
    return 0;
  }
  if (index == 0)
    return list * LIST_BASE + object + 1;
  return list_insert(machine, list / LIST_BASE, index - 1, object) * LIST_BASE + list % LIST_BASE;
}

static bool list_has(Value list, Value object) {
  return list && (list_head(list) == object || list_has(list / LIST_BASE, object));
}

static Value apply_to_data(Machine *machine, Kind kind, Value a, Value b) {
  switch (kind) {
  case PREPEND:
    return list_insert(machine, b, 0, a);
  case APPEND:
    return list_insert(machine, a, list_length(a), b);
  case REST:
    return a / LIST_BASE;
  case LENGTH:
    return list_length(a);
  case FIRST:
    return a ? list_head(a) : b;
  case HEAD:
    return a ? list_head(a) : raise_exception(machine, OTHER_EXCEPTION);
  case MEMBER:
    return list_has(a, b);
  case BOX_INT:
    return a * BOX_TAGS + TAG_NUM;
  case BOX_OBJECT:
    return a * BOX_TAGS + TAG_REF;
  case BOX_FUTURE:
    return a * BOX_TAGS + TAG_LATER;
  case UNBOX_INT:
    return box_tag(a) == TAG_NUM ? box_content(a) : 0;
  case UNBOX_OBJECT:
    return box_tag(a) == TAG_REF ? box_content(a) : raise_exception(machine, OTHER_EXCEPTION);
  case UNBOX_FUTURE:
    return box_tag(a) == TAG_LATER ? box_content(a) : b;
  default:
    fail_internal("no expression has kind %d", kind);
  }
}

static Value apply(Machine *machine, const Node *node, const Value *args) {
  Value a = args[0];
  Value b = args[1];
  switch (node->kind) {
  case NUMBER:
  case TRUTH:
    return node->number;
  case VARIABLE:
    return *variable_place(machine, node->number);
  case IMPLEMENTS:
    return a && machine->state->objects[a].class == node->number;
  case NOTHING:
  case EMPTY_BOX:
    return 0;
  case THIS:
    return task_frame(machine->task)->self;
  case MY_FUTURE:
    return machine->task->name;
  case NOW:
    return machine->state->clock;
  case TIME_LEFT:
    return machine->task->due ? machine->task->due - 1 : NO_DEADLINE;
  case ADD:
    return bounded(machine, a + b);
  case SUBTRACT:
    return bounded(machine, a - b);
  case MULTIPLY:
    return bounded(machine, a * b);
  case SQUARE:
    return bounded(machine, a * a);
  case DIVIDE:
    return b ? a / b : raise_exception(machine, DIVISION_BY_ZERO);
  case REMAINDER:
    return b ? a % b : raise_exception(machine, DIVISION_BY_ZERO);
  case WRAP:
    return a % 3;
  case LESS:
  case OLDER:
    return a < b;
  case SAME_INT:
  case SAME_OBJECT:
  case SAME_FUTURE:
  case SAME_DESTINY:
  case SAME_BOX:
    return a == b;
  case IS_NULL:
  case NOT:
    return !a;
  case WHEN_OBJECT:
    return a ? b : args[2];
  default:
    return apply_to_data(machine, node->kind, a, b);
  }
}

Value evaluate(Machine *machine, const Node *expression) {
  Node *const *args = expression->args;
  if (expression->kind == AND)
    return evaluate(machine, args[0]) && evaluate(machine, args[1]);
  if (expression->kind == OR)
    return evaluate(machine, args[0]) || evaluate(machine, args[1]);
  if (expression->kind == WHEN_INT)
    return evaluate(machine, args[evaluate(machine, args[0]) ? 1 : 2]);
  Value values[MAX_ARGS] = {0};
  for (int i = 0; i < MAX_ARGS && args[i]; i++)
    values[i] = evaluate(machine, args[i]);
  return apply(machine, expression, values);
}
