#include "filters/symexec/search/probe.h"

#include "filters/symexec/watch.h"

enum { FIRST_LENGTH = 2000, RUNS_PER_DOUBLING = 8, MAX_DOUBLINGS = 8 };

/* How a run picks the next task. */
typedef enum {
  STYLE_GREEDY, /* puts off the tasks that can only end waits */
  STYLE_UNIFORM,
  STYLE_RANKED, /* gives each task a rank for the whole run, so some wait very long */
  STYLE_COUNT
} Style;

static bool only_ends_waits(const Plan *plan, const World *world, const Waits *waits, int task) {
  const Routine *routine = plan_resting(plan, task_values(world, task) + TASK_FRAMES)->routine;
  return world->tasks.items[task].status <= TASK_SUSPENDED && !(routine->effects & EFFECT_WAIT) &&
         waits_is_awaited(waits, task);
}

/* False if nothing can happen. */
static bool pick(const Worker *worker, const World *world, Style style, uint64_t seed, int *move) {
  uint64_t best = 0;
  *move = MOVE_TICK;
  for (int i = 0; i < world->pending.count; i++) {
    int task = world->pending.items[i];
    if (!task_is_ready(world, task))
      continue;
    uint64_t rank = hash_mix(hash_mix(seed, world->tasks.items[task].label),
                             style == STYLE_RANKED ? 0 : (uint64_t)world->steps.count) >>
                    1;
    if (style != STYLE_GREEDY ||
        !only_ends_waits(worker->machine.plan, world, &worker->waits, task))
      rank |= (uint64_t)1 << 63;
    if (rank >= best)
      best = rank, *move = task;
  }
  return *move != MOVE_TICK || machine_can_tick(world);
}

/* A scheduler that refuses a task has changed nothing yet, so the one that it prefers can run. */
static bool step(Machine *machine, World *world, int move, uint64_t *random) {
  int steps = world->steps.count, inputs = world->inputs.count;
  machine->random = random;
  machine_first_choices(machine);
  Outcome outcome = machine_step(machine, world, move);
  if (outcome == OUTCOME_IMPOSSIBLE && machine->preferred != NO_INDEX && !machine->bound_symbols) {
    world->steps.count = steps;
    world->inputs.count = inputs;
    machine_first_choices(machine);
    outcome = machine_step(machine, world, machine->preferred);
  }
  machine->random = NULL;
  machine->work += world->pending.count / 2;
  return outcome == OUTCOME_DONE;
}

static void walk(Quest *quest, Worker *worker, long number) {
  Machine *machine = &worker->machine;
  World *world = &worker->state;
  long doublings = number / RUNS_PER_DOUBLING;
  long length = (long)FIRST_LENGTH << (number % 2                  ? 0
                                       : doublings < MAX_DOUBLINGS ? doublings
                                                                   : MAX_DOUBLINGS);
  uint64_t seed = hash_mix(1, (uint64_t)number + 1), random = seed;
  world_clear(world, true);
  for (int move = MOVE_START; length-- && !quest->settled && !watch_stop();) {
    if (!step(machine, world, move, &random))
      return;
    waits_analyse(&worker->waits, quest->plan, world, quest->settings->stuck);
    if (quest_wants(quest, &worker->waits))
      quest_claim(quest, world, &worker->waits);
    if (!pick(worker, world, (Style)(number % STYLE_COUNT), seed, &move))
      return;
  }
}

void probe_run(Quest *quest, Worker *worker, long *runs, long budget) {
  Machine *machine = &worker->machine;
  machine->rules = quest_rules(quest, 0);
  machine->work_limit = 4 * budget;
  machine->work = 0;
  while (quest->settings->reductions & REDUCE_PROBE && !quest->settled && !watch_stop() &&
         machine->work < budget)
    walk(quest, worker, (*runs)++);
}
