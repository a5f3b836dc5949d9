/* Reads one <context>: locations, each with its pending tasks. */
#ifndef COMMON_CONTEXT_H
#define COMMON_CONTEXT_H

#include "common/cycles.h"

typedef struct {
  const Class *class;
  const Code **tasks;
  int task_count;
} Location;

typedef struct {
  const char *id; /* NULL if a user wrote none */
  Location *locations;
  int location_count;
  int task_count;       /* in all, and at least 1 */
  const Cycle **cycles; /* those that it was generated for; none in a user's own context */
  int cycle_count;
} Context;

/* Checks the element and copies all that it needs to `arena`. `cycles` may be NULL. */
Context context_read(Arena *arena, const Program *program, const Cycles *cycles,
                     const Element *element);

#endif
