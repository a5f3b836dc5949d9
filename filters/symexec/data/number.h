/* Exact numbers. Int and Rat are one kind of value, without bounds, and each number has one form.
 */
#ifndef SYMEXEC_NUMBER_H
#define SYMEXEC_NUMBER_H

#include "filters/symexec/data/value.h"

static inline bool number_is(Value value) {
  return value_tag(value) == TAG_INTEGER || value_term_of(value, TERM_NUMBER);
}

/* From "-12" or "3/4"; VALUE_NONE for anything else. */
Value number_read(const char *text);
void number_print(Text *text, Value number);

/* Arithmetic, `truncate`, `numerator`, `denominator` or `float`. `b` is ignored by those with one
   operand. VALUE_NONE for a division by zero. */
Value number_apply(Primitive primitive, Value a, Value b);
int number_compare(Value a, Value b);

/* VALUE_NONE unless it is finite. */
Value number_from_float(double number);

#endif
