/* Gathers the cycles of both starts by their ids, and writes <cycles>. */
#ifndef CYCLES_LISTING_H
#define CYCLES_LISTING_H

#include "common/writer.h"
#include "filters/cycles/knot.h"

typedef struct Listing Listing;

/* Why a cycle cannot close. Of two reasons the later one is given: it was the harder to find. */
typedef enum { DISCARD_NOT, DISCARD_OBJECTS, DISCARD_AGE, DISCARD_PARALLEL } Discard;

Listing *listing_make(const Program *program);
void listing_free(Listing *listing);

/* Lists the sites of the knot as a cycle, or as a component, that may close from `start`. */
void listing_keep(Listing *listing, From start, const Knot *knot, bool component);
bool listing_has(Listing *listing, From start, const Knot *knot);
int listing_count(const Listing *listing, From start);

/* Notes that a deadlock may be a union of cycles of this knot, even of such as share no wait. */
void listing_tie(Listing *listing, const Knot *knot);

/* Notes that in some knot these sites cannot close. It is written only if that holds of all. */
void listing_discard(Listing *listing, From start, const Instruction **sites, int count,
                     Discard why);

/* Writes at most `max_discarded` discarded cycles. */
void listing_write(Listing *listing, Writer *writer, From from, long max_discarded);

#endif
