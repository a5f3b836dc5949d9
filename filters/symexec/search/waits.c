#include "filters/symexec/search/waits.h"

#include "filters/symexec/machine/reach.h"

/* Past this many edges followed, only one cycle through each task is looked for. */
enum { ENUMERATION_BUDGET = 20000 };

typedef struct Waiter {
  int first_edge, end_edge;
  int waited_for; /* by how many tasks that may be on a cycle */
  int visited;    /* from which task, plus one */
  bool awaited, may_run;
} Waiter;

static const Bytecode *resting(const Waits *waits, int task) {
  return plan_resting(waits->plan, task_frame(waits->world, task));
}

static void add_edge(Waits *waits, Wait wait) {
  VECTOR_PUSH(waits->edges, wait);
  waits->waiters.items[wait.target].waited_for++;
  waits->waiters.items[wait.target].awaited = true;
}

static void add_edges(Waits *waits, int task) {
  const World *world = waits->world;
  const Bytecode *code = resting(waits, task);
  Status status = world->tasks.items[task].status;
  Value awaited = task_values(world, task)[TASK_AWAITED];
  waits->waiters.items[task].first_edge = waits->edges.count;
  if (status == TASK_BLOCKED && future_is_pending(world, awaited))
    add_edge(waits, (Wait){task, value_index(awaited), code->source, false});
  if (status <= TASK_SUSPENDED && task_holder(world, task) != NO_INDEX)
    add_edge(waits, (Wait){task, task_holder(world, task), NULL, false});
  for (int i = 0; status == TASK_SUSPENDED && i < guard_future_count(code); i++) {
    Value future = guard_future(world, code, task_frame(world, task), i);
    if (future_is_pending(world, future))
      add_edge(waits,
               (Wait){task, value_index(future), code->source, i >= code->source->future_count});
  }
  waits->waiters.items[task].end_edge = waits->edges.count;
}

/* Peels off the tasks that nobody waits for. Returns whether any is left. */
static bool has_cycle(Waits *waits) {
  const IntVector *pending = &waits->world->pending;
  Waiter *waiters = waits->waiters.items;
  waits->queue.count = 0;
  for (int i = 0; i < pending->count; i++)
    if (!waiters[pending->items[i]].waited_for)
      VECTOR_PUSH(waits->queue, pending->items[i]);
  for (int i = 0; i < waits->queue.count; i++) {
    const Waiter *waiter = &waiters[waits->queue.items[i]];
    for (int edge = waiter->first_edge; edge < waiter->end_edge; edge++)
      if (!--waiters[waits->edges.items[edge].target].waited_for)
        VECTOR_PUSH(waits->queue, waits->edges.items[edge].target);
  }
  return waits->queue.count < pending->count;
}

static bool cog_may_run(const Waits *waits, int task) {
  int holder = task_holder(waits->world, task);
  return holder == NO_INDEX || waits->waiters.items[holder].may_run;
}

/* Whether a task that may yet run can write one of the fields, which are folded. */
static bool may_change(const Waits *waits, int task, Bits fields) {
  int this = value_index(task_frame(waits->world, task)[SLOT_THIS]);
  const Object *object = &waits->world->objects.items[this];
  for (int i = 0; object->class && i < object->class->field_count; i++)
    if (fields & bits_folded(i) &&
        bits_has(waits->reach.items, reach_stores(waits->plan, object->class, i)))
      return true;
  return false;
}

/* Whether the wait can end although the task that it is for never does. */
static bool is_breakable(const Waits *waits, const Wait *wait) {
  if (!wait->site || wait->site->op != OP_AWAIT || !cog_may_run(waits, wait->task))
    return false;
  const World *world = waits->world;
  const Bytecode *await = resting(waits, wait->task);
  Bits fields = 0;
  for (int i = wait->site->future_count; wait->by_field && i < guard_future_count(await); i++)
    if (guard_future(world, await, task_frame(world, wait->task), i) == value_future(wait->target))
      fields |= bits_folded(wait->site->fields[i - wait->site->future_count]);
  return may_change(waits, wait->task, fields) ||
         bits_has(waits->reach.items, reach_kills(waits->plan));
}

static bool guard_may_open(const Waits *waits, int task, bool others_run) {
  const Routine *condition = resting(waits, task)->callee;
  return may_change(waits, task, condition->loads) ||
         bits_has(waits->reach.items, reach_kills(waits->plan)) ||
         (others_run && condition->effects & (EFFECT_NOW | EFFECT_DEADLINE));
}

static bool may_run(const Waits *waits, int task, bool others_run) {
  const Waiter *waiter = &waits->waiters.items[task];
  for (int i = waiter->first_edge; i < waiter->end_edge; i++) {
    const Wait *wait = &waits->edges.items[i];
    if (!waits->waiters.items[wait->target].may_run && !is_breakable(waits, wait))
      return false;
  }
  return waits->world->tasks.items[task].guard != GUARD_SHUT ||
         guard_may_open(waits, task, others_run);
}

/* An unfinished `init` may still set any field of its object. */
static void add_runner(Waits *waits, int task) {
  const World *world = waits->world;
  waits->waiters.items[task].may_run = true;
  task_add_reach(waits->plan, world, task, waits->reach.items);
  for (int offset = TASK_FRAMES; offset < world->tasks.items[task].count;) {
    const Routine *routine = plan_resting(waits->plan, task_values(world, task) + offset)->routine;
    for (int i = 0; routine->code->kind == CODE_INIT && i < routine->code->class->field_count; i++)
      bits_add(waits->reach.items, reach_stores(waits->plan, routine->code->class, i));
    offset += routine->size;
  }
}

/* The least set that is closed under "waits only for what may run, or may be released by it". In a
   state where nothing is ready it is empty, so there the answer is exact. */
static void find_runners(Waits *waits) {
  if (waits->knows_runners)
    return;
  waits->knows_runners = true;
  VECTOR_RESIZE(waits->reach, reach_words(waits->plan));
  memset(waits->reach.items, 0, (size_t)waits->reach.count * sizeof(Bits));
  for (int before = -1, runners = 0; before < runners;) {
    before = runners;
    for (int i = 0; i < waits->world->pending.count; i++) {
      int task = waits->world->pending.items[i];
      if (!waits->waiters.items[task].may_run && may_run(waits, task, runners)) {
        add_runner(waits, task);
        runners++;
      }
    }
  }
}

static void add_deadlock(Waits *waits, const Wait *cycle, int count) {
  IntVector *sites = &waits->queue;
  sites->count = 0;
  for (int i = 0; i < count; i++) {
    int at = 0;
    while (cycle[i].site && at < sites->count && sites->items[at] < cycle[i].site->site)
      at++;
    if (!cycle[i].site || (at < sites->count && sites->items[at] == cycle[i].site->site))
      continue;
    VECTOR_PUSH(*sites, 0);
    memmove(&sites->items[at + 1], &sites->items[at],
            (size_t)(sites->count - 1 - at) * sizeof(int));
    sites->items[at] = cycle[i].site->site;
  }
  Deadlock deadlock = {cycle->target == NO_INDEX, sites->items, sites->count, cycle, count};
  for (int i = 0; i < waits->deadlocks.count; i++)
    if (deadlock_within(&waits->deadlocks.items[i], &deadlock))
      return;
  VECTOR_PUSH(waits->deadlocks, deadlock_copy(&waits->arena, &deadlock));
}

static void close_cycle(Waits *waits) {
  for (int i = 0; i < waits->trail.count; i++) {
    const Wait *wait = &waits->trail.items[i];
    if (!wait->site || wait->site->op != OP_AWAIT)
      continue;
    find_runners(waits);
    if (is_breakable(waits, wait)) {
      waits->doubts |= bits_folded(wait->site->site);
      return;
    }
  }
  add_deadlock(waits, waits->trail.items, waits->trail.count);
}

static void follow(Waits *waits, int start, int task) {
  Waiter *waiter = &waits->waiters.items[task];
  waiter->visited = start + 1;
  for (int i = waiter->first_edge; i < waiter->end_edge; i++) {
    Wait wait = waits->edges.items[i];
    const Waiter *target = &waits->waiters.items[wait.target];
    VECTOR_PUSH(waits->trail, wait);
    waits->budget--;
    if (wait.target == start)
      close_cycle(waits);
    else if (target->waited_for && target->visited != start + 1)
      follow(waits, start, wait.target);
    waits->trail.count--;
  }
  if (waits->budget > 0)
    waiter->visited = 0;
}

static void check_guard(Waits *waits, int task) {
  const Task *it = &waits->world->tasks.items[task];
  const Bytecode *await = resting(waits, task);
  if (it->status != TASK_SUSPENDED || !await->callee || it->guard == GUARD_OPEN)
    return;
  if (it->guard == GUARD_SHUT)
    find_runners(waits);
  if (it->guard == GUARD_SHUT && !waits->waiters.items[task].may_run)
    add_deadlock(waits, &(Wait){task, NO_INDEX, await->source, false}, 1);
  else if (it->guard != GUARD_SHUT_BY_CHANCE)
    waits->doubts |= bits_folded(await->source->site);
}

void waits_analyse(Waits *waits, const Plan *plan, const World *world, bool stuck) {
  const IntVector *pending = &world->pending;
  waits->plan = plan;
  waits->world = world;
  waits->deadlocks.count = waits->edges.count = 0;
  waits->doubts = 0;
  waits->knows_runners = false;
  waits->budget = ENUMERATION_BUDGET;
  arena_free(&waits->arena);
  VECTOR_RESIZE(waits->waiters, world->tasks.count);
  for (int i = 0; i < pending->count; i++)
    waits->waiters.items[pending->items[i]] = (Waiter){0};
  for (int i = 0; i < pending->count; i++)
    add_edges(waits, pending->items[i]);
  for (int i = has_cycle(waits) ? 0 : pending->count; i < pending->count; i++) {
    Waiter *waiter = &waits->waiters.items[pending->items[i]];
    if (waiter->waited_for)
      follow(waits, pending->items[i], pending->items[i]);
    waiter->waited_for = 0;
  }
  for (int i = 0; stuck && i < pending->count; i++)
    check_guard(waits, pending->items[i]);
}

bool waits_is_awaited(const Waits *waits, int task) {
  return waits->waiters.items[task].awaited;
}

bool deadlock_within(const Deadlock *a, const Deadlock *b) {
  int found = 0;
  for (int i = 0; i < b->site_count && found < a->site_count; i++)
    found += b->sites[i] == a->sites[found];
  return a->stuck == b->stuck && found == a->site_count;
}

Deadlock deadlock_copy(Arena *arena, const Deadlock *deadlock) {
  Deadlock copy = *deadlock;
  copy.sites = arena_copy(arena, copy.sites, (size_t)copy.site_count * sizeof *copy.sites);
  copy.waits = arena_copy(arena, copy.waits, (size_t)copy.wait_count * sizeof *copy.waits);
  return copy;
}

void waits_free(Waits *waits) {
  VECTOR_FREE(waits->deadlocks);
  VECTOR_FREE(waits->edges);
  VECTOR_FREE(waits->trail);
  VECTOR_FREE(waits->waiters);
  VECTOR_FREE(waits->queue);
  VECTOR_FREE(waits->reach);
  arena_free(&waits->arena);
}
