/* A constant is an Operand. Any other kind of Operand stands for a value that is not known. */
#include "filters/cycles/guard.h"

enum { MAX_DIGITS = 18 };

static const Operand not_known = {.kind = OPERAND_NONE};

static bool is_constant(Operand value) {
  if (value.kind == OPERAND_INTEGER)
    return strlen(value.digits) <= MAX_DIGITS;
  return value.kind == OPERAND_NULL || value.kind == OPERAND_TRUE || value.kind == OPERAND_FALSE;
}

static Operand truth(bool holds) {
  return (Operand){.kind = holds ? OPERAND_TRUE : OPERAND_FALSE};
}

/* For two constants of one type. */
static int compare(Operand a, Operand b) {
  if (a.kind != OPERAND_INTEGER || b.kind != OPERAND_INTEGER)
    return a.kind != b.kind;
  long long x = strtoll(a.digits, NULL, 10);
  long long y = strtoll(b.digits, NULL, 10);
  return (x > y) - (x < y);
}

/* Whether init is sure to go on to its next instruction, with the object still unseen by others. */
static bool is_private(Flow *flow, const Instruction *step) {
  for (int i = 0; i < step->arg_count; i++)
    if (step->args[i].kind == OPERAND_THIS)
      return false;
  if (step->op == OP_NEW)
    return !step->local;
  return step->site == NO_INDEX && step->op != OP_BRANCH && step->op != OP_JUMP &&
         step->op != OP_RETURN && !(flow_effects(flow, step) & EFFECT_THROWS);
}

/* What the field holds when it is first read, or when others can first see the object. */
static Operand first_value(Flow *flow, const Class *class, int field) {
  Operand value = {.kind = field < class->parameter_count ? OPERAND_NONE : OPERAND_NULL};
  for (int i = 0; class->init && i < class->init->instruction_count; i++) {
    const Instruction *step = &class->init->instructions[i];
    if (!is_private(flow, step) || (step->op == OP_LOAD && step->index == field))
      break;
    if (step->op == OP_STORE && step->index == field)
      value = step->args[0];
  }
  TypeKind kind = class->fields[field].type->kind;
  bool unset =
      value.kind == OPERAND_NULL && kind != TYPE_OBJECT && kind != TYPE_FUTURE && kind != TYPE_ANY;
  return unset ? not_known : value;
}

bool guard_starts_null(Flow *flow, const Class *class, int field) {
  return first_value(flow, class, field).kind == OPERAND_NULL;
}

bool guard_store_changes(Flow *flow, const Instruction *store) {
  Operand first = first_value(flow, store->code->class, store->index);
  return !is_constant(first) || !is_constant(store->args[0]) || compare(first, store->args[0]) != 0;
}

static Operand apply_primitive(Primitive primitive, Operand a, Operand b) {
  if (!is_constant(a) || !is_constant(b))
    return not_known;
  int order = compare(a, b);
  if (primitive == PRIM_NOT)
    return truth(a.kind == OPERAND_FALSE);
  if (primitive == PRIM_EQ || primitive == PRIM_NE)
    return truth((order == 0) == (primitive == PRIM_EQ));
  if (a.kind != OPERAND_INTEGER || b.kind != OPERAND_INTEGER)
    return not_known;
  if (primitive == PRIM_LT || primitive == PRIM_GE)
    return truth((order < 0) == (primitive == PRIM_LT));
  if (primitive == PRIM_GT || primitive == PRIM_LE)
    return truth((order > 0) == (primitive == PRIM_GT));
  return not_known;
}

static Operand operand_value(const Operand *variables, const Instruction *step, int index) {
  if (!step->arg_count)
    return not_known;
  Operand operand = step->args[index];
  return operand.kind == OPERAND_VARIABLE ? variables[operand.index] : operand;
}

static Operand run_query(Flow *flow, const Code *query, Operand *variables, bool *watched) {
  int at = 0;
  for (int steps = 0; steps < query->instruction_count; steps++) {
    const Instruction *step = &query->instructions[at++];
    Operand first = operand_value(variables, step, 0);
    Operand result = step->op == OP_MOVE ? first : not_known;
    if (flow_effects(flow, step) & EFFECT_THROWS || (step->op == OP_BRANCH && !is_constant(first)))
      break;
    if (step->op == OP_RETURN)
      return first;
    if (step->op == OP_JUMP || (step->op == OP_BRANCH && first.kind == OPERAND_FALSE)) {
      at = step->target;
    } else if (step->op == OP_LOAD) {
      result = first_value(flow, query->class, step->index);
      watched[step->index] = is_constant(result);
    } else if (step->op == OP_PRIM) {
      Operand last = operand_value(variables, step, step->arg_count - 1);
      result = apply_primitive(step->primitive, first, last);
    }
    if (step->to != NO_INDEX)
      variables[step->to] = result;
  }
  return not_known;
}

bool guard_starts_false(Flow *flow, const Code *query, bool *watched) {
  Operand *variables = memory_zeroed((size_t)query->variable_count + 1, sizeof *variables);
  bool starts_false = run_query(flow, query, variables, watched).kind == OPERAND_FALSE;
  free(variables);
  return starts_false;
}
