#include "filters/symexec/machine/print.h"

#include <stdio.h>

#include "filters/symexec/data/number.h"

enum { MAX_SHOWN = 1 << 21 }; /* shared parts can make a small term an enormous text */

const Constructor *print_list_constructor(const Program *program, const char *name) {
  const Data *list = names_find(&program->data_ids, "ABS.StdLib.List");
  list = list ? list : names_find(&program->data_ids, "List");
  if (!list || list->constructor_count != 2 || !text_equal(list->constructors[0].name, "Nil") ||
      !text_equal(list->constructors[1].name, "Cons") || list->constructors[0].part_count != 0 ||
      list->constructors[1].part_count != 2)
    return NULL;
  return &list->constructors[text_equal(name, "Cons")];
}

static void print_string(Text *text, const char *string) {
  static const char special[] = "\"\\\n\r\t", escapes[] = "\"\\nrt";
  text_add(text, "\"");
  for (; *string; string++) {
    const char *found = strchr(special, *string);
    if (found)
      VECTOR_PUSH(*text, '\\');
    VECTOR_PUSH(*text, found ? escapes[found - special] : *string);
  }
  text_add(text, "\"");
}

/* With the fewest digits that read back as the same float. */
static void print_float(Text *text, double number) {
  char digits[40];
  for (int precision = 15; precision <= 17; precision++) {
    (void)snprintf(digits, sizeof digits, "%.*g", precision, number);
    if (strtod(digits, NULL) == number)
      break;
  }
  size_t mantissa = strcspn(digits, "e");
  text_append(text, digits, mantissa);
  text_add(text, strpbrk(digits, ".n") ? "" : ".0");
  text_add(text, digits + mantissa);
}

/* The word before the brackets in which a value that starts with this constructor is printed. */
static const char *collection(const Program *program, const Constructor *constructor,
                              bool as_shown) {
  if (constructor == print_list_constructor(program, "Cons"))
    return "list";
  if (!as_shown || constructor->part_count != 2 || constructor->parts[1]->data != constructor->data)
    return NULL;
  return text_equal(constructor->name, "Insert")        ? "set"
         : text_equal(constructor->name, "InsertAssoc") ? "map"
                                                        : NULL;
}

static void print_data(Text *text, const Program *program, Value value, const Naming *naming) {
  const Constructor *constructor = program->constructors[value_constructor(value)];
  const Term *term = value_term(value);
  const char *comma = naming ? ", " : ",", *word = collection(program, constructor, !naming);
  if (word && term) {
    text_format(text, "%s[", word);
    for (const Term *cell = term; cell && cell->kind == TERM_DATA && cell->index == term->index;
         cell = value_term(cell->parts[1])) {
      text_add(text, cell == term ? "" : comma);
      print_value(text, program, cell->parts[0], naming);
    }
    text_add(text, "]");
    return;
  }
  bool empty_list = !naming && constructor == print_list_constructor(program, "Nil");
  text_add(text, empty_list ? "list[]" : naming ? constructor->id : constructor->name);
  for (int i = 0; term && i < term->count; i++) {
    text_add(text, i ? comma : "(");
    print_value(text, program, term->parts[i], naming);
  }
  text_add(text, term ? ")" : "");
}

void print_value(Text *text, const Program *program, Value value, const Naming *naming) {
  static const char *const atoms[] = {"null", "Unit", "False", "True"};
  if (text->count > MAX_SHOWN)
    return;
  if (value_tag(value) == TAG_ATOM)
    text_add(text, atoms[value_index(value)]);
  else if (number_is(value))
    number_print(text, value);
  else if (value_term_of(value, TERM_FLOAT))
    print_float(text, value_as_float(value));
  else if (value_term_of(value, TERM_STRING))
    print_string(text, term_bytes(value_term(value)));
  else if (value_constructor(value) != NO_INDEX)
    print_data(text, program, value, naming);
  else if (naming && value_tag(value) == TAG_OBJECT)
    text_add(text, naming->objects.items[value_index(value)]);
  else if (naming && value_tag(value) == TAG_FUTURE)
    text_add(text, naming->futures.items[value_index(value)]);
  else
    text_format(text, "%s:%d", value_tag(value) == TAG_OBJECT ? "Object" : "Fut",
                value_index(value));
}
