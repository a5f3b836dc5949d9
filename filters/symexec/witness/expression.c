#include "filters/symexec/witness/expression.h"

#include <ctype.h>

#include "common/options.h"
#include "filters/symexec/data/number.h"

enum { MAX_NESTING = 10000 };

typedef struct {
  const Program *program;
  const Cast *cast;
  const char *next;
  int nesting;
  Text word;
} Scanner;

static Value read_value(Scanner *scanner);

static bool accept(Scanner *scanner, char token) {
  scanner->next += strspn(scanner->next, " ");
  return *scanner->next == token && *scanner->next++;
}

/* string: '"' (character | '\' character)* '"' */
static Value read_string(Scanner *scanner) {
  static const char escapes[] = "nrt", meanings[] = "\n\r\t";
  for (scanner->word.count = 0; *scanner->next && *scanner->next != '"'; scanner->next++) {
    bool escaped = *scanner->next == '\\' && scanner->next[1];
    scanner->next += escaped;
    const char *found = escaped ? strchr(escapes, *scanner->next) : NULL;
    VECTOR_PUSH(scanner->word, found ? meanings[found - escapes] : *scanner->next);
  }
  return accept(scanner, '"') ? value_string(text_string(&scanner->word)) : VALUE_NONE;
}

static Value read_number(const char *word) {
  char *end = NULL;
  double number = strtod(word, &end);
  return !strchr(word, '.') ? number_read(word) : *end ? VALUE_NONE : value_float(number);
}

/* values: value (',' value)* close */
static bool read_values(Scanner *scanner, char close, ValueVector *values) {
  do {
    Value value = read_value(scanner);
    if (!value)
      return false;
    VECTOR_PUSH(*values, value);
  } while (accept(scanner, ','));
  return accept(scanner, close);
}

static Value read_list(Scanner *scanner, ValueVector *items) {
  const Constructor *nil = print_list_constructor(scanner->program, "Nil");
  if (!nil || !read_values(scanner, ']', items))
    return VALUE_NONE;
  Value list = value_data(nil->index, NULL, 0);
  while (items->count)
    list = value_data(nil[1].index, (Value[]){items->items[--items->count], list}, 2);
  return list;
}

static Value read_data(Scanner *scanner, const Constructor *constructor, ValueVector *parts) {
  bool whole =
      !constructor->part_count || (accept(scanner, '(') && read_values(scanner, ')', parts));
  return whole && parts->count == constructor->part_count
             ? value_data(constructor->index, parts->items, parts->count)
             : VALUE_NONE;
}

/* value: string | number | atom | 'list' '[' values | constructor ['(' values] | name */
static Value read_value(Scanner *scanner) {
  if (accept(scanner, '"'))
    return read_string(scanner);
  scanner->word.count = 0;
  text_append(&scanner->word, scanner->next, strcspn(scanner->next, " ,()[]"));
  scanner->next += scanner->word.count;
  const char *word = text_string(&scanner->word);
  int atom = options_word_index("null|Unit|False|True", word);
  if (atom >= 0 || *word == '-' || isdigit((unsigned char)*word))
    return atom >= 0 ? VALUE_OF(TAG_ATOM, atom) : read_number(word);
  const Constructor *constructor = names_find(&scanner->program->constructor_ids, word);
  if (!constructor && !(text_equal(word, "list") && accept(scanner, '[')))
    return cast_find(scanner->cast, word);
  ValueVector parts = {0};
  Value value = ++scanner->nesting > MAX_NESTING ? VALUE_NONE
                : constructor                    ? read_data(scanner, constructor, &parts)
                                                 : read_list(scanner, &parts);
  scanner->nesting--;
  VECTOR_FREE(parts);
  return value_oversized(value) ? VALUE_NONE : value;
}

Value expression_read(const Program *program, const Cast *cast, const char *text) {
  Scanner scanner = {program, cast, text, .nesting = 0};
  Value value = read_value(&scanner);
  VECTOR_FREE(scanner.word);
  return *scanner.next ? VALUE_NONE : value;
}
