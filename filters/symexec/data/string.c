#include "filters/symexec/data/string.h"

#include "filters/symexec/data/number.h"
#include "filters/symexec/data/operation.h"

static const Term *operation(Value value, Primitive primitive) {
  const Term *term = value_term_of(value, TERM_OPERATION);
  return term && term->index == (int)primitive ? term : NULL;
}

static Value make(Primitive primitive, const Value *operands, int count) {
  return value_compound(TERM_OPERATION, (int)primitive,
                        primitive == PRIM_STRLEN ? SORT_INT : SORT_STRING, operands, count);
}

void string_add_character(Text *text, uint32_t code) {
  int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  VECTOR_PUSH(*text, (char)(more ? 0xff80 >> more | code >> 6 * more : code));
  while (more--)
    VECTOR_PUSH(*text, (char)(0x80 | (code >> 6 * more & 0x3f)));
}

static Value finish(Text *text) {
  Value string = value_string(text_string(text));
  VECTOR_FREE(*text);
  return string;
}

static Value character(Value number) {
  if (value_holds(number))
    return make(PRIM_CHARACTER, &number, 1);
  int64_t code = value_tag(number) == TAG_INTEGER ? value_as_small(number) : INT64_MAX;
  if (code < CHARACTER_LEAST || code > CHARACTER_MOST)
    return VALUE_NONE;
  Text text = {0};
  string_add_character(&text, (uint32_t)(code + CHARACTER_ZERO));
  return finish(&text);
}

static Value concat(Value a, Value b) {
  const Term *x = value_term_of(a, TERM_STRING), *y = value_term_of(b, TERM_STRING);
  const Term *pair = operation(a, PRIM_CONCAT);
  if ((x && !x->count) || (y && !y->count))
    return x && !x->count ? b : a;
  if (pair)
    return concat(pair->parts[0], concat(pair->parts[1], b));
  if (!x || !y)
    return make(PRIM_CONCAT, (Value[]){a, b}, 2);
  Text joined = {0};
  text_add(&joined, term_bytes(x));
  text_add(&joined, term_bytes(y));
  return finish(&joined);
}

/* The offset of the character `count` characters on from `offset`. */
static int skip_characters(const Term *string, int offset, int64_t count) {
  for (; count > 0 && offset < string->count; count--)
    do
      offset++;
    while ((term_bytes(string)[offset] & 0xc0) == 0x80);
  return offset;
}

static Value length(Value string) {
  const Term *text = value_term_of(string, TERM_STRING), *pair = operation(string, PRIM_CONCAT);
  if (pair)
    return operation_binary(PRIM_ADD, length(pair->parts[0]), length(pair->parts[1]));
  if (!text)
    return operation(string, PRIM_CHARACTER) ? value_small(1) : make(PRIM_STRLEN, &string, 1);
  int count = 0;
  for (int offset = 0; offset < text->count; count++)
    offset = skip_characters(text, offset, 1);
  return value_small(count);
}

static int64_t clamped(Value number) {
  return value_tag(number) == TAG_INTEGER ? value_as_small(number)
                                          : number_compare(number, VALUE_ZERO) * SMALL_LIMIT;
}

static Value part(const Value *operands) {
  if (value_holds(operands[0]) || value_holds(operands[1]) || value_holds(operands[2]))
    return make(PRIM_SUBSTR, operands, 3);
  const Term *string = value_term(operands[0]);
  int start = skip_characters(string, 0, clamped(operands[1]));
  int end = clamped(operands[1]) < 0 ? start : skip_characters(string, start, clamped(operands[2]));
  return value_bytes(TERM_STRING, SORT_STRING, term_bytes(string) + start, (size_t)(end - start));
}

static Value show(Value integer) {
  if (value_holds(integer))
    return make(PRIM_SHOW, &integer, 1);
  Text text = {0};
  number_print(&text, integer);
  return finish(&text);
}

Value string_shown(Value string) {
  const Term *text = value_term_of(string, TERM_STRING), *shown = operation(string, PRIM_SHOW);
  Value number = text ? number_read(term_bytes(text)) : VALUE_NONE;
  return shown                                                      ? shown->parts[0]
         : value_sort(number) == SORT_INT && show(number) == string ? number
                                                                    : VALUE_NONE;
}

Value string_apply(Primitive primitive, const Value *operands, int count) {
  for (int i = 0; i < count; i++) {
    bool is_number = primitive >= PRIM_SHOW || (i && primitive == PRIM_SUBSTR);
    if (value_sort(operands[i]) != (is_number ? SORT_INT : SORT_STRING))
      return VALUE_NONE;
  }
  return primitive == PRIM_CONCAT   ? concat(operands[0], operands[count - 1])
         : primitive == PRIM_STRLEN ? length(operands[0])
         : count == 3               ? part(operands)
         : primitive == PRIM_SHOW   ? show(operands[0])
                                    : character(operands[0]);
}

bool string_split(Value string, Value *first, Value *rest) {
  const Term *text = value_term_of(string, TERM_STRING), *pair = operation(string, PRIM_CONCAT);
  const Term *single = operation(string, PRIM_CHARACTER);
  if (pair && string_split(pair->parts[0], first, rest)) {
    *rest = concat(*rest, pair->parts[1]);
  } else if (single) {
    *first = single->parts[0];
    *rest = value_string("");
  } else if (text && text->count) {
    uint32_t code = (uint8_t)*term_bytes(text);
    text_character(term_bytes(text), &code);
    *first = value_small((int64_t)code - CHARACTER_ZERO);
    *rest = value_string(term_bytes(text) + skip_characters(text, 0, 1));
  } else {
    return false;
  }
  return true;
}

Value string_leading_symbol(Value string) {
  const Term *pair = operation(string, PRIM_CONCAT);
  string = pair ? pair->parts[0] : string;
  return value_tag(string) == TAG_SYMBOL ? string : VALUE_NONE;
}
