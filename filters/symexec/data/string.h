/* Strings. A symbolic one is a symbol, a character, a `substr`, a shown integer, or a concatenation
   that leans right and has no empty part. A character is a term over an integer: its code less that
   of 'a'. */
#ifndef SYMEXEC_STRING_H
#define SYMEXEC_STRING_H

#include "filters/symexec/data/value.h"

#define PRIM_CHARACTER PRIM_COUNT
enum {
  CHARACTER_ZERO = 'a',
  CHARACTER_LEAST = 1 - CHARACTER_ZERO,
  CHARACTER_MOST = 0x10ffff - CHARACTER_ZERO
};

/* `concat`, `strlen`, `substr`, PRIM_CHARACTER, or `show` of an integer; VALUE_NONE if the operands
 * do not fit. */
Value string_apply(Primitive primitive, const Value *operands, int count);

/* Splits off the first character, as its integer. False if it is empty or starts with an unknown.
 */
bool string_split(Value string, Value *first, Value *rest);

/* The integer that it shows, or VALUE_NONE if it is not known to be one. */
Value string_shown(Value string);

/* The symbol that it starts with, or VALUE_NONE. */
Value string_leading_symbol(Value string);

void string_add_character(Text *text, uint32_t code);

#endif
