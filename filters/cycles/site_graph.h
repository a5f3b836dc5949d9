/* A knot with the waits of each site merged, and a growing list of distinct sets of its sites. */
#ifndef CYCLES_SITE_GRAPH_H
#define CYCLES_SITE_GRAPH_H

#include "filters/cycles/knot.h"

typedef struct SiteGraph SiteGraph;

typedef struct {
  const char *members; /* a character for each site of the graph */
  const Instruction **sites;
  int size;
} SiteSet;

/* The knot must outlive the graph. */
SiteGraph *site_graph_make(const Knot *knot);
void site_graph_free(SiteGraph *graph);

/* Lists the sites of each elementary circuit, short ones first. False if it gave up: at more than
   `limit` sets, or after too long a search. */
bool site_graph_find_circuits(SiteGraph *graph, long limit);

/* Lists the union of the set with each circuit that it touches. False past `limit` sets. */
bool site_graph_extend(SiteGraph *graph, const SiteSet *set, long limit);

int site_graph_set_count(const SiteGraph *graph);
const SiteSet *site_graph_set(const SiteGraph *graph, int index);

/* Adds to `parts` the knots among the waits at these sites. */
void site_graph_restrict(const SiteGraph *graph, const SiteSet *set, Knots *parts);

/* The number of different sites in a knot. */
int site_graph_site_count(const Knot *knot);

#endif
