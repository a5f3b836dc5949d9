/* A knot is a strongly connected part of the abstract wait-for graph. Each deadlock is a closed
   walk in one knot, and may pass a wait more than once. */
#ifndef CYCLES_KNOT_H
#define CYCLES_KNOT_H

#include "filters/cycles/world.h"

/* The tasks that stand at one site, in one frame. */
typedef struct {
  const Instruction *site;
  const Frame *frame; /* NULL in an unfinished world */
  int rank;           /* its place in the knot that wait_graph_knots gave */
} Wait;

/* A task at the wait `from` waits for one that runs `callee`. That one stands at `to`, or needs
   the cog that a task at `to` blocks.  */
typedef struct {
  int from, to;
  const Code *callee;
  unsigned char ages;      /* of the cog of `to` */
  unsigned char task_ages; /* of the task at `to`; AGE_SAME if it may be the waiting task itself */
} Arc;

typedef struct {
  VECTOR(Wait) waits;
  VECTOR(Arc) arcs;
  bool vast; /* too large to look into: it has no arcs, and stands for all walks over its waits */
} Knot;

typedef VECTOR(Knot) Knots;
typedef struct Parallel Parallel;

static inline bool wait_blocks(Wait wait) {
  return wait.site->op != OP_AWAIT;
}

/* Adds to `parts` the knots among the arcs that have ages and join waits that `keep` marks. With
   NULL all waits are kept. */
void knot_split(const Knot *knot, const bool *keep, Knots *parts);

/* Cuts from the knots each arc that no deadlock can use: by the ages of tasks and cogs, and, if
   `parallel` is not NULL, because two waits cannot overlap. */
void knots_tighten(Knots *knots, const Parallel *parallel);

void knots_free(Knots *knots);

#endif
