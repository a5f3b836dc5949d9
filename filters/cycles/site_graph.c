#include "filters/cycles/site_graph.h"

#include "filters/cycles/digraph.h"

enum { MAX_SEARCH_STEPS = 1000000, IN = '1', OUT = '0' };

struct SiteGraph {
  const Knot *knot;
  Arena arena;
  VECTOR(const Instruction *) sites;
  int *site_of; /* for each wait */
  Digraph edges;
  VECTOR(const SiteSet *) sets; /* the circuits come first */
  int circuit_count;
  Names known;
  char *members; /* of the set in the making */
  long steps;
};

SiteGraph *site_graph_make(const Knot *knot) {
  SiteGraph *graph = memory_zeroed(1, sizeof *graph);
  graph->knot = knot;
  graph->site_of = ARENA_NEW(&graph->arena, int, knot->waits.count);
  Pairs seen = {0};
  for (int i = 0; i < knot->waits.count; i++) {
    graph->site_of[i] = pairs_number(&seen, knot->waits.items[i].site->site, 0) - 1;
    if (graph->site_of[i] == graph->sites.count)
      VECTOR_PUSH(graph->sites, knot->waits.items[i].site);
  }
  pairs_free(&seen);
  graph->edges = digraph_make(graph->sites.count);
  for (int i = 0; i < knot->arcs.count; i++) {
    int from = graph->site_of[knot->arcs.items[i].from];
    int to = graph->site_of[knot->arcs.items[i].to];
    if (!(*pairs_slot(&seen, from, to))++)
      digraph_add(&graph->edges, from, to);
  }
  pairs_free(&seen);
  graph->members = ARENA_NEW(&graph->arena, char, graph->sites.count + 1);
  memset(graph->members, OUT, graph->sites.count);
  return graph;
}

void site_graph_free(SiteGraph *graph) {
  VECTOR_FREE(graph->sites);
  VECTOR_FREE(graph->sets);
  digraph_free(&graph->edges);
  arena_free(&graph->arena);
  free(graph);
}

static void add_set(SiteGraph *graph) {
  graph->steps += graph->sites.count / 8;
  if (names_find(&graph->known, graph->members))
    return;
  SiteSet *set = ARENA_NEW(&graph->arena, SiteSet, 1);
  set->members = arena_string(&graph->arena, graph->members, graph->sites.count);
  set->sites = ARENA_NEW(&graph->arena, const Instruction *, graph->sites.count);
  for (int i = 0; i < graph->sites.count; i++)
    if (set->members[i] == IN)
      set->sites[set->size++] = graph->sites.items[i];
  names_add(&graph->known, &graph->arena, set->members, set);
  VECTOR_PUSH(graph->sets, set);
}

static bool within_limits(const SiteGraph *graph, long limit) {
  return graph->sets.count <= limit && graph->steps <= MAX_SEARCH_STEPS;
}

/* Goes on from `at` by at most `more` sites, all above `start`, so that each circuit is met from
   its least site alone. Returns whether a longer path exists. */
static bool search(SiteGraph *graph, int start, int at, int more, long limit) {
  bool longer = false;
  graph->members[at] = IN;
  for (int edge = graph->edges.first[at]; edge >= 0 && within_limits(graph, limit);
       edge = graph->edges.edges.items[edge].next) {
    int to = graph->edges.edges.items[edge].to;
    graph->steps++;
    if (to == start)
      add_set(graph);
    else if (to > start && graph->members[to] == OUT)
      longer |= !more || search(graph, start, to, more - 1, limit);
  }
  graph->members[at] = OUT;
  return longer;
}

bool site_graph_find_circuits(SiteGraph *graph, long limit) {
  bool longer = true;
  for (int more = 0; longer; more = 2 * more + 1) {
    longer = false;
    for (int start = 0; start < graph->sites.count; start++)
      longer |= search(graph, start, start, more, limit);
  }
  graph->circuit_count = graph->sets.count;
  return within_limits(graph, limit);
}

bool site_graph_extend(SiteGraph *graph, const SiteSet *set, long limit) {
  for (int i = 0; i < graph->circuit_count && within_limits(graph, limit); i++) {
    const char *circuit = graph->sets.items[i]->members;
    bool touches = false;
    for (int k = 0; k < graph->sites.count; k++) {
      touches |= circuit[k] == IN && set->members[k] == IN;
      graph->members[k] = circuit[k] == IN ? IN : set->members[k];
    }
    if (touches)
      add_set(graph);
  }
  return within_limits(graph, limit);
}

int site_graph_set_count(const SiteGraph *graph) {
  return graph->sets.count;
}

const SiteSet *site_graph_set(const SiteGraph *graph, int index) {
  return graph->sets.items[index];
}

void site_graph_restrict(const SiteGraph *graph, const SiteSet *set, Knots *parts) {
  bool *keep = memory_zeroed(graph->knot->waits.count, sizeof *keep);
  for (int i = 0; i < graph->knot->waits.count; i++)
    keep[i] = set->members[graph->site_of[i]] == IN;
  knot_split(graph->knot, keep, parts);
  free(keep);
}

int site_graph_site_count(const Knot *knot) {
  Pairs seen = {0};
  for (int i = 0; i < knot->waits.count; i++)
    pairs_slot(&seen, knot->waits.items[i].site->site, 0);
  int count = (int)seen.count;
  pairs_free(&seen);
  return count;
}
