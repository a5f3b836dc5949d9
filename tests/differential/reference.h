/* The reference explorer: it visits every state of a model, with no reduction and no analysis.
   A deadlock is a wait cycle that holds in some state and in every state after it. */
#ifndef DIFFERENTIAL_REFERENCE_H
#define DIFFERENTIAL_REFERENCE_H

#include "tests/differential/model.h"

typedef VECTOR(Sites) SitesVector;

enum { WALKS = 32 };

typedef struct {
  bool complete; /* else the model met a limit, and the rest means nothing */
  int states;
  SitesVector deadlocks; /* each set of wait sites once */
  bool stuck;            /* an execution ends with a task at a Boolean guard that is false */
  bool loops;            /* some execution never ends */
  int hits;              /* how many of WALKS random schedules end in a deadlock */
} Truth;

static inline bool truth_is_rare(const Truth *truth) {
  return truth->deadlocks.count && truth->hits <= WALKS / 8;
}

/* Free `deadlocks` with VECTOR_FREE. */
Truth reference_explore(const Model *model, int max_states);

#endif
