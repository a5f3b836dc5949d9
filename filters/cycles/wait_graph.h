/* The abstract wait-for graph of a world (section 4.1 of the paper). */
#ifndef CYCLES_WAIT_GRAPH_H
#define CYCLES_WAIT_GRAPH_H

#include "filters/cycles/knot.h"

/* Its strongly connected parts. A knot may still fall apart under knot_split. */
Knots wait_graph_knots(const World *world);

#endif
