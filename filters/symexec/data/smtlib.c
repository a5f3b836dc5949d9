#include "filters/symexec/data/smtlib.h"

#include <ctype.h>

#include "filters/symexec/data/number.h"
#include "filters/symexec/data/string.h"

static void write_term(Text *text, Value value, bool real);

static void write_number(Text *text, Value number, bool real) {
  bool negative = number_compare(number, VALUE_ZERO) < 0;
  number = negative ? number_apply(PRIM_NEG, number, number) : number;
  text_add(text, negative ? "(- " : "");
  text_add(text, real ? "(/ " : "");
  number_print(text, number_apply(PRIM_NUMERATOR, number, number));
  if (real) {
    text_add(text, ".0 ");
    number_print(text, number_apply(PRIM_DENOMINATOR, number, number));
    text_add(text, ".0)");
  }
  text_add(text, negative ? ")" : "");
}

static void write_string(Text *text, const char *string) {
  text_add(text, "\"");
  while (*string) {
    uint32_t code = (uint8_t)*string;
    int length = text_character(string, &code);
    text_format(text, "\\u{%x}", code);
    string += length ? length : 1;
  }
  text_add(text, "\"");
}

/* The form of an operation; a digit after '$' stands for that operand. ABS truncates toward zero,
   where SMT-LIB rounds down. */
static const char *form(const Term *term, bool real) {
  static const char *const forms[] = {
      [PRIM_CHARACTER] = "(str.from_code (+ $0 97))",
      [PRIM_ADD] = "(+ $0 $1)",
      [PRIM_SUB] = "(- $0 $1)",
      [PRIM_MUL] = "(* $0 $1)",
      [PRIM_DIV] = "(/ $0 $1)",
      [PRIM_MOD] = "(let ((a $0) (b $1)) (ite (< a 0) (- (mod (- a) b)) (mod a b)))",
      [PRIM_EQ] = "(= $0 $1)",
      [PRIM_NE] = "(distinct $0 $1)",
      [PRIM_LT] = "(< $0 $1)",
      [PRIM_LE] = "(<= $0 $1)",
      [PRIM_TRUNCATE] = "(let ((a $0)) (ite (< a 0.0) (- (to_int (- a))) (to_int a)))",
      [PRIM_CONCAT] = "(str.++ $0 $1)",
      [PRIM_SHOW] =
          "(let ((a $0)) (ite (< a 0) (str.++ \"-\" (str.from_int (- a))) (str.from_int a)))",
      [PRIM_STRLEN] = "(str.len $0)",
      [PRIM_SUBSTR] = "(str.substr $0 $1 $2)"};
  if (value_sort(term->parts[0]) == SORT_STRING && term->index == PRIM_LT)
    return "(str.< $0 $1)";
  if (value_sort(term->parts[0]) == SORT_STRING && term->index == PRIM_LE)
    return "(str.<= $0 $1)";
  if (term->index == PRIM_MOD && real)
    return "(let ((a $0) (b $1)) (let ((q (/ a b)))"
           " (- a (* b (to_real (ite (< q 0.0) (- (to_int (- q))) (to_int q)))))))";
  return forms[term->index];
}

static bool is_real(Value value) {
  return value_sort(value) == SORT_RAT || value_sort(value) == SORT_FLOAT;
}

static void write_form(Text *text, const char *next, const Term *term, bool real) {
  for (; *next; next++)
    if (*next == '$')
      write_term(text, term->parts[*++next - '0'], real);
    else
      VECTOR_PUSH(*text, *next);
}

static void write_operation(Text *text, const Term *term) {
  const Term *quotient = value_term_of(term->parts[0], TERM_OPERATION);
  if (term->index == PRIM_TRUNCATE && quotient && quotient->index == PRIM_DIV &&
      !is_real(quotient->parts[0]) && !is_real(quotient->parts[1])) {
    /* This is how ABS divides integers, and Z3 is far better at it without reals. */
    write_form(text, "(let ((a $0) (b $1)) (ite (< a 0) (- (div (- a) b)) (div a b)))", quotient,
               false);
    return;
  }
  bool real = term->index == PRIM_DIV;
  for (int i = 0; i < term->count; i++)
    real |= is_real(term->parts[i]);
  write_form(text, form(term, real), term, real);
}

static void write_term(Text *text, Value value, bool real) {
  const Term *term = value_term(value);
  if (number_is(value)) {
    write_number(text, value, real);
  } else if (real && !is_real(value)) {
    text_add(text, "(to_real ");
    write_term(text, value, false);
    text_add(text, ")");
  } else if (!term) {
    text_format(text, "x%d", symbol_index(value));
  } else if (term->kind == TERM_FLOAT) {
    write_number(text, number_from_float(value_as_float(value)), true);
  } else if (term->kind == TERM_STRING) {
    write_string(text, term_bytes(term));
  } else {
    write_operation(text, term);
  }
}

void smtlib_write_problem(Text *text, const Problem *problem) {
  static const char *const sorts[] = {"Int", "Real", "Real", "String"};
  for (int i = 0; i < problem->model.count; i++) {
    Value symbol = problem->model.items[i].symbol;
    text_format(text, "(declare-const x%d %s)", symbol_index(symbol), sorts[value_sort(symbol)]);
  }
  for (int i = 0; i < problem->constraints.count; i++) {
    text_add(text, "(assert ");
    write_term(text, problem->constraints.items[i], false);
    text_add(text, ")");
  }
}

bool smtlib_names(const char *name, Value symbol) {
  return name && name[0] == 'x' && strtol(name + 1, NULL, 10) == symbol_index(symbol);
}

/* number: DIGITS[.0] | (- number) | (/ number number) */
static Value read_number(const char **next) {
  *next += strspn(*next, " \n");
  if (isdigit((unsigned char)**next)) {
    Text digits = {0};
    text_append(&digits, *next, strspn(*next, "0123456789"));
    *next += digits.count + (strncmp(*next + digits.count, ".0", 2) ? 0 : 2);
    Value number = number_read(text_string(&digits));
    VECTOR_FREE(digits);
    return number;
  }
  bool negates = !strncmp(*next, "(-", 2);
  if (!negates && strncmp(*next, "(/", 2) != 0)
    return VALUE_NONE;
  *next += 2;
  Value a = read_number(next);
  Value b = negates ? a : read_number(next);
  if (!a || !b || **next != ')')
    return VALUE_NONE;
  ++*next;
  return number_apply(negates ? PRIM_NEG : PRIM_DIV, a, b);
}

static Value read_string(const char *next) {
  Text text = {0};
  for (next++; *next && (*next != '"' || next[1] == '"'); next++) {
    unsigned long code = (uint8_t)*next;
    char *end = NULL;
    if (!strncmp(next, "\\u{", 3)) {
      code = strtoul(next + 3, &end, 16);
      next = *end ? end : end - 1;
    } else if (*next == '"') {
      next++;
    }
    string_add_character(&text, code ? (uint32_t)code
                                     : 1); /* no string holds a NUL; the replay will judge */
  }
  Value string = value_string(text_string(&text));
  VECTOR_FREE(text);
  return string;
}

Value smtlib_read_value(const char *reply, Sort sort) {
  if (sort == SORT_STRING)
    return *reply == '"' ? read_string(reply) : VALUE_NONE;
  Value number = read_number(&reply);
  return number && sort == SORT_FLOAT ? number_apply(PRIM_FLOAT, number, number) : number;
}
