/* What the pending tasks of a state, and all that descend from them, may yet do: which fields and
   cogs each may touch, and whether their waits can close a cycle. Tasks are known here by their
   place in World.pending. */
#ifndef SYMEXEC_LOOKAHEAD_H
#define SYMEXEC_LOOKAHEAD_H

#include "filters/symexec/search/activation.h"

/* What one task, or its descendants, may do on one object. */
typedef struct {
  int task;
  int object;
  Footprint footprint;
  int next; /* in its list, or NO_INDEX */
} Touch;

typedef struct {
  int first_touches; /* the list for its next step alone */
  bool creates;
  bool on_cycle; /* its future may be waited for on a cycle */
} Outlook;

/* A zeroed Lookahead is ready. */
typedef struct {
  VECTOR(Touch) touches;
  VECTOR(Outlook) outlooks;
  IntVector cog_touches; /* a list for each cog, from COG_ANY on */
  IntVector places;      /* of each task in World.pending */
  bool cycle_possible;
  long work;

  Activations activations;
  const Bits *sites;
  long stamp, state_stamp;
  bool waits_for_any;
  VECTOR(Activation *) stack, met;
  VECTOR(struct Arc) arcs;
  VECTOR(struct Vertex) vertices;
  IntVector queue;
} Lookahead;

/* `reach` is that of all tasks. Only waits at `sites` count for cycles; NULL stands for all.
   False if the future is too large to look at. */
bool lookahead_analyse(Lookahead *lookahead, Machine *machine, const World *world,
                       const Bits *reach, const Bits *sites);

static inline int lookahead_touches(const Lookahead *lookahead, int cog) {
  return lookahead->cog_touches.items[cog - COG_ANY];
}

void lookahead_free(Lookahead *lookahead);

#endif
