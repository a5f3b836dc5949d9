/* Which steps of a witness lead to which, so that shorter schedules can be proposed. */
#ifndef SYMEXEC_CAUSES_H
#define SYMEXEC_CAUSES_H

#include "filters/symexec/witness/witness.h"

/* `effect` is a step, or the number of steps for the deadlock itself. Without a `hard` cause it
   cannot happen; another cause may only have changed what it saw. */
typedef struct {
  int cause, effect;
  bool hard;
} Influence;

/* A zeroed Causes is ready. */
typedef struct {
  VECTOR(Influence) influences; /* in the order of their effects */
  int step_count;
  VECTOR(struct Turn) turns; /* by step */
} Causes;

void causes_find(Causes *causes, const Witness *witness);

/* Each clears flags in `keep`, one for each step, and says whether the result is worth a replay.
   The first keeps what leads to the deadlock; the second drops a step and what cannot do without
   it. */
bool causes_select(const Causes *causes, bool *keep);
bool causes_drop(const Causes *causes, int step, bool *keep);

/* Proposes an order of the steps that has the same effect, with older tasks first where there is a
   choice. False if that is the order that they have. */
bool causes_sort(const Causes *causes, IntVector *order);

void causes_free(Causes *causes);

#endif
