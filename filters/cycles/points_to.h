/* Finds which objects each call can reach, and which tasks each get and await can wait for. */
#ifndef CYCLES_POINTS_TO_H
#define CYCLES_POINTS_TO_H

#include "filters/cycles/futures.h"
#include "filters/cycles/world.h"

/* The world of main, or the open world of all contexts. It is as precise as a budget of work
   allows, which grows in step with the program. */
World *points_to_analyse(Program *program, Flow *flow, Futures *futures, From from);

#endif
