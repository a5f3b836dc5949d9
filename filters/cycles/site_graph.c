#include "filters/cycles/site_graph.h"

#include "filters/cycles/digraph.h"

enum { MAX_STEPS = 4000000, MAX_SET_SIZE = 1000, IN = '1', OUT = '0' };

/* A set that has been offered. */
typedef struct {
  IntVector sites;
  Ruling ruling;
  int pass; /* the last that went on from it */
} Known;

typedef struct {
  const Knot *knot;
  SiteSearch search;
  Arena arena;
  VECTOR(const Instruction *) sites;
  int *site_of; /* for each wait */
  Digraph edges;
  Names by_members;
  VECTOR(Known *) known;
  IntVector *accepted; /* for each site: the accepted sets that hold it */

  /* A pass looks for the sets around one site, up to one size. */
  int pass, origin, max_size;
  char *members;  /* the set at hand: IN or OUT for each site */
  IntVector path; /* the same, in the order in which the sites came */
  int *place;     /* of each member in the path */
  bool larger, stopped;
  long steps;
} SiteGraph;

static void merge_sites(SiteGraph *graph) {
  const Knot *knot = graph->knot;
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
}

static Ruling ask(const SiteGraph *graph) {
  bool *waits = memory_zeroed(graph->knot->waits.count, sizeof *waits);
  const Instruction **sites = memory_zeroed(graph->path.count, sizeof *sites);
  for (int i = 0; i < graph->knot->waits.count; i++)
    waits[i] = graph->members[graph->site_of[i]] == IN;
  for (int i = 0; i < graph->path.count; i++)
    sites[i] = graph->sites.items[graph->path.items[i]];
  Ruling ruling = graph->search.rule(graph->search.data,
                                     &(SiteSet){graph->knot, waits, sites, graph->path.count});
  free(waits);
  free(sites);
  return ruling;
}

static Known *offer(SiteGraph *graph) {
  graph->steps += graph->sites.count / 8;
  Known *known = names_find(&graph->by_members, graph->members);
  if (known)
    return known;
  known = ARENA_NEW(&graph->arena, Known, 1);
  known->sites = (IntVector){VECTOR_KEEP(&graph->arena, graph->path), graph->path.count, 0};
  known->ruling = graph->known.count < graph->search.max_sets ? ask(graph) : SEARCH_STOPPED;
  for (int i = 0; known->ruling == SET_ACCEPTED && i < graph->path.count; i++)
    VECTOR_PUSH(graph->accepted[graph->path.items[i]], graph->known.count);
  names_add(&graph->by_members, &graph->arena,
            arena_string(&graph->arena, graph->members, graph->sites.count), known);
  VECTOR_PUSH(graph->known, known);
  graph->stopped |= known->ruling == SEARCH_STOPPED;
  return known;
}

/* Whether an accepted set within the one at hand holds the origin: then so it does within all that
   are larger. */
static bool origin_covered(SiteGraph *graph) {
  const IntVector *candidates = &graph->accepted[graph->origin];
  for (int i = 0; i < candidates->count; i++) {
    const IntVector *sites = &graph->known.items[candidates->items[i]]->sites;
    int inside = 0;
    while (inside < sites->count && graph->members[sites->items[inside]] == IN)
      inside++;
    graph->steps += inside;
    if (inside == sites->count)
      return true;
  }
  return false;
}

static void visit(SiteGraph *graph, int site, int base);

/* Goes on along a detour, which ends at one of the first `base` sites of the path. */
static void leave(SiteGraph *graph, int from, int base) {
  const Digraph *edges = &graph->edges;
  for (int edge = edges->first[from]; edge >= 0 && !graph->stopped;
       edge = edges->edges.items[edge].next) {
    graph->stopped |= ++graph->steps > MAX_STEPS;
    if (graph->members[edges->edges.items[edge].to] == IN)
      continue;
    if (graph->path.count < graph->max_size)
      visit(graph, edges->edges.items[edge].to, base);
    else
      graph->larger = true;
  }
}

static bool leads_back(SiteGraph *graph, int from, int base) {
  const Digraph *edges = &graph->edges;
  for (int edge = edges->first[from]; edge >= 0; edge = edges->edges.items[edge].next) {
    int to = edges->edges.items[edge].to;
    graph->steps++;
    if (graph->members[to] == IN && graph->place[to] < base)
      return true;
  }
  return false;
}

static void close_walk(SiteGraph *graph) {
  Known *known = offer(graph);
  if (known->ruling != SET_REJECTED || known->pass == graph->pass)
    return;
  known->pass = graph->pass;
  for (int i = 0; i < graph->path.count; i++)
    leave(graph, graph->path.items[i], graph->path.count);
}

static void visit(SiteGraph *graph, int site, int base) {
  graph->members[site] = IN;
  graph->place[site] = graph->path.count;
  VECTOR_PUSH(graph->path, site);
  bool needless = graph->search.frugal && origin_covered(graph);
  if (!needless && leads_back(graph, site, base))
    close_walk(graph);
  if (!needless && !(graph->search.frugal && origin_covered(graph)))
    leave(graph, site, base);
  graph->path.count--;
  graph->members[site] = OUT;
}

bool site_graph_search(const Knot *knot, SiteSearch search) {
  SiteGraph graph = {.knot = knot, .search = search, .larger = true};
  merge_sites(&graph);
  int count = graph.sites.count;
  graph.accepted = ARENA_NEW(&graph.arena, IntVector, count);
  graph.place = ARENA_NEW(&graph.arena, int, count);
  graph.members = memset(ARENA_NEW(&graph.arena, char, count + 1), OUT, count);
  while (graph.larger && !graph.stopped) {
    graph.max_size += 1 + graph.max_size / 4;
    graph.larger = false;
    graph.stopped = graph.max_size > MAX_SET_SIZE;
    for (graph.origin = 0; graph.origin < count && !graph.stopped; graph.origin++) {
      graph.pass++;
      visit(&graph, graph.origin, 1);
    }
  }
  for (int i = 0; i < count; i++)
    VECTOR_FREE(graph.accepted[i]);
  VECTOR_FREE(graph.sites);
  VECTOR_FREE(graph.known);
  VECTOR_FREE(graph.path);
  digraph_free(&graph.edges);
  arena_free(&graph.arena);
  return !graph.stopped;
}

int site_graph_site_count(const Knot *knot) {
  Pairs seen = {0};
  for (int i = 0; i < knot->waits.count; i++)
    pairs_slot(&seen, knot->waits.items[i].site->site, 0);
  int count = (int)seen.count;
  pairs_free(&seen);
  return count;
}
