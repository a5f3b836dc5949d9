#include "filters/symexec/data/number.h"

#include <gmp.h>
#include <math.h>

enum { STORED_BASE = 32 }; /* a power of two converts in linear time */

static void load(mpq_t out, Value number) {
  const Term *term = value_term(number);
  mpq_init(out);
  if (term)
    mpq_set_str(out, term_bytes(term), STORED_BASE);
  else
    mpq_set_si(out, value_as_small(number), 1);
}

/* Also frees the number. */
static Value store(mpq_t number) {
  bool whole = !mpz_cmp_ui(mpq_denref(number), 1);
  Value value = VALUE_NONE;
  if (whole && mpz_cmpabs_ui(mpq_numref(number), SMALL_LIMIT) < 0) {
    value = value_small(mpz_get_si(mpq_numref(number)));
  } else {
    char *digits = mpq_get_str(NULL, STORED_BASE, number);
    value = value_bytes(TERM_NUMBER, whole ? SORT_INT : SORT_RAT, digits, strlen(digits));
    free(digits);
  }
  mpq_clear(number);
  return value;
}

Value number_read(const char *text) {
  char *end = NULL;
  long small = strtol(text, &end, 10);
  if (end != text && !*end && small > -SMALL_LIMIT && small < SMALL_LIMIT)
    return value_small(small);
  mpq_t number;
  mpq_init(number);
  if (mpq_set_str(number, text, 10) || !mpz_sgn(mpq_denref(number))) {
    mpq_clear(number);
    return VALUE_NONE;
  }
  mpq_canonicalize(number);
  return store(number);
}

void number_print(Text *text, Value number) {
  mpq_t exact;
  load(exact, number);
  char *digits = mpq_get_str(NULL, 10, exact);
  text_add(text, digits);
  free(digits);
  mpq_clear(exact);
}

Value number_from_float(double number) {
  if (!isfinite(number))
    return VALUE_NONE;
  mpq_t exact;
  mpq_init(exact);
  mpq_set_d(exact, number);
  return store(exact);
}

static void truncate_exact(mpq_t number) {
  mpz_tdiv_q(mpq_numref(number), mpq_numref(number), mpq_denref(number));
  mpz_set_ui(mpq_denref(number), 1);
}

static void remainder_exact(mpq_t a, const mpq_t b) {
  mpq_t times;
  mpq_init(times);
  mpq_div(times, a, b);
  truncate_exact(times);
  mpq_mul(times, times, b);
  mpq_sub(a, a, times);
  mpq_clear(times);
}

static void apply_exact(Primitive primitive, mpq_t a, const mpq_t b) {
  switch (primitive) {
  case PRIM_ADD:
    mpq_add(a, a, b);
    break;
  case PRIM_SUB:
    mpq_sub(a, a, b);
    break;
  case PRIM_MUL:
    mpq_mul(a, a, b);
    break;
  case PRIM_DIV:
    mpq_div(a, a, b);
    break;
  case PRIM_MOD:
    remainder_exact(a, b);
    break;
  case PRIM_NEG:
    mpq_neg(a, a);
    break;
  case PRIM_TRUNCATE:
    truncate_exact(a);
    break;
  default:
    if (primitive == PRIM_DENOMINATOR)
      mpz_set(mpq_numref(a), mpq_denref(a));
    mpz_set_ui(mpq_denref(a), 1);
  }
}

/* False if the result needs GMP. */
static bool apply_small(Primitive primitive, int64_t a, int64_t b, int64_t *result) {
  switch (primitive) {
  case PRIM_ADD:
    return !__builtin_add_overflow(a, b, result);
  case PRIM_SUB:
    return !__builtin_sub_overflow(a, b, result);
  case PRIM_MUL:
    return !__builtin_mul_overflow(a, b, result);
  case PRIM_DIV:
    *result = b ? a / b : 0;
    return b && a % b == 0;
  case PRIM_MOD:
    *result = b ? a % b : 0;
    return b;
  default:
    *result = primitive == PRIM_NEG ? -a : primitive == PRIM_DENOMINATOR ? 1 : a;
    return true;
  }
}

/* GMP's own conversion truncates, where a division of two exact floats rounds to nearest. */
static double to_float(Value number) {
  mpq_t exact;
  load(exact, number);
  bool fits =
      mpz_sizeinbase(mpq_numref(exact), 2) <= 53 && mpz_sizeinbase(mpq_denref(exact), 2) <= 53;
  double result =
      fits ? mpz_get_d(mpq_numref(exact)) / mpz_get_d(mpq_denref(exact)) : mpq_get_d(exact);
  mpq_clear(exact);
  return result;
}

Value number_apply(Primitive primitive, Value a, Value b) {
  if (primitive == PRIM_FLOAT)
    return value_float(to_float(a));
  if (primitive > PRIM_MOD)
    b = VALUE_ZERO;
  else if (primitive >= PRIM_DIV && b == VALUE_ZERO)
    return VALUE_NONE;
  int64_t small = 0;
  if (value_tag(a) == TAG_INTEGER && value_tag(b) == TAG_INTEGER &&
      apply_small(primitive, value_as_small(a), value_as_small(b), &small) &&
      small > -SMALL_LIMIT && small < SMALL_LIMIT)
    return value_small(small);
  mpq_t x, y;
  load(x, a);
  load(y, b);
  apply_exact(primitive, x, y);
  mpq_clear(y);
  return store(x);
}

int number_compare(Value a, Value b) {
  if (value_tag(a) == TAG_INTEGER && value_tag(b) == TAG_INTEGER)
    return ((int64_t)a > (int64_t)b) - ((int64_t)a < (int64_t)b);
  mpq_t x, y;
  load(x, a);
  load(y, b);
  int order = mpq_cmp(x, y);
  mpq_clear(x);
  mpq_clear(y);
  return (order > 0) - (order < 0);
}
