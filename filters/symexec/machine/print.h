/* Concrete values as ABS expressions. */
#ifndef SYMEXEC_PRINT_H
#define SYMEXEC_PRINT_H

#include "filters/symexec/data/value.h"

/* Names for references, by their index. */
typedef struct {
  VECTOR(const char *) objects, futures;
} Naming;

/* Without a naming it prints as `toString` does. */
void print_value(Text *text, const Program *program, Value value, const Naming *naming);

/* The constructor `Nil` or `Cons` of the standard library's lists, or NULL. */
const Constructor *print_list_constructor(const Program *program, const char *name);

#endif
