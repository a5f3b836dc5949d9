/* Turns knots into cycles, each known by its set of wait sites. */
#ifndef CYCLES_CIRCUITS_H
#define CYCLES_CIRCUITS_H

#include "filters/cycles/futures.h"
#include "filters/cycles/listing.h"

/* Lists the cycles that may close in the world, and those that the analyses rule out. Where the
 * cycles of a knot would pass `max_cycles`, unions of others are left out; if that is not enough,
 * the knot is listed as a component. */
void circuits_list(Listing *listing, const World *world, Futures *futures, long max_cycles);

#endif
