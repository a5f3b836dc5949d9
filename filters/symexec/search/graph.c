#include "filters/symexec/search/graph.h"

/* For each state, the bits that hold in it and in all that it can reach. */
typedef struct {
  int *first, *sources; /* the edges, by their target */
  Bits *lasting;
  IntVector queue;
} Backflow;

static Backflow backflow_make(const Graph *graph) {
  size_t count = (size_t)graph->states.count;
  Backflow flow = {.first = memory_zeroed(count + 1, sizeof(int)),
                   .sources = memory_zeroed((size_t)graph->edges.count, sizeof(int)),
                   .lasting = memory_zeroed(count, sizeof(Bits))};
  for (int i = 0; i < graph->edges.count; i++)
    flow.first[graph->edges.items[i].to]++;
  for (size_t i = 0; i < count; i++)
    flow.first[i + 1] += flow.first[i];
  for (int i = 0; i < graph->edges.count; i++)
    flow.sources[--flow.first[graph->edges.items[i].to]] = graph->edges.items[i].from;
  return flow;
}

static void backflow_spread(Backflow *flow, int start) {
  VECTOR_PUSH(flow->queue, start);
  while (flow->queue.count) {
    int state = flow->queue.items[--flow->queue.count];
    for (int i = flow->first[state]; i < flow->first[state + 1]; i++)
      if (flow->lasting[flow->sources[i]] & ~flow->lasting[state]) {
        flow->lasting[flow->sources[i]] &= flow->lasting[state];
        VECTOR_PUSH(flow->queue, flow->sources[i]);
      }
  }
}

static void backflow_settle(Backflow *flow, const Graph *graph) {
  for (int i = graph->states.count; i-- > 0;)
    backflow_spread(flow, i);
}

static void backflow_free(Backflow *flow) {
  free(flow->first);
  free(flow->sources);
  free(flow->lasting);
  VECTOR_FREE(flow->queue);
}

void graph_list_neglectful(const Graph *graph, IntVector *states) {
  Backflow flow = backflow_make(graph);
  for (int i = 0; i < graph->states.count; i++)
    flow.lasting[i] = !graph->states.items[i].full;
  backflow_settle(&flow, graph);
  for (int i = graph->states.count; i-- > 0;)
    if (flow.lasting[i]) {
      VECTOR_PUSH(*states, i);
      flow.lasting[i] = 0;
      backflow_spread(&flow, i);
    }
  backflow_free(&flow);
}

/* Peels off each state whose successors are all peeled off. */
bool graph_has_cycle(const Graph *graph) {
  Backflow flow = backflow_make(graph);
  Bits *successors = flow.lasting;
  for (int i = 0; i < graph->edges.count; i++)
    successors[graph->edges.items[i].from]++;
  for (int i = 0; i < graph->states.count; i++)
    if (!successors[i])
      VECTOR_PUSH(flow.queue, i);
  for (int peeled = 0; peeled < flow.queue.count; peeled++) {
    int state = flow.queue.items[peeled];
    for (int i = flow.first[state]; i < flow.first[state + 1]; i++)
      if (!--successors[flow.sources[i]])
        VECTOR_PUSH(flow.queue, flow.sources[i]);
  }
  bool has_cycle = flow.queue.count < graph->states.count;
  backflow_free(&flow);
  return has_cycle;
}

Bits graph_lasting_doubts(const Graph *graph) {
  if (!graph->doubts.count)
    return 0;
  Backflow flow = backflow_make(graph);
  for (int i = 0; i < graph->doubts.count; i++)
    flow.lasting[graph->doubts.items[i].state] = graph->doubts.items[i].sites;
  backflow_settle(&flow, graph);
  Bits sites = 0;
  for (int i = 0; i < graph->states.count; i++)
    sites |= flow.lasting[i];
  backflow_free(&flow);
  return sites;
}

void graph_free(Graph *graph) {
  table_free(&graph->keys);
  VECTOR_FREE(graph->states);
  VECTOR_FREE(graph->edges);
  VECTOR_FREE(graph->doubts);
}
