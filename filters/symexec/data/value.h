/* Values, concrete and symbolic, each one word. Compound values are terms in a store that all
   threads share and that holds each term once, so two values are identical iff their words are. */
#ifndef SYMEXEC_VALUE_H
#define SYMEXEC_VALUE_H

#include "common/program.h"

typedef uint64_t Value;
typedef VECTOR(Value) ValueVector;

typedef enum {
  TAG_TERM,
  TAG_INTEGER,
  TAG_ATOM,
  TAG_OBJECT,   /* an index in World.objects */
  TAG_FUTURE,   /* an index in World.tasks */
  TAG_SYMBOL,   /* an index in World.symbols, and a Sort */
  TAG_CONSTANT, /* a constructor without parts */
  TAG_PRIVATE   /* never a value: free for a module's own use */
} Tag;

enum { TAG_BITS = 3, SORT_BITS = 3 };

#define VALUE_OF(tag, payload) ((Value)(payload) << TAG_BITS | (tag))
#define VALUE_NONE ((Value)0) /* a dead variable, or the result of an undefined operation */
#define VALUE_NULL VALUE_OF(TAG_ATOM, 0)
#define VALUE_UNIT VALUE_OF(TAG_ATOM, 1)
#define VALUE_FALSE VALUE_OF(TAG_ATOM, 2)
#define VALUE_TRUE VALUE_OF(TAG_ATOM, 3)
#define VALUE_ZERO VALUE_OF(TAG_INTEGER, 0)
#define SMALL_LIMIT ((int64_t)1 << 59) /* integers of smaller magnitude need no term */

/* What the solver takes a value for. SORT_OTHER never reaches it. */
typedef enum { SORT_INT, SORT_RAT, SORT_FLOAT, SORT_STRING, SORT_OTHER } Sort;

typedef enum {
  TERM_DATA,      /* `index` is the constructor */
  TERM_OPERATION, /* `index` is the Primitive; some part is symbolic */
  TERM_NUMBER,    /* this and the next two hold `count` bytes and a NUL in place of parts */
  TERM_FLOAT,
  TERM_STRING
} TermKind;

enum { HOLDS_OBJECT = 1, HOLDS_FUTURE = 2, HOLDS_SYMBOL = 4, HOLDS_ANY = 7 };

typedef struct Term {
  struct Term *chain;
  uint64_t hash;
  uint64_t shape; /* a hash that ignores which objects, futures and symbols it holds */
  uint32_t size;  /* as a tree, saturating */
  uint32_t depth;
  uint8_t kind, holds, sort;
  int index;
  int count;
  Value parts[];
} Term;

static inline Tag value_tag(Value value) {
  return (Tag)(value & 7);
}
static inline int value_index(Value value) {
  return (int)(value >> TAG_BITS);
}
static inline Value value_bool(bool truth) {
  return truth ? VALUE_TRUE : VALUE_FALSE;
}
static inline Value value_small(int64_t number) {
  return VALUE_OF(TAG_INTEGER, number);
}
static inline int64_t value_as_small(Value value) {
  return (int64_t)value >> TAG_BITS;
}
static inline Value value_object(int index) {
  return VALUE_OF(TAG_OBJECT, index);
}
static inline Value value_future(int index) {
  return VALUE_OF(TAG_FUTURE, index);
}
static inline int symbol_index(Value symbol) {
  return (int)(symbol >> (TAG_BITS + SORT_BITS));
}

static inline Value value_symbol(int index, Sort sort) {
  return VALUE_OF(TAG_SYMBOL, (Value)index << SORT_BITS | sort);
}

/* NULL unless the value is a term. */
static inline const Term *value_term(Value value) {
  return value_tag(value) == TAG_TERM ? (const Term *)(uintptr_t)value : NULL; /* NOLINT */
}

static inline const Term *value_term_of(Value value, TermKind kind) {
  const Term *term = value_term(value);
  return term && term->kind == kind ? term : NULL;
}

static inline const char *term_bytes(const Term *term) {
  return (const char *)term->parts;
}

static inline unsigned value_holds(Value value) {
  static const uint8_t by_tag[8] = {
      [TAG_OBJECT] = HOLDS_OBJECT, [TAG_FUTURE] = HOLDS_FUTURE, [TAG_SYMBOL] = HOLDS_SYMBOL};
  const Term *term = value_term(value);
  return term ? term->holds : by_tag[value_tag(value)];
}

static inline uint64_t hash_mix(uint64_t a, uint64_t b) {
  uint64_t hash = (a ^ (b * 0x9e3779b97f4a7c15U)) * 0xd6e8feb86659fd93U + 0x632be59bd9b4e019U;
  return hash ^ hash >> 29;
}

/* The same in every run, and blind to the numbering of objects, futures and symbols. */
static inline uint64_t value_shape(Value value) {
  const Term *term = value_term(value);
  return term ? term->shape : value_holds(value) ? value_tag(value) : value;
}

Sort value_sort(Value value);

/* The index of its constructor, or NO_INDEX if it is not a data value. */
int value_constructor(Value value);

Value value_data(int constructor, const Value *parts, int count);
Value value_compound(TermKind kind, int index, Sort sort, const Value *parts, int count);
Value value_bytes(TermKind kind, Sort sort, const void *bytes, size_t length);
Value value_string(const char *string);
Value value_float(double number);
double value_as_float(Value value);

/* Whether it is too deep or too long for the recursive walks over values. */
bool value_oversized(Value value);

/* Calls `visit` for each object, future or symbol within `value` that `holds` selects. */
void value_visit(Value value, unsigned holds, void (*visit)(void *, Value), void *context);

#endif
