#include "filters/symexec/data/operation.h"

#include <math.h>

#include "filters/symexec/data/number.h"
#include "filters/symexec/data/string.h"

static bool is_symbolic(Value value) {
  return value_holds(value) & HOLDS_SYMBOL;
}
static bool is_exact(Value value) {
  return value_sort(value) <= SORT_RAT;
}

static Value make(Primitive primitive, Sort sort, Value a, Value b) {
  return value_compound(TERM_OPERATION, (int)primitive, sort, (Value[]){a, b}, b ? 2 : 1);
}

/* Splits `term + constant`, the form in which sums are kept. */
static Value split_offset(Value value, Value *offset) {
  const Term *term = value_term_of(value, TERM_OPERATION);
  bool has_offset = term && term->index == PRIM_ADD && number_is(term->parts[1]);
  *offset = has_offset ? term->parts[1] : VALUE_ZERO;
  return has_offset ? term->parts[0] : value;
}

static Sort common_sort(Value a, Value b) {
  return value_sort(a) == SORT_INT && value_sort(b) == SORT_INT ? SORT_INT : SORT_RAT;
}

static Value add_constant(Value term, Value constant) {
  Value offset = VALUE_ZERO;
  term = split_offset(term, &offset);
  offset = number_apply(PRIM_ADD, offset, constant);
  return offset == VALUE_ZERO ? term : make(PRIM_ADD, common_sort(term, offset), term, offset);
}

static Value symbolic_arithmetic(Primitive primitive, Value a, Value b) {
  if ((primitive == PRIM_ADD || primitive == PRIM_MUL) && number_is(a))
    return symbolic_arithmetic(primitive, b, a);
  if (primitive == PRIM_ADD && number_is(b))
    return add_constant(a, b);
  if (primitive == PRIM_SUB && number_is(b))
    return add_constant(a, number_apply(PRIM_NEG, b, b));
  if ((primitive == PRIM_SUB && a == b) || (primitive == PRIM_MUL && b == VALUE_ZERO))
    return VALUE_ZERO;
  if ((primitive == PRIM_MUL || primitive == PRIM_DIV) && b == value_small(1))
    return a;
  if (primitive >= PRIM_DIV && b == VALUE_ZERO)
    return VALUE_NONE;
  return make(primitive, primitive == PRIM_DIV ? SORT_RAT : common_sort(a, b), a, b);
}

static Value exact_operation(Primitive primitive, Value a, Value b) {
  if (!is_symbolic(a) && !is_symbolic(b))
    return number_apply(primitive, a, b);
  if (primitive <= PRIM_MOD)
    return symbolic_arithmetic(primitive, a, b);
  if (primitive == PRIM_NEG)
    return symbolic_arithmetic(PRIM_SUB, VALUE_ZERO, a);
  if (primitive != PRIM_FLOAT && value_sort(a) == SORT_INT)
    return primitive == PRIM_DENOMINATOR ? value_small(1) : a;
  return primitive == PRIM_TRUNCATE ? make(primitive, SORT_INT, a, VALUE_NONE) : VALUE_NONE;
}

static double float_operation(Primitive primitive, double a, double b) {
  switch (primitive) {
  case PRIM_ADD:
    return a + b;
  case PRIM_SUB:
    return a - b;
  case PRIM_MUL:
    return a * b;
  case PRIM_DIV:
    return a / b;
  case PRIM_MOD:
    return fmod(a, b);
  case PRIM_NEG:
    return -a;
  case PRIM_FLOOR:
    return floor(a);
  case PRIM_CEIL:
    return ceil(a);
  case PRIM_SQRT:
    return sqrt(a);
  case PRIM_LOG:
    return log(a);
  case PRIM_EXP:
    return exp(a);
  default:
    return a;
  }
}

static Value from_order(Primitive primitive, int order) {
  return value_bool(primitive == PRIM_EQ   ? order == 0
                    : primitive == PRIM_NE ? order != 0
                    : primitive == PRIM_LT ? order < 0
                                           : order <= 0);
}

/* Leaves a lone symbol on one side where it can: the solver decides those without Z3. */
static Value exact_comparison(Primitive primitive, Value a, Value b) {
  Value left = VALUE_ZERO, right = VALUE_ZERO;
  Value x = split_offset(a, &left), y = split_offset(b, &right);
  if (x == y)
    return from_order(primitive, number_compare(left, right));
  if (number_is(a) && number_is(b))
    return from_order(primitive, number_compare(a, b));
  if (number_is(b))
    return make(primitive, SORT_OTHER, x, number_apply(PRIM_SUB, b, left));
  if (!number_is(a))
    return make(primitive, SORT_OTHER, a, b);
  a = number_apply(PRIM_SUB, a, right);
  return primitive <= PRIM_NE ? make(primitive, SORT_OTHER, y, a)
                              : make(primitive, SORT_OTHER, a, y);
}

/* An unknown float is finite, and compares as the rational that it is. */
static Value float_comparison(Primitive primitive, Value a, Value b) {
  double x = value_as_float(a), y = value_as_float(b);
  if (isnan(x) || isnan(y))
    return value_bool(primitive == PRIM_NE);
  if ((!is_symbolic(a) && !is_symbolic(b)) || isinf(x) || isinf(y) || a == b)
    return from_order(primitive, (x > y) - (x < y));
  return make(primitive, SORT_OTHER, a, b);
}

/* Folds what the known characters at the start decide. */
static Value symbolic_string_comparison(Primitive primitive, Value a, Value b) {
  Value x = VALUE_NONE, y = VALUE_NONE, after_x = VALUE_NONE, after_y = VALUE_NONE;
  bool has_x = string_split(a, &x, &after_x), has_y = string_split(b, &y, &after_y);
  if ((has_x && b == value_string("")) || (has_y && a == value_string("")))
    return from_order(primitive, has_x ? 1 : -1);
  Value m = primitive <= PRIM_NE ? string_shown(a) : VALUE_NONE,
        n = primitive <= PRIM_NE ? string_shown(b) : VALUE_NONE;
  if (m && n)
    return operation_binary(primitive, m, n);
  if ((m && !is_symbolic(b)) || (n && !is_symbolic(a)))
    return from_order(primitive, 1);
  if (has_x && has_y && x == y)
    return operation_binary(primitive, after_x, after_y);
  if (has_x && has_y &&
      ((number_is(x) && number_is(y)) || (after_x == value_string("") && after_y == after_x)))
    return operation_binary(primitive, x, y);
  return make(primitive, SORT_OTHER, a, b);
}

static Value comparison(Primitive primitive, Value a, Value b) {
  if (is_exact(a) && is_exact(b))
    return exact_comparison(primitive, a, b);
  if (value_sort(a) != value_sort(b) || value_sort(a) == SORT_OTHER)
    return VALUE_NONE;
  if (value_sort(a) == SORT_FLOAT)
    return float_comparison(primitive, a, b);
  if (a == b)
    return from_order(primitive, 0);
  if (is_symbolic(a) || is_symbolic(b))
    return symbolic_string_comparison(primitive, a, b);
  return from_order(primitive, strcmp(term_bytes(value_term(a)), term_bytes(value_term(b))));
}

Value operation_apply(Primitive primitive, const Value *operands, int count) {
  Value a = operands[0], b = operands[count - 1];
  if (primitive >= PRIM_EQ && primitive <= PRIM_LE)
    return comparison(primitive, a, b);
  if ((primitive >= PRIM_CONCAT && primitive <= PRIM_SHOW) || primitive == PRIM_CHARACTER)
    return string_apply(primitive, operands, count);
  bool arithmetic = primitive <= PRIM_NEG;
  if ((arithmetic || (primitive >= PRIM_TRUNCATE && primitive <= PRIM_FLOAT)) && is_exact(a) &&
      is_exact(b))
    return exact_operation(primitive, a, b);
  if (!(arithmetic || (primitive >= PRIM_RAT && primitive <= PRIM_EXP)) ||
      !value_term_of(a, TERM_FLOAT) || !value_term_of(b, TERM_FLOAT))
    return VALUE_NONE;
  double result = float_operation(primitive, value_as_float(a), value_as_float(b));
  return primitive >= PRIM_RAT && primitive <= PRIM_CEIL ? number_from_float(result)
                                                         : value_float(result);
}

Value operation_binary(Primitive primitive, Value a, Value b) {
  return operation_apply(primitive, (Value[]){a, b}, 2);
}

Value constraint_negate(Value constraint) {
  const Term *term = value_term(constraint);
  if (term->index <= PRIM_NE)
    return make(term->index == PRIM_EQ ? PRIM_NE : PRIM_EQ, SORT_OTHER, term->parts[0],
                term->parts[1]);
  return make(term->index == PRIM_LT ? PRIM_LE : PRIM_LT, SORT_OTHER, term->parts[1],
              term->parts[0]);
}

static bool occurs(Value symbol, Value value) {
  const Term *term = is_symbolic(value) ? value_term(value) : NULL;
  for (int i = 0; term && i < term->count; i++)
    if (occurs(symbol, term->parts[i]))
      return true;
  return value == symbol;
}

Value constraint_defines(Value constraint, Value *definition) {
  const Term *term = value_term(constraint);
  for (int side = 0; term->index == PRIM_EQ && side < 2; side++) {
    Value symbol = term->parts[side];
    *definition = term->parts[!side];
    if (value_tag(symbol) == TAG_SYMBOL && !occurs(symbol, *definition) &&
        (value_sort(symbol) != SORT_INT || value_sort(*definition) == SORT_INT))
      return symbol;
  }
  return VALUE_NONE;
}

Value value_rewrite(Value value, unsigned holds, Value (*replace)(void *, Value), void *context) {
  if (!(value_holds(value) & holds))
    return value;
  const Term *term = value_term(value);
  if (!term)
    return replace(context, value);
  Value parts[term->count];
  bool changed = false;
  for (int i = 0; i < term->count; i++) {
    parts[i] = value_rewrite(term->parts[i], holds, replace, context);
    if (!parts[i])
      return VALUE_NONE;
    changed |= parts[i] != term->parts[i];
  }
  if (!changed)
    return value;
  return term->kind == TERM_DATA ? value_data(term->index, parts, term->count)
                                 : operation_apply((Primitive)term->index, parts, term->count);
}
