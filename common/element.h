/* An XML element as a plain tree, and checked access to its attributes. Each check fails with the
   element's place in the document. */
#ifndef COMMON_ELEMENT_H
#define COMMON_ELEMENT_H

#include <stdbool.h>

#include "common/memory.h"

typedef struct {
  const char *name;
  const char *value;
} Attribute;

typedef struct Element {
  const char *name;
  Attribute *attributes;
  int attribute_count;
  const char *text;    /* of an element without children; NULL if it has none */
  const char *comment; /* the comments that stand before it */
  struct Element *children;
  struct Element *next;
  Position position; /* in the document */
} Element;

#define ELEMENT_EACH(child, parent)                                                                \
  for (const Element *child = (parent)->children; child; child = child->next) /* NOLINT */

bool element_is(const Element *element, const char *name);

/* The number of children with that name, and the first of them or NULL. */
int element_count(const Element *parent, const char *name);
const Element *element_child(const Element *parent, const char *name);

/* The value of an attribute: NULL if it is absent, or a failure if it is required. */
const char *element_find(const Element *element, const char *name);
const char *element_require(const Element *element, const char *name);

/* A whole number from 0 to INT_MAX, or `absent`. */
int element_number(const Element *element, const char *name, int absent);

/* "true" or "false"; false if it is absent. */
bool element_flag(const Element *element, const char *name);

/* The index of the value among `words`, joined by '|'. A negative `absent` makes it required. */
int element_choice(const Element *element, const char *name, const char *words, int absent);

/* The place in the model that the attributes file, line and column give. */
Position element_source_position(const Element *element, const char *default_file);

/* Fails unless each attribute is one of `names`, joined by '|': a misspelt one would be lost. */
void element_allow(const Element *element, const char *names);

/* Fails with "unexpected element". */
_Noreturn void element_refuse(const Element *element);

#endif
