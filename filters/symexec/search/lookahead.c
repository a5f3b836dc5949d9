/* The graph of possible waits has a vertex for each pending task, cog and activation. Each wait of
   each reachable state is a path in it, so a state without a cycle here leads to no deadlock. */
#include "filters/symexec/search/lookahead.h"

enum { BASE_BUDGET = 20000, BUDGET_PER_TASK = 200 };
enum { STAMP_STATE, STAMP_TASK, STAMP_FIRST };

typedef struct Arc {
  int ends[2]; /* from, to */
  int next[2]; /* the next arc with the same end */
} Arc;

typedef struct Vertex {
  int arcs[2], degrees[2]; /* out, in */
  bool peeled;
} Vertex;

static int add_vertex(Lookahead *lookahead) {
  VECTOR_PUSH(lookahead->vertices, (Vertex){.arcs = {NO_INDEX, NO_INDEX}});
  return lookahead->vertices.count - 1;
}

static void add_arc(Lookahead *lookahead, int from, int to) {
  Arc arc = {.ends = {from, to}};
  for (int end = 0; end < 2; end++) {
    Vertex *vertex = &lookahead->vertices.items[arc.ends[end]];
    arc.next[end] = vertex->arcs[end];
    vertex->arcs[end] = lookahead->arcs.count;
    vertex->degrees[end]++;
  }
  VECTOR_PUSH(lookahead->arcs, arc);
}

/* COG_ANY has two vertices, so that it joins no two cogs: one leads to each cog, and each cog leads
   to the other, which stands just before it. */
static int cog_vertex(const Lookahead *lookahead, int cog) {
  return lookahead->outlooks.count + 1 + cog - COG_ANY;
}

static int blocked_vertex(const Lookahead *lookahead, int cog) {
  return cog_vertex(lookahead, cog) - (cog == COG_ANY);
}

static int activation_vertex(Lookahead *lookahead, Activation *activation) {
  if (activation->stamps[STAMP_STATE] != lookahead->state_stamp) {
    activation->stamps[STAMP_STATE] = lookahead->state_stamp;
    activation->vertex = add_vertex(lookahead);
    VECTOR_PUSH(lookahead->met, activation);
  }
  return activation->vertex;
}

static bool counts(const Lookahead *lookahead, int site) {
  return !lookahead->sites || bits_has(lookahead->sites, site);
}

/* A task that blocks is waited for through its cog, which it leads to already. */
static int waiter_vertex(const Lookahead *lookahead, const Activation *activation, bool blocks) {
  return blocks ? blocked_vertex(lookahead, activation->cog) : activation->vertex;
}

static void add_arcs(Lookahead *lookahead, const Activation *activation) {
  add_arc(lookahead, activation->vertex, cog_vertex(lookahead, activation->cog));
  for (int i = 0; i < activation->callee_count; i++)
    if (activation->callees[i].in_place)
      add_arc(lookahead, activation->vertex, activation->callees[i].activation->vertex);
  for (int i = 0; i < activation->wait_count; i++) {
    const Dependence *wait = &activation->waits[i];
    if (!counts(lookahead, wait->site))
      continue;
    lookahead->waits_for_any |= wait->kind == TARGET_ANY;
    for (int j = 0; wait->kind == TARGET_SENT && j < activation->callee_count; j++)
      if (activation->callees[j].pc == wait->index && !activation->callees[j].in_place)
        add_arc(lookahead, waiter_vertex(lookahead, activation, wait->blocks),
                activation->callees[j].activation->vertex);
  }
}

/* The waits for futures that the frame holds now. Those of an await start at the task, since other
   tasks may share the activation. */
static void add_held_arcs(Lookahead *lookahead, int place, const Activation *activation,
                          const Value *frame) {
  for (int i = 0; i < activation->wait_count; i++) {
    const Dependence *wait = &activation->waits[i];
    if (wait->kind == TARGET_HELD && counts(lookahead, wait->site))
      add_arc(lookahead, wait->blocks ? blocked_vertex(lookahead, activation->cog) : place,
              lookahead->places.items[value_index(frame[wait->index])]);
  }
}

static void add_touch(Lookahead *lookahead, int *list, Touch touch) {
  touch.next = *list;
  *list = lookahead->touches.count;
  VECTOR_PUSH(lookahead->touches, touch);
}

static void visit(Lookahead *lookahead, Activation *activation, int kind) {
  if (activation->stamps[kind] != lookahead->stamp) {
    activation->stamps[kind] = lookahead->stamp;
    VECTOR_PUSH(lookahead->stack, activation);
  }
}

static void explore_whole(Lookahead *lookahead, int place, long budget) {
  while (lookahead->stack.count && lookahead->work <= budget) {
    Activation *activation = lookahead->stack.items[--lookahead->stack.count];
    activation_analyse(&lookahead->activations, activation);
    activation_vertex(lookahead, activation);
    lookahead->work += 1 + activation->callee_count;
    lookahead->outlooks.items[place].creates |= activation->whole.creates;
    add_touch(lookahead, &lookahead->cog_touches.items[activation->cog - COG_ANY],
              (Touch){place, activation->object, activation->whole, NO_INDEX});
    for (int i = 0; i < activation->callee_count; i++)
      visit(lookahead, activation->callees[i].activation, STAMP_TASK);
  }
}

static void explore_first(Lookahead *lookahead, int place) {
  while (lookahead->stack.count) {
    const Activation *activation = lookahead->stack.items[--lookahead->stack.count];
    add_touch(lookahead, &lookahead->outlooks.items[place].first_touches,
              (Touch){place, activation->object, activation->first, NO_INDEX});
    for (int i = 0; i < activation->callee_count; i++)
      if (activation->callees[i].in_place && activation->callees[i].first)
        visit(lookahead, activation->callees[i].activation, STAMP_FIRST);
  }
}

static bool explore_task(Lookahead *lookahead, const Plan *plan, const World *world, int place) {
  int task = world->pending.items[place];
  long budget = BASE_BUDGET + (long)BUDGET_PER_TASK * world->pending.count;
  const Value *values = task_values(world, task);
  lookahead->stamp++;
  for (int offset = TASK_FRAMES; offset < world->tasks.items[task].count;
       offset += plan_resting(plan, values + offset)->routine->size) {
    Activation *activation = activation_of_frame(&lookahead->activations, task, offset);
    visit(lookahead, activation, STAMP_TASK);
    explore_whole(lookahead, place, budget);
    if (lookahead->work > budget)
      return false;
    visit(lookahead, activation, STAMP_FIRST);
    explore_first(lookahead, place);
    add_arc(lookahead, place, activation->vertex);
    add_held_arcs(lookahead, place, activation, values + offset);
  }
  if (world->tasks.items[task].status == TASK_BLOCKED &&
      future_is_pending(world, values[TASK_AWAITED]) &&
      counts(lookahead, plan_resting(plan, task_frame(world, task))->source->site))
    add_arc(lookahead, cog_vertex(lookahead, task_cog(world, task)),
            lookahead->places.items[value_index(values[TASK_AWAITED])]);
  return true;
}

static void peel(Lookahead *lookahead, int index) {
  Vertex *vertex = &lookahead->vertices.items[index];
  if (!vertex->peeled && (!vertex->degrees[0] || !vertex->degrees[1])) {
    vertex->peeled = true;
    VECTOR_PUSH(lookahead->queue, index);
  }
}

/* Leaves the vertices that lie on a cycle or between two. Returns whether there are any. */
static bool peel_all(Lookahead *lookahead) {
  lookahead->queue.count = 0;
  for (int i = 0; i < lookahead->vertices.count; i++)
    peel(lookahead, i);
  for (int i = 0; i < lookahead->queue.count; i++)
    for (int end = 0; end < 2; end++)
      for (int arc = lookahead->vertices.items[lookahead->queue.items[i]].arcs[end];
           arc != NO_INDEX; arc = lookahead->arcs.items[arc].next[end]) {
        int other = lookahead->arcs.items[arc].ends[!end];
        lookahead->vertices.items[other].degrees[!end]--;
        peel(lookahead, other);
      }
  return lookahead->queue.count < lookahead->vertices.count;
}

static void reset(Lookahead *lookahead, const World *world) {
  lookahead->touches.count = lookahead->outlooks.count = lookahead->cog_touches.count = 0;
  lookahead->stack.count = lookahead->met.count = lookahead->arcs.count =
      lookahead->vertices.count = 0;
  lookahead->state_stamp = ++lookahead->stamp;
  lookahead->waits_for_any = false;
  lookahead->work = 0;
  VECTOR_RESIZE(lookahead->places, world->tasks.count);
  for (int i = 0; i < world->pending.count; i++) {
    lookahead->places.items[world->pending.items[i]] = add_vertex(lookahead);
    VECTOR_PUSH(lookahead->outlooks, (Outlook){.first_touches = NO_INDEX});
  }
  add_vertex(lookahead);
  for (int cog = COG_ANY; cog < world->objects.count; cog++) {
    add_vertex(lookahead);
    VECTOR_PUSH(lookahead->cog_touches, NO_INDEX);
  }
}

bool lookahead_analyse(Lookahead *lookahead, Machine *machine, const World *world,
                       const Bits *reach, const Bits *sites) {
  lookahead->sites = sites;
  activations_focus(&lookahead->activations, machine, world, reach);
  reset(lookahead, world);
  for (int i = 0; i < world->pending.count; i++)
    if (!explore_task(lookahead, machine->plan, world, i))
      return false;
  for (int i = 0; i < lookahead->met.count; i++)
    add_arcs(lookahead, lookahead->met.items[i]);
  for (int cog = COG_NEW;
       lookahead_touches(lookahead, COG_ANY) != NO_INDEX && cog < world->objects.count; cog++) {
    add_arc(lookahead, cog_vertex(lookahead, COG_ANY), cog_vertex(lookahead, cog));
    add_arc(lookahead, cog_vertex(lookahead, cog), blocked_vertex(lookahead, COG_ANY));
  }
  lookahead->cycle_possible = lookahead->waits_for_any || peel_all(lookahead);
  for (int i = 0; i < world->pending.count; i++)
    lookahead->outlooks.items[i].on_cycle =
        !lookahead->vertices.items[i].peeled &&
        (world->tasks.items[world->pending.items[i]].referenced ||
         machine->plan->effects & EFFECT_DESTINY);
  return true;
}

void lookahead_free(Lookahead *lookahead) {
  activations_free(&lookahead->activations);
  VECTOR_FREE(lookahead->touches);
  VECTOR_FREE(lookahead->outlooks);
  VECTOR_FREE(lookahead->cog_touches);
  VECTOR_FREE(lookahead->places);
  VECTOR_FREE(lookahead->stack);
  VECTOR_FREE(lookahead->met);
  VECTOR_FREE(lookahead->arcs);
  VECTOR_FREE(lookahead->vertices);
  VECTOR_FREE(lookahead->queue);
}
