/* A knot with the waits of each site merged, and a search for sets of sites that closed walks have.
 */
#ifndef CYCLES_SITE_GRAPH_H
#define CYCLES_SITE_GRAPH_H

#include "filters/cycles/knot.h"

typedef struct {
  const Knot *knot;
  const bool *waits; /* for each wait of the knot: whether its site is in the set */
  const Instruction **sites;
  int size;
} SiteSet;

typedef enum { SET_ACCEPTED, SET_REJECTED, SEARCH_STOPPED } Ruling;

typedef struct {
  Ruling (*rule)(void *data, const SiteSet *set); /* is asked once for each set, small ones first */
  void *data;
  long max_sets;
  bool frugal; /* pass over each set that is a union of accepted ones */
} SiteSearch;

/* Offers the sites of each elementary circuit. A rejected set is offered again with each detour
   that leaves it and comes back. So if `rule` would accept the sites of a closed walk, those are
   in the end a union of accepted sets. False if the search stopped short, or took too long. */
bool site_graph_search(const Knot *knot, SiteSearch search);

/* The number of different sites in a knot. */
int site_graph_site_count(const Knot *knot);

#endif
