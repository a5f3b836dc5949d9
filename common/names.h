/* A hash table from names to pointers, held in an arena. */
#ifndef COMMON_NAMES_H
#define COMMON_NAMES_H

#include <stdbool.h>

#include "common/memory.h"

/* A zeroed table is empty. */
typedef struct {
  struct NameEntry *entries;
  size_t capacity;
  size_t count;
} Names;

/* The value of `name`, or NULL. */
void *names_find(const Names *names, const char *name);

/* Adds a name, which must outlive the table. False, and no change, if it is already there. */
bool names_add(Names *names, Arena *arena, const char *name, void *value);

#endif
