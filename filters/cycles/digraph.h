/* A directed graph over the numbers from 0, and its strongly connected components. */
#ifndef CYCLES_DIGRAPH_H
#define CYCLES_DIGRAPH_H

#include "common/memory.h"

typedef struct {
  int to;
  int next; /* the next edge from the same vertex, or -1 */
} DigraphEdge;

typedef struct {
  int count;
  int *first; /* for each vertex its latest edge, or -1 */
  VECTOR(DigraphEdge) edges;
} Digraph;

Digraph digraph_make(int count);
void digraph_add(Digraph *graph, int from, int to);
void digraph_free(Digraph *graph);

/* For each vertex the number of its component, which is that of one of its vertices. The caller
   frees the array. */
int *digraph_components(const Digraph *graph);

#endif
