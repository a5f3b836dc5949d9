#include "filters/cycles/digraph.h"

#include <string.h>

static int *all_absent(int count) {
  int *items = memory_zeroed((size_t)count + 1, sizeof *items);
  return memset(items, -1, (size_t)count * sizeof *items);
}

Digraph digraph_make(int count) {
  return (Digraph){.count = count, .first = all_absent(count)};
}

void digraph_add(Digraph *graph, int from, int to) {
  VECTOR_PUSH(graph->edges, (DigraphEdge){to, graph->first[from]});
  graph->first[from] = graph->edges.count - 1;
}

void digraph_free(Digraph *graph) {
  free(graph->first);
  VECTOR_FREE(graph->edges);
}

/* Tarjan's algorithm, with a stack of its own: a path may be as long as the program. */
typedef struct {
  int vertex, edge, low;
} Visit;

typedef struct {
  const Digraph *graph;
  int *component, *order;
  int entered;
  IntVector open;
  VECTOR(Visit) path;
} Search;

static void enter(Search *search, int vertex) {
  search->order[vertex] = search->entered++;
  VECTOR_PUSH(search->open, vertex);
  VECTOR_PUSH(search->path, (Visit){vertex, search->graph->first[vertex], search->order[vertex]});
}

static void leave(Search *search) {
  Visit done = search->path.items[--search->path.count];
  if (done.low == search->order[done.vertex]) {
    while (search->component[done.vertex] < 0)
      search->component[search->open.items[--search->open.count]] = done.vertex;
  } else if (done.low < search->path.items[search->path.count - 1].low) {
    search->path.items[search->path.count - 1].low = done.low;
  }
}

int *digraph_components(const Digraph *graph) {
  Search search = {
      .graph = graph, .component = all_absent(graph->count), .order = all_absent(graph->count)};
  for (int root = 0; root < graph->count; root++) {
    if (search.order[root] < 0)
      enter(&search, root);
    while (search.path.count) {
      Visit *visit = &search.path.items[search.path.count - 1];
      if (visit->edge < 0) {
        leave(&search);
        continue;
      }
      DigraphEdge edge = graph->edges.items[visit->edge];
      visit->edge = edge.next;
      if (search.order[edge.to] < 0)
        enter(&search, edge.to);
      else if (search.component[edge.to] < 0 && search.order[edge.to] < visit->low)
        visit->low = search.order[edge.to];
    }
  }
  free(search.order);
  VECTOR_FREE(search.open);
  VECTOR_FREE(search.path);
  return search.component;
}
