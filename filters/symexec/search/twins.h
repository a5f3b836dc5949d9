/* Of several ready tasks that are alike, only one need run: the others lead to the same states
   under other names. Equal colours merely suggest that. Two tasks count as twins once it is
   checked, value by value, that swapping them with all that belongs to each leaves the state as it
   is. */
#ifndef SYMEXEC_TWINS_H
#define SYMEXEC_TWINS_H

#include "filters/symexec/search/shape.h"

/* A zeroed one is ready. */
typedef struct {
  const World *world;
  Shape shape;
  IntVector first_members, next_members; /* of each group, as a list of nodes */
  IntVector images;                      /* of each node under the swap, or NO_INDEX */
} Twins;

/* Drops from `ready`, a list of places in World.pending, each twin of an earlier task. */
void twins_drop(Twins *twins, const Plan *plan, const World *world, unsigned by_age,
                IntVector *ready);

void twins_free(Twins *twins);

#endif
