#include "filters/symexec/witness/causes.h"

enum { MAX_SORTED = 4000 };

typedef struct Turn {
  int task, cog; /* NO_INDEX for a tick */
  int awaited;   /* the task of the get at which it ends, or NO_INDEX */
  bool blocks;
} Turn;

typedef struct {
  Causes *causes;
  const World *world;
  int *last_steps; /* by task: its last step so far, or the one that made it, plus one */
  int *last_holds; /* by cog: the last step that wrote there or ended a block, plus one */
  int last_tick;
} Finder;

static void add(Finder *finder, int cause_plus_one, int effect, bool hard) {
  if (cause_plus_one && cause_plus_one - 1 != effect)
    VECTOR_PUSH(finder->causes->influences, (Influence){cause_plus_one - 1, effect, hard});
}

static int *last_hold(const Finder *finder, int object) {
  return &finder->last_holds[finder->world->objects.items[object].cog];
}

static void begin_step(Finder *finder, int task) {
  Causes *causes = finder->causes;
  int step = causes->step_count++, previous = finder->last_steps[task];
  const Task *it = &finder->world->tasks.items[task];
  add(finder, previous, step, true);
  add(finder, *last_hold(finder, it->object), step, false);
  add(finder, finder->last_tick, step, false);
  VECTOR_PUSH(causes->turns, (Turn){task, task_cog(finder->world, task), NO_INDEX, false});
  /* The first step on a cog may be the `init` that all others wait for. */
  if (!*last_hold(finder, it->object) || (previous && causes->turns.items[previous - 1].blocks))
    *last_hold(finder, it->object) = step + 1;
  finder->last_steps[task] = step + 1;
}

/* The clock advances only once all else has run. */
static void tick(Finder *finder) {
  int step = finder->causes->step_count++;
  for (int earlier = finder->last_tick; earlier <= step; earlier++)
    add(finder, earlier, step, false);
  VECTOR_PUSH(finder->causes->turns, (Turn){NO_INDEX, NO_INDEX, NO_INDEX, false});
  finder->last_tick = step + 1;
}

static void follow(Finder *finder, const Event *event) {
  Causes *causes = finder->causes;
  switch (event->kind) {
  case EVENT_STEP:
    begin_step(finder, event->subject);
    break;
  case EVENT_TICK:
    tick(finder);
    break;
  case EVENT_SEND:
    finder->last_steps[event->subject] = causes->step_count;
    break;
  case EVENT_USE:
    add(finder, finder->last_steps[event->subject], causes->step_count - 1, false);
    break;
  case EVENT_STORE:
    *last_hold(finder, event->subject) = causes->step_count;
    break;
  case EVENT_CREATE:
    if (event->value)
      finder->last_steps[value_index(event->value)] = causes->step_count;
    break;
  case EVENT_END:
    causes->turns.items[causes->step_count - 1].blocks = event->subject >= END_GET;
    if (event->value)
      causes->turns.items[causes->step_count - 1].awaited = value_index(event->value);
    break;
  default:
    break;
  }
}

void causes_find(Causes *causes, const Witness *witness) {
  const World *world = &witness->world;
  Finder finder = {causes, world, memory_zeroed((size_t)world->tasks.count, sizeof(int)),
                   memory_zeroed((size_t)world->objects.count, sizeof(int)), 0};
  causes->influences.count = causes->turns.count = causes->step_count = 0;
  for (int i = 0; i < witness->script.events.count; i++)
    follow(&finder, &witness->script.events.items[i]);
  for (int i = 0; i < witness->deadlock.wait_count; i++) {
    int task = witness->deadlock.waits[i].task;
    add(&finder, finder.last_steps[task], causes->step_count, witness->deadlock.waits[i].site);
    add(&finder, *last_hold(&finder, world->tasks.items[task].object), causes->step_count, false);
  }
  free(finder.last_steps);
  free(finder.last_holds);
}

bool causes_select(const Causes *causes, bool *keep) {
  int kept = 0;
  memset(keep, 0, (size_t)causes->step_count);
  for (int i = causes->influences.count; i-- > 0;) {
    const Influence *influence = &causes->influences.items[i];
    if (!keep[influence->cause] &&
        (influence->effect == causes->step_count || keep[influence->effect])) {
      keep[influence->cause] = true;
      kept++;
    }
  }
  return kept < causes->step_count;
}

bool causes_drop(const Causes *causes, int step, bool *keep) {
  keep[step] = false;
  for (int i = 0; i < causes->influences.count; i++) {
    const Influence *influence = &causes->influences.items[i];
    if (!influence->hard || keep[influence->cause])
      continue;
    if (influence->effect == causes->step_count)
      return false;
    keep[influence->effect] = false;
  }
  return true;
}

/* Besides the influences: steps on one cog keep their order, and a get still blocks. */
static bool keeps_order(const Turn *earlier, const Turn *later) {
  return earlier->cog == later->cog || earlier->awaited == later->task;
}

/* Adds `change` to the count of each step that must follow this one. */
static void count_followers(const Causes *causes, int step, int change, int *counts) {
  for (int later = step + 1; later < causes->step_count; later++)
    counts[later] +=
        keeps_order(&causes->turns.items[step], &causes->turns.items[later]) ? change : 0;
  for (int i = 0; i < causes->influences.count; i++)
    if (causes->influences.items[i].cause == step)
      counts[causes->influences.items[i].effect] += change;
}

bool causes_sort(const Causes *causes, IntVector *order) {
  int count = causes->step_count > MAX_SORTED ? 0 : causes->step_count;
  int *waiting =
      memory_zeroed((size_t)count + 1, sizeof(int)); /* for how many steps; -1 once placed */
  bool changed = false;
  for (int step = 0; step < count; step++)
    count_followers(causes, step, 1, waiting);
  for (order->count = 0; order->count < count;) {
    int next = NO_INDEX;
    for (int step = 0; step < count; step++)
      if (!waiting[step] &&
          (next == NO_INDEX || causes->turns.items[step].task < causes->turns.items[next].task))
        next = step;
    waiting[next] = -1;
    count_followers(causes, next, -1, waiting);
    changed |= next != order->count;
    VECTOR_PUSH(*order, next);
  }
  free(waiting);
  return changed;
}

void causes_free(Causes *causes) {
  VECTOR_FREE(causes->influences);
  VECTOR_FREE(causes->turns);
}
