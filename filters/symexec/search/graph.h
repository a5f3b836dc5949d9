/* The stored states and the edges between them, and what can only be known once all are there. */
#ifndef SYMEXEC_GRAPH_H
#define SYMEXEC_GRAPH_H

#include "filters/symexec/search/expand.h"

typedef struct {
  int parent;
  Move move; /* from the parent */
  bool full; /* no ready task was left out */
  bool due;  /* it is on the list of those to be expanded again */
  Sleepers sleepers;
} State;

typedef struct {
  int from, to;
} Edge;

typedef struct {
  int state;
  Bits sites;
} Doubt;

/* A zeroed Graph is empty. Without sleep sets, edges are needed only from states that are not full
   or have doubts. */
typedef struct {
  Table keys;
  VECTOR(State) states;
  VECTOR(Edge) edges;
  VECTOR(Doubt) doubts;
} Graph;

/* The cycle proviso. Lists states that, once fully expanded, let every state reach a full one: then
   no task is put off for ever. Asking this after the search, and not at each edge that leads back,
   costs nothing in a graph without cycles. */
void graph_list_neglectful(const Graph *graph, IntVector *states);

bool graph_has_cycle(const Graph *graph);

/* The folded sites whose waits are in doubt in some state and in all that follow it. */
Bits graph_lasting_doubts(const Graph *graph);

void graph_free(Graph *graph);

#endif
