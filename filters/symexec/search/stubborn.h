/* Partial-order reduction: picks ready tasks whose steps alone lead to every deadlock.

   The set is closed under two rules. With a ready task it holds each task that may, itself or by a
   descendant, do something that does not commute with that task's next step. With a task that is
   not ready it holds tasks of which one must run before it can. So on any path, the first step
   from the set can be moved to the front; and a path with no such step can follow any of them, and
   ends in the same deadlock, because a deadlock lasts. search.c sees to it that no task is put off
   for ever. */
#ifndef SYMEXEC_STUBBORN_H
#define SYMEXEC_STUBBORN_H

#include "filters/symexec/search/lookahead.h"
#include "filters/symexec/search/sleep.h"

typedef struct {
  bool creation_ordered; /* the model can tell which of two objects was made first */
  bool only_cycles;      /* no task that a blocked cog shuts out could have ended a deadlock */
} Independence;

/* A zeroed Stubborn is ready. */
typedef struct {
  const Machine *machine;
  const World *world;
  const Lookahead *lookahead;
  Independence independence;
  VECTOR(struct Needs) needs;
  IntVector needed, set, best;
} Stubborn;

/* Narrows `ready`, a list of places in World.pending, to a stubborn set with few tasks awake. */
void stubborn_narrow(Stubborn *stubborn, const Machine *machine, const World *world,
                     const Lookahead *lookahead, Independence independence, Sleepers sleepers,
                     IntVector *ready);

void stubborn_free(Stubborn *stubborn);

#endif
