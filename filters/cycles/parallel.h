/* May-happen-in-parallel analysis: which waits of a knot two tasks can stand at together. */
#ifndef CYCLES_PARALLEL_H
#define CYCLES_PARALLEL_H

#include "filters/cycles/futures.h"
#include "filters/cycles/knot.h"
#include "filters/cycles/latch.h"

/* For a knot from wait_graph_knots. The answers hold for all its parts. */
Parallel *parallel_analyse(const World *world, Futures *futures, const Latches *latches,
                           const Knot *knot);

/* Whether two different tasks can stand at these waits, which may be the same, at one time. */
bool parallel_possible(const Parallel *parallel, Wait a, Wait b);

void parallel_free(Parallel *parallel);

#endif
