#include "filters/symexec/witness/witness.h"

#include "filters/symexec/machine/concrete.h"
#include "filters/symexec/witness/causes.h"

enum { TRIMMING_WORK = 400000 };

typedef struct {
  Machine machine;
  Waits waits;
  World start;
  InputVector inputs;
  const Deadlock *wanted;
  Witness *best, *trial;
  LabelVector steps;
  VECTOR(bool) keep;
} Replayer;

static bool find_move(const World *world, Label label, int *move) {
  bool idle = true;
  for (int i = 0; i < world->pending.count; i++) {
    *move = world->pending.items[i];
    if (world->tasks.items[*move].label == label)
      return task_is_ready(world, *move);
    idle = idle && (label != LABEL_TICK || !task_is_ready(world, *move));
  }
  *move = MOVE_TICK;
  return label == LABEL_TICK && idle && machine_can_tick(world);
}

static bool run_steps(Replayer *replayer, Witness *witness) {
  Script *script = replayer->machine.script = &witness->script;
  script->first_unused = script->events.count = script->inputs.count = 0;
  for (int i = 0; i < replayer->inputs.count; i++)
    VECTOR_PUSH(script->inputs, replayer->inputs.items[i]);
  world_copy(&witness->world, &replayer->start);
  for (int i = 0, move = 0; i < replayer->steps.count; i++) {
    machine_first_choices(&replayer->machine);
    if (!find_move(&witness->world, replayer->steps.items[i], &move) ||
        machine_step(&replayer->machine, &witness->world, move) != OUTCOME_DONE)
      return false;
  }
  return true;
}

/* Replays the steps. If the deadlock happens, that is the best run so far. */
static bool attempt_steps(Replayer *replayer) {
  Witness *trial = replayer->trial;
  if (!run_steps(replayer, trial))
    return false;
  waits_analyse(&replayer->waits, replayer->machine.plan, &trial->world, replayer->wanted->stuck);
  for (int i = 0; i < replayer->waits.deadlocks.count; i++)
    if (deadlock_within(&replayer->waits.deadlocks.items[i], replayer->wanted)) {
      trial->deadlock = deadlock_copy(&trial->arena, &replayer->waits.deadlocks.items[i]);
      replayer->trial = replayer->best;
      replayer->best = trial;
      return true;
    }
  return false;
}

static bool attempt(Replayer *replayer, const World *run) {
  replayer->steps.count = 0;
  for (int i = 0; i < run->steps.count; i++)
    if (replayer->keep.items[i])
      VECTOR_PUSH(replayer->steps, run->steps.items[i]);
  return attempt_steps(replayer);
}

/* The search takes independent steps in no order that means anything to a reader. */
static void sort(Replayer *replayer, const Causes *causes) {
  IntVector order = {0};
  if (causes_sort(causes, &order)) {
    replayer->steps.count = 0;
    for (int i = 0; i < order.count; i++)
      VECTOR_PUSH(replayer->steps, replayer->best->world.steps.items[order.items[i]]);
    attempt_steps(replayer);
  }
  VECTOR_FREE(order);
}

static void keep_all(Replayer *replayer, const World *run) {
  replayer->keep.count = 0;
  for (int i = 0; i < run->steps.count; i++)
    VECTOR_PUSH(replayer->keep, true);
}

/* First keeps only the causes of the deadlock, then tries each step that no other needs, from the
   last. A trial counts only if the replay confirms it. */
static void trim(Replayer *replayer) {
  Causes causes = {0};
  long limit = replayer->machine.work * 4 + TRIMMING_WORK;
  causes_find(&causes, replayer->best);
  keep_all(replayer, &replayer->best->world);
  if (causes_select(&causes, replayer->keep.items) && attempt(replayer, &replayer->best->world))
    causes_find(&causes, replayer->best);
  for (int i = replayer->best->world.steps.count; i-- > 0 && replayer->machine.work < limit;) {
    if (i >= replayer->best->world.steps.count)
      continue;
    keep_all(replayer, &replayer->best->world);
    if (causes_drop(&causes, i, replayer->keep.items) && attempt(replayer, &replayer->best->world))
      causes_find(&causes, replayer->best);
  }
  sort(replayer, &causes);
  causes_free(&causes);
}

static bool confirm(Replayer *replayer, World *run) {
  if (!concrete_solve(&replayer->machine, run) ||
      !concrete_start(&replayer->machine, run, &replayer->start, &replayer->inputs))
    return false;
  keep_all(replayer, run);
  return attempt(replayer, run);
}

Witness *witness_make(const Plan *plan, Rules rules, World *run, const Deadlock *deadlock) {
  rules.depth = 0;
  Replayer replayer = {.machine = {.plan = plan, .rules = rules},
                       .wanted = deadlock,
                       .best = memory_zeroed(1, sizeof(Witness)),
                       .trial = memory_zeroed(1, sizeof(Witness))};
  if (confirm(&replayer, run)) {
    trim(&replayer);
    replayer.best->constructed = rules.constructed;
  } else {
    witness_free(replayer.best);
    replayer.best = NULL;
  }
  witness_free(replayer.trial);
  machine_free(&replayer.machine);
  waits_free(&replayer.waits);
  world_free(&replayer.start);
  VECTOR_FREE(replayer.inputs);
  VECTOR_FREE(replayer.steps);
  VECTOR_FREE(replayer.keep);
  return replayer.best;
}

void witness_free(Witness *witness) {
  world_free(&witness->world);
  VECTOR_FREE(witness->script.inputs);
  VECTOR_FREE(witness->script.events);
  arena_free(&witness->arena);
  free(witness);
}
