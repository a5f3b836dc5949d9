#include "tests/differential/reference.h"

#include "tests/differential/dice.h"
#include "tests/differential/machine.h"

enum { MAX_WALK_LENGTH = 200 };

/* A wait cycle in one state. */
typedef struct {
  uint64_t key; /* the same in each state in which the same tasks wait in the same way */
  Sites sites;
  bool breaks;
} Ring;

/* What is kept of a state: its ranges of successors and of rings. */
typedef struct {
  uint64_t hash;
  int first_edge, edge_end;
  int first_ring, ring_end;
} Vertex;

typedef struct {
  int vertex;
  State state;
} Pending;

typedef struct {
  Machine machine;
  Truth truth;
  int max_states;
  VECTOR(Vertex) vertices;
  IntVector edges;
  VECTOR(Ring) rings;
  VECTOR(Pending) pending;
  int *table; /* a vertex plus one, by its hash */
  size_t table_size;
} Explorer;

static int visit(Explorer *explorer, const State *state) {
  uint64_t hash = state_hash(state);
  size_t slot = hash % explorer->table_size;
  for (; explorer->table[slot]; slot = (slot + 1) % explorer->table_size)
    if (explorer->vertices.items[explorer->table[slot] - 1].hash == hash)
      return explorer->table[slot] - 1;
  int vertex = explorer->vertices.count;
  if (vertex == explorer->max_states) {
    explorer->machine.gave_up = true;
    return 0;
  }
  explorer->table[slot] = vertex + 1;
  VECTOR_PUSH(explorer->vertices, (Vertex){.hash = hash});
  VECTOR_RESIZE(explorer->pending, explorer->pending.count + 1);
  Pending *pending = &explorer->pending.items[explorer->pending.count - 1];
  pending->vertex = vertex;
  state_copy(&pending->state, state);
  return vertex;
}

static Machine *focus(Explorer *explorer, State *state, int task) {
  explorer->machine.state = state;
  explorer->machine.task = &state->tasks[task];
  return &explorer->machine;
}

/* The wait-for graph of a state. */
typedef struct {
  int task;
  Sites site; /* none for a task that waits for its cog */
} Wait;

typedef struct {
  const State *state;
  Wait waits[MAX_TASKS][MAX_AWAITED + 1];
  int counts[MAX_TASKS];
} WaitGraph;

static void add_waits(Machine *machine, WaitGraph *graph, int index) {
  State *state = machine->state;
  const Task *task = machine->task;
  graph->counts[index] = 0;
  if (task_ended(task))
    return;
  Value futures[MAX_AWAITED];
  for (int i = machine_awaited(machine, futures) - 1; i >= 0; i--) {
    const Task *callee = state_task(state, futures[i]);
    Sites site = (Sites)1 << task_statement(machine->model, task)->site;
    if (callee && !task_ended(callee))
      graph->waits[index][graph->counts[index]++] = (Wait){(int)(callee - state->tasks), site};
  }
  const Task *blocker = machine_blocker(state, task->cog);
  if (blocker && blocker != task)
    graph->waits[index][graph->counts[index]++] = (Wait){(int)(blocker - state->tasks), 0};
}

/* Extends a path from `start` to `at` through tasks after `start`, so each cycle is met once. */
static void find_rings(Explorer *explorer, const WaitGraph *graph, int start, int at,
                       unsigned on_path, Ring path) {
  const Task *tasks = graph->state->tasks;
  for (int i = 0; i < graph->counts[at]; i++) {
    Wait wait = graph->waits[at][i];
    uint64_t pair = (uint64_t)tasks[at].name << 32 | (uint64_t)tasks[wait.task].name;
    Ring longer = {path.key + scramble(scramble(pair) + wait.site), path.sites | wait.site, false};
    if (wait.task == start)
      VECTOR_PUSH(explorer->rings, longer);
    else if (wait.task > start && !(on_path >> wait.task & 1))
      find_rings(explorer, graph, start, wait.task, on_path | 1U << wait.task, longer);
  }
}

static void add_rings(Explorer *explorer, State *state) {
  WaitGraph graph;
  graph.state = state;
  for (int i = 0; i < state->task_count; i++)
    add_waits(focus(explorer, state, i), &graph, i);
  for (int i = 0; i < state->task_count; i++)
    find_rings(explorer, &graph, i, i, 0, (Ring){0});
}

static void add_edge(Explorer *explorer, State *successor) {
  state_collect(successor);
  int vertex = visit(explorer, successor);
  VECTOR_PUSH(explorer->edges, vertex);
}

static bool next_choices(Machine *machine) {
  for (int i = machine->choice_count - 1; i >= 0; i--) {
    if (++machine->choices[i] < machine->ranges[i])
      return true;
    machine->choices[i] = 0;
  }
  return false;
}

static void add_successors(Explorer *explorer, State *state) {
  Machine *machine = &explorer->machine;
  State next;
  bool idle = true;
  for (int i = 0; i < state->task_count; i++) {
    if (!machine_can_run(focus(explorer, state, i)))
      continue;
    idle = false;
    do {
      state_copy(&next, state);
      machine->choice_count = 0;
      machine_step(focus(explorer, &next, i));
      if (machine->gave_up)
        return;
      add_edge(explorer, &next);
    } while (next_choices(machine));
  }
  if (idle && machine_tick(state)) {
    add_edge(explorer, state);
    return;
  }
  for (int i = 0; idle && i < state->task_count; i++)
    explorer->truth.stuck |= machine_guard_is_false(focus(explorer, state, i));
}

static void expand_next(Explorer *explorer) {
  const Pending *pending = &explorer->pending.items[--explorer->pending.count];
  int index = pending->vertex;
  State state;
  state_copy(&state, &pending->state);
  Vertex vertex = explorer->vertices.items[index];
  vertex.first_ring = explorer->rings.count;
  vertex.first_edge = explorer->edges.count;
  add_rings(explorer, &state);
  add_successors(explorer, &state);
  vertex.ring_end = explorer->rings.count;
  vertex.edge_end = explorer->edges.count;
  explorer->vertices.items[index] = vertex;
}

static const Vertex *successor(const Explorer *explorer, int edge) {
  return &explorer->vertices.items[explorer->edges.items[edge]];
}

/* Whether the state has an unbroken ring with that key; with a key of 0, any. */
static bool has_ring(const Explorer *explorer, const Vertex *vertex, uint64_t key) {
  for (int r = vertex->first_ring; r < vertex->ring_end; r++)
    if (!explorer->rings.items[r].breaks && (!key || explorer->rings.items[r].key == key))
      return true;
  return false;
}

static bool break_some_rings(Explorer *explorer) {
  bool broke = false;
  for (int v = explorer->vertices.count - 1; v >= 0; v--) {
    const Vertex *vertex = &explorer->vertices.items[v];
    for (int r = vertex->first_ring; r < vertex->ring_end; r++) {
      Ring *ring = &explorer->rings.items[r];
      for (int e = vertex->first_edge; e < vertex->edge_end && !ring->breaks; e++)
        if (!has_ring(explorer, successor(explorer, e), ring->key))
          broke = ring->breaks = true;
    }
  }
  return broke;
}

static void collect_deadlocks(Explorer *explorer) {
  SitesVector *deadlocks = &explorer->truth.deadlocks;
  while (break_some_rings(explorer))
    continue;
  for (int r = 0; r < explorer->rings.count; r++) {
    const Ring *ring = &explorer->rings.items[r];
    bool skip = ring->breaks;
    for (int i = 0; i < deadlocks->count; i++)
      skip |= deadlocks->items[i] == ring->sites;
    if (!skip)
      VECTOR_PUSH(*deadlocks, ring->sites);
  }
}

static int count_hits(const Explorer *explorer, int starts) {
  Dice dice = {0};
  int hits = 0;
  for (int walk = 0; walk < WALKS; walk++) {
    const Vertex *at = &explorer->vertices.items[walk % starts];
    for (int n = 0; n < MAX_WALK_LENGTH && at->edge_end > at->first_edge; n++)
      at = successor(explorer, at->first_edge + roll(&dice, at->edge_end - at->first_edge));
    hits += has_ring(explorer, at, 0);
  }
  return hits;
}

typedef enum { UNSEEN, ON_PATH, LEFT } Mark;

static bool reaches_loop(const Explorer *explorer, int index, Mark *marks) {
  if (marks[index] != UNSEEN)
    return marks[index] == ON_PATH;
  marks[index] = ON_PATH;
  const Vertex *vertex = &explorer->vertices.items[index];
  for (int e = vertex->first_edge; e < vertex->edge_end; e++)
    if (reaches_loop(explorer, explorer->edges.items[e], marks))
      return true;
  marks[index] = LEFT;
  return false;
}

static void judge(Explorer *explorer, int starts) {
  Truth *truth = &explorer->truth;
  Mark *marks = memory_zeroed((size_t)explorer->vertices.count, sizeof *marks);
  for (int start = 0; start < starts; start++)
    truth->loops |= reaches_loop(explorer, start, marks);
  free(marks);
  collect_deadlocks(explorer);
  truth->hits = truth->deadlocks.count ? count_hits(explorer, starts) : 0;
  truth->states = explorer->vertices.count;
  truth->complete = true;
}

Truth reference_explore(const Model *model, int max_states) {
  Explorer explorer = {.machine = {.model = model, .gave_up = model->sites.count > MAX_SITES},
                       .max_states = max_states,
                       .table_size = 2 * (size_t)max_states + 1};
  explorer.table = memory_zeroed(explorer.table_size, sizeof *explorer.table);
  int starts = model->has_input ? INPUT_RANGE : 1;
  for (int input = 0; input < starts; input++) {
    State state;
    machine_start(model, input, &state);
    visit(&explorer, &state);
  }
  while (explorer.pending.count && !explorer.machine.gave_up)
    expand_next(&explorer);
  if (explorer.vertices.items && !explorer.machine.gave_up)
    judge(&explorer, starts);
  free(explorer.table);
  VECTOR_FREE(explorer.vertices);
  VECTOR_FREE(explorer.edges);
  VECTOR_FREE(explorer.rings);
  VECTOR_FREE(explorer.pending);
  return explorer.truth;
}
