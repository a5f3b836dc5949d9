/* Finds the deadlocks of one state: cycles of waiting tasks that nothing can break, and on request
   guards that nothing can make true. */
#ifndef SYMEXEC_WAITS_H
#define SYMEXEC_WAITS_H

#include "filters/symexec/machine/world.h"

typedef struct {
  int task, target;        /* `target` is NO_INDEX at a guard that stays false */
  const Instruction *site; /* NULL if it waits for its cog */
  bool by_field;
} Wait;

/* A deadlock is known by its sites, sorted by number. */
typedef struct {
  bool stuck;
  const int *sites;
  int site_count;
  const Wait *waits; /* in the order of the cycle */
  int wait_count;
} Deadlock;

/* A zeroed Waits is ready. */
typedef struct {
  VECTOR(Deadlock) deadlocks; /* each set of sites once; they last until the next call */
  /* The sites, folded, of waits that may be for ever, though some task that may yet run has code
     that would end them. */
  Bits doubts;

  const Plan *plan;
  const World *world;
  Arena arena;
  VECTOR(Wait) edges, trail;
  VECTOR(struct Waiter) waiters; /* by task */
  IntVector queue;
  VECTOR(Bits) reach; /* of the tasks that may yet run */
  bool knows_runners;
  long budget;
} Waits;

void waits_analyse(Waits *waits, const Plan *plan, const World *world, bool stuck);

/* Whether some task of the state that was last analysed waits for this one. */
bool waits_is_awaited(const Waits *waits, int task);

/* Whether each site of `a` is one of `b`. */
bool deadlock_within(const Deadlock *a, const Deadlock *b);
Deadlock deadlock_copy(Arena *arena, const Deadlock *deadlock);

void waits_free(Waits *waits);

#endif
