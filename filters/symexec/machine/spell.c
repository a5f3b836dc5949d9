/* An unknown string that a model takes apart is chosen like a list, a character at a time. That
   leaves the solver with integers, which it decides far faster than strings. */
#include "filters/symexec/data/operation.h"
#include "filters/symexec/data/string.h"
#include "filters/symexec/data/types.h"
#include "filters/symexec/machine/internal.h"

static Value choose_start(Machine *machine) {
  if (!choice_make(machine, 2))
    return value_string("");
  Value code = lazy_fresh(machine, type_plain(TYPE_INT), NO_INDEX);
  VECTOR_PUSH(machine->world->path, operation_binary(PRIM_LE, value_small(CHARACTER_LEAST), code));
  VECTOR_PUSH(machine->world->path, operation_binary(PRIM_LE, code, value_small(CHARACTER_MOST)));
  return operation_binary(PRIM_CONCAT, string_apply(PRIM_CHARACTER, &code, 1),
                          lazy_fresh(machine, type_plain(TYPE_STRING), NO_INDEX));
}

/* Moves the first character of `rest`, if it has one, to the end of `taken`. */
static bool take(Machine *machine, Value *rest, Value *taken) {
  for (Value symbol; (symbol = string_leading_symbol(*rest));) {
    lazy_bind(machine, symbol, choose_start(machine));
    *rest = lazy_resolve(machine->world, *rest);
  }
  Value first = VALUE_NONE;
  if (!string_split(*rest, &first, rest))
    return false;
  *taken = operation_binary(PRIM_CONCAT, *taken, string_apply(PRIM_CHARACTER, &first, 1));
  return true;
}

Value spell_part(Machine *machine, const Value *operands) {
  Value rest = operands[0], taken = value_string("");
  if (!value_holds(rest) || value_sort(rest) != SORT_STRING ||
      value_tag(operands[1]) != TAG_INTEGER || value_as_small(operands[1]) < 0)
    return VALUE_NONE;
  int64_t left = value_as_small(operands[1]);
  while (left && take(machine, &rest, &taken))
    left--;
  Value count = lazy_resolve(machine->world, operands[2]);
  if (!left && count == string_apply(PRIM_STRLEN, &rest, 1))
    return rest;
  taken = value_string("");
  if (!left && value_tag(count) == TAG_INTEGER) {
    for (left = value_as_small(count); left > 0 && take(machine, &rest, &taken);)
      left--;
    if (left <= 0)
      return taken;
  }
  return rest == value_string("") ? taken : VALUE_NONE;
}

bool spell_compare(Machine *machine, Primitive comparison, Value *a, Value *b, bool *holds) {
  while (value_holds(*a) || value_holds(*b)) {
    Value x = VALUE_NONE, y = VALUE_NONE, after_x = VALUE_NONE, after_y = VALUE_NONE;
    bool has_x = string_split(*a, &x, &after_x), has_y = string_split(*b, &y, &after_y);
    bool one_ends = (has_x && *b == value_string("")) || (has_y && *a == value_string(""));
    if (!one_ends && !(has_x && has_y))
      return false;
    if (one_ends || !choice_compare(machine, PRIM_EQ, x, y)) {
      *holds = comparison != PRIM_EQ && (one_ends ? has_y : choice_compare(machine, PRIM_LT, x, y));
      return true;
    }
    *a = lazy_resolve(machine->world, after_x);
    *b = lazy_resolve(machine->world, after_y);
  }
  return false;
}
