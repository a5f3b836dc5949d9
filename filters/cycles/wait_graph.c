/* Arcs from wait to wait can be quadratically many. So the graph first goes through hubs, and arcs
   are drawn only inside its components. A hub stands for the waits of a frame, for the waits that
   block an abstract cog, or for those that block any cog which it can meet. */
#include "filters/cycles/wait_graph.h"

#include "filters/cycles/digraph.h"

enum { MAX_KNOT_WAITS = 4000, MAX_KNOT_STEPS = 4000000 };

typedef struct {
  Wait wait;
  VECTOR(const Link *) links;
} Vertex;

typedef struct {
  const World *world;
  VECTOR(Vertex) vertices; /* the waits; the hubs are numbered after them */
  Digraph graph;
  int *component;
  int *visit, visits;
  int *latest_arc; /* into each wait */
  long steps;
} WaitGraph;

static int frame_hub(const WaitGraph *graph, const Frame *frame) {
  return graph->vertices.count + frame->index;
}

static int blocked_hub(const WaitGraph *graph, const Object *cog) {
  return graph->vertices.count + graph->world->frames.count + 2 * cog->index;
}

static int needed_hub(const WaitGraph *graph, const Object *cog) {
  return blocked_hub(graph, cog) + 1;
}

/* Within its cog a call runs in place, and does not wait. */
static Ages waiting_ages(const Link *link) {
  Ages ages = world_link_ages(link, link->ages);
  if (link->site->op == OP_CALL)
    return ages & ~AGE_SAME;
  return instruction_waits(link->site) ? ages : 0;
}

static void collect_waits(WaitGraph *graph) {
  Pairs known = {0};
  VECTOR_RESERVE(graph->vertices, graph->world->links.count);
  for (int i = 0; i < graph->world->links.count; i++) {
    const Link *link = graph->world->links.items[i];
    if (!waiting_ages(link))
      continue;
    int *slot = pairs_slot(&known, link->from->index, link->site->site);
    if (!*slot) {
      VECTOR_PUSH(graph->vertices, (Vertex){.wait = {.site = link->site, .frame = link->from}});
      *slot = graph->vertices.count;
    }
    VECTOR_PUSH(graph->vertices.items[*slot - 1].links, link);
  }
  pairs_free(&known);
}

static void connect_waits(WaitGraph *graph) {
  for (int i = 0; i < graph->vertices.count; i++) {
    const Vertex *vertex = &graph->vertices.items[i];
    digraph_add(&graph->graph, frame_hub(graph, vertex->wait.frame), i);
    if (wait_blocks(vertex->wait))
      digraph_add(&graph->graph, blocked_hub(graph, vertex->wait.frame->object->cog), i);
    for (int k = 0; k < vertex->links.count; k++) {
      const Frame *task = vertex->links.items[k]->to;
      digraph_add(&graph->graph, i, frame_hub(graph, task));
      digraph_add(&graph->graph, i, needed_hub(graph, task->object->cog));
    }
  }
}

/* A task also stands at the waits of what it runs in place. */
static void connect_frames(WaitGraph *graph) {
  for (int i = 0; i < graph->world->frames.count; i++) {
    const Frame *frame = graph->world->frames.items[i];
    for (const Link *call = frame->calls; call; call = call->next)
      if (call->site->op != OP_ASYNC && call->ages & AGE_SAME)
        digraph_add(&graph->graph, frame_hub(graph, frame), frame_hub(graph, call->to));
    if (frame->object->recover)
      digraph_add(&graph->graph, frame_hub(graph, frame), frame_hub(graph, frame->object->recover));
  }
}

static void connect_shared_cogs(WaitGraph *graph, const Object *cog) {
  for (int i = 0; i < graph->world->objects.count; i++) {
    const Object *other = graph->world->objects.items[i];
    if (other != cog && other->cog == other && world_cogs_meet(graph->world, cog, other)) {
      digraph_add(&graph->graph, needed_hub(graph, cog), blocked_hub(graph, other));
      digraph_add(&graph->graph, needed_hub(graph, other), blocked_hub(graph, cog));
    }
  }
}

/* Two abstract cogs meet only if one is main's, or is of a class that some `new local` makes. */
static void connect_cogs(WaitGraph *graph) {
  const World *world = graph->world;
  bool *local = memory_zeroed((size_t)world->program->class_count + 1, sizeof *local);
  for (int i = 0; i < world->program->site_count; i++)
    if (world->program->sites[i]->local)
      local[world->program->sites[i]->class->index] = true;
  for (int i = 0; i < world->objects.count; i++) {
    const Object *cog = world->objects.items[i];
    digraph_add(&graph->graph, needed_hub(graph, cog), blocked_hub(graph, cog));
    if (cog->cog == cog && (!cog->class || local[cog->class->index]))
      connect_shared_cogs(graph, cog);
  }
  free(local);
}

static void add_arc(WaitGraph *graph, Knot *knot, Arc arc, int to) {
  arc.to = graph->vertices.items[to].wait.rank;
  /* Only one task at a time blocks a cog. */
  if (arc.from != arc.to && wait_blocks(knot->waits.items[arc.from]) &&
      wait_blocks(knot->waits.items[arc.to]))
    arc.ages &= ~AGE_SAME;

  Arc *latest = graph->latest_arc[to] ? &knot->arcs.items[graph->latest_arc[to] - 1] : NULL;
  if (latest && latest->from == arc.from && latest->callee == arc.callee) {
    latest->ages |= arc.ages;
    latest->task_ages |= arc.task_ages;
  } else if (arc.ages) {
    VECTOR_PUSH(knot->arcs, arc);
    graph->latest_arc[to] = knot->arcs.count;
  }
}

/* Draws `arc` to each wait of the component that the hub stands for. */
static void add_arcs(WaitGraph *graph, Knot *knot, int component, int hub, Arc arc) {
  if (graph->component[hub] != component)
    return;
  IntVector pending = {0};
  VECTOR_PUSH(pending, hub);
  graph->visit[hub] = ++graph->visits;
  while (pending.count) {
    int at = pending.items[--pending.count];
    for (int edge = graph->graph.first[at]; edge >= 0; edge = graph->graph.edges.items[edge].next) {
      int to = graph->graph.edges.items[edge].to;
      graph->steps++;
      if (graph->component[to] != component || graph->visit[to] == graph->visits)
        continue;
      graph->visit[to] = graph->visits;
      if (to < graph->vertices.count)
        add_arc(graph, knot, arc, to);
      else
        VECTOR_PUSH(pending, to);
    }
  }
  VECTOR_FREE(pending);
}

/* How the task that is waited for stands to the one that waits. A future that a task was given at
   its start is older than it; a frame that runs in place gets its parameters later. */
static Ages awaited_ages(const WaitGraph *graph, Wait wait) {
  unsigned sources = flow_future_sources(graph->world->flow, wait.site);
  bool own_task = !wait.frame->root;
  for (const Link *call = wait.frame->callers; call; call = call->next_caller)
    own_task &= call->site->op == OP_ASYNC || !(call->ages & AGE_SAME);
  if (sources & SOURCE_OTHER || (sources & SOURCE_PARAMETER && !own_task))
    return AGE_ANY;
  return (sources & SOURCE_SENT ? AGE_YOUNGER : 0) | (sources & SOURCE_PARAMETER ? AGE_OLDER : 0);
}

static void add_arcs_from(WaitGraph *graph, Knot *knot, int from) {
  const Vertex *vertex = &graph->vertices.items[from];
  Ages task_ages = awaited_ages(graph, vertex->wait);
  for (int i = 0; i < vertex->links.count; i++) {
    const Link *link = vertex->links.items[i];
    Arc arc = {.from = vertex->wait.rank,
               .callee = link->to->code,
               .ages = waiting_ages(link),
               .task_ages = task_ages};
    add_arcs(graph, knot, graph->component[from], frame_hub(graph, link->to), arc);
    arc.task_ages = AGE_ANY;
    add_arcs(graph, knot, graph->component[from], needed_hub(graph, link->to->object->cog), arc);
  }
}

static Knot draw_knot(WaitGraph *graph, const IntVector *members) {
  Knot knot = {.vast = members->count > MAX_KNOT_WAITS};
  for (int i = 0; i < members->count; i++) {
    graph->vertices.items[members->items[i]].wait.rank = i;
    VECTOR_PUSH(knot.waits, graph->vertices.items[members->items[i]].wait);
  }
  graph->steps = 0;
  for (int i = 0; i < members->count && !knot.vast; i++) {
    add_arcs_from(graph, &knot, members->items[i]);
    knot.vast = graph->steps > MAX_KNOT_STEPS;
  }
  if (knot.vast)
    VECTOR_FREE(knot.arcs);
  return knot;
}

static Knots draw_knots(WaitGraph *graph) {
  int count = graph->graph.count;
  int *sizes = memory_zeroed((size_t)count + 1, sizeof *sizes);
  IntVector *members = memory_zeroed((size_t)count + 1, sizeof *members);
  for (int i = 0; i < count; i++)
    sizes[graph->component[i]]++;
  for (int i = 0; i < graph->vertices.count; i++)
    if (sizes[graph->component[i]] > 1)
      VECTOR_PUSH(members[graph->component[i]], i);
  Knots knots = {0};
  for (int i = 0; i < count; i++) {
    if (members[i].count)
      VECTOR_PUSH(knots, draw_knot(graph, &members[i]));
    VECTOR_FREE(members[i]);
  }
  free(members);
  free(sizes);
  return knots;
}

Knots wait_graph_knots(const World *world) {
  WaitGraph graph = {.world = world};
  collect_waits(&graph);
  int count = graph.vertices.count + world->frames.count + 2 * world->objects.count;
  graph.graph = digraph_make(count);
  connect_waits(&graph);
  connect_frames(&graph);
  connect_cogs(&graph);
  graph.component = digraph_components(&graph.graph);
  graph.visit = memory_zeroed((size_t)count + 1, sizeof(int));
  graph.latest_arc = memory_zeroed((size_t)count + 1, sizeof(int));
  Knots knots = draw_knots(&graph);

  for (int i = 0; i < graph.vertices.count; i++)
    VECTOR_FREE(graph.vertices.items[i].links);
  VECTOR_FREE(graph.vertices);
  digraph_free(&graph.graph);
  free(graph.component);
  free(graph.visit);
  free(graph.latest_arc);
  return knots;
}
