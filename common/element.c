#include "common/element.h"

#include <limits.h>

#include "common/options.h"

bool element_is(const Element *element, const char *name) {
  return text_equal(element->name, name);
}

int element_count(const Element *parent, const char *name) {
  int count = 0;
  ELEMENT_EACH (child, parent)
    count += element_is(child, name);
  return count;
}

const Element *element_child(const Element *parent, const char *name) {
  ELEMENT_EACH (child, parent)
    if (element_is(child, name))
      return child;
  return NULL;
}

const char *element_find(const Element *element, const char *name) {
  for (int i = 0; i < element->attribute_count; i++)
    if (element->attributes[i].name[0] == name[0] && text_equal(element->attributes[i].name, name))
      return element->attributes[i].value;
  return NULL;
}

const char *element_require(const Element *element, const char *name) {
  const char *value = element_find(element, name);
  if (!value)
    fail_at(element->position, "<%s> lacks the attribute '%s'", element->name, name);
  return value;
}

int element_number(const Element *element, const char *name, int absent) {
  const char *value = element_find(element, name);
  if (!value)
    return absent;
  char *end = NULL;
  long number = strtol(value, &end, 10);
  if (end == value || *end || number < 0 || number > INT_MAX)
    fail_at(element->position, "'%s' of <%s> must be a whole number, not '%s'", name, element->name,
            value);
  return (int)number;
}

bool element_flag(const Element *element, const char *name) {
  return element_choice(element, name, "false|true", 0) == 1;
}

int element_choice(const Element *element, const char *name, const char *words, int absent) {
  const char *value = absent < 0 ? element_require(element, name) : element_find(element, name);
  if (!value)
    return absent;
  int index = options_word_index(words, value);
  if (index < 0)
    fail_at(element->position, "'%s' of <%s> must be %s, not '%s'", name, element->name, words,
            value);
  return index;
}

Position element_source_position(const Element *element, const char *default_file) {
  const char *file = element_find(element, "file");
  return (Position){file ? file : default_file, element_number(element, "line", 0),
                    element_number(element, "column", 0)};
}

void element_allow(const Element *element, const char *names) {
  for (int i = 0; i < element->attribute_count; i++)
    if (options_word_index(names, element->attributes[i].name) < 0)
      fail_at(element->position, "<%s> has no attribute '%s'", element->name,
              element->attributes[i].name);
}

void element_refuse(const Element *element) {
  fail_at(element->position, "unexpected element <%s>", element->name);
}
