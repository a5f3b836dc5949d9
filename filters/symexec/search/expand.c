#include "filters/symexec/search/expand.h"

#include "filters/symexec/machine/reach.h"
#include "filters/symexec/watch.h"

enum { MIN_CHAIN = 64, MAX_INCIDENTS = 16 };

static unsigned numbering(const Quest *quest) {
  bool symmetric =
      quest->settings->reductions & REDUCE_SYMMETRY && !(quest->seen & SEEN_OBJECT_ORDER);
  return (symmetric ? 0 : OBJECTS_BY_AGE) | (quest->seen & SEEN_FUTURE_ORDER ? FUTURES_BY_AGE : 0);
}

/* Whether the task is a stubborn set by itself, for a reason that needs no lookahead. Nothing else
   can run on the cog of a holder. A quiet step touches no field and leaves its task waiting for the
   same cog; only the clock could tell when it ran. */
static bool is_unrivalled(const Quest *quest, const Machine *machine, const World *world,
                          int task) {
  const Plan *plan = quest->plan;
  const Task *it = &world->tasks.items[task];
  const Value *values = task_values(world, task);
  if (it->status == TASK_SUSPENDED || !task_is_ready(world, task) ||
      machine_withholds(machine, world, task))
    return false;
  if (it->status == TASK_QUEUED)
    return plan_resting(plan, values + TASK_FRAMES)->quiet && !(plan->effects & EFFECT_DURATION);
  return !(quest->seen & SEEN_OBJECT_ORDER &&
           plan_resting(plan, values + TASK_FRAMES)->routine->effects & EFFECT_CREATE);
}

static Outcome run_step(Worker *worker, World *world, int place) {
  int move = place < 0 ? place : world->pending.items[place];
  if (move >= 0)
    worker->still_asleep = sleep_wake(&worker->state, worker->still_asleep, task_cog(world, move));
  return machine_step(&worker->machine, world, move);
}

static Outcome run_chain(const Quest *quest, Worker *worker, World *world) {
  int left = MIN_CHAIN + 2 * world->pending.count;
  for (int place = 0, idle = 0; left && idle < world->pending.count;) {
    place = place < world->pending.count ? place : 0;
    if (!is_unrivalled(quest, &worker->machine, world, world->pending.items[place])) {
      place++, idle++;
      continue;
    }
    Outcome outcome = run_step(worker, world, place);
    if (outcome != OUTCOME_DONE)
      return outcome;
    idle = 0, left--;
  }
  return OUTCOME_DONE;
}

static Outcome run_move(const Quest *quest, Worker *worker, World *world, Move move) {
  worker->still_asleep = 0;
  Outcome outcome = run_step(worker, world, move.place);
  return outcome == OUTCOME_DONE && move.chained ? run_chain(quest, worker, world) : outcome;
}

static void add_successor(const Expander *expander, Worker *worker, Move move) {
  Key key =
      pack_world(&worker->packer, expander->quest->plan, &worker->next, numbering(expander->quest));
  const Shape *shape = &worker->packer.shape;
  worker->machine.work += worker->packer.numbers / 4 + shape->rounds * shape->nodes.count / 4;
  Successor successor = {move, table_find(expander->states, key), worker->bytes.count, key,
                         sleep_carry(&worker->state, &worker->next, worker->still_asleep)};
  VECTOR_PUSH(worker->successors, successor);
  if (successor.known != NO_INDEX)
    return;
  VECTOR_RESIZE(worker->bytes, successor.offset + (int)key.length);
  memcpy(&worker->bytes.items[successor.offset], key.bytes, key.length);
}

static bool is_cut(Outcome outcome) {
  return outcome == OUTCOME_BOUND || outcome == OUTCOME_GAP;
}

static void add_incident(Worker *worker, const Expansion *expansion, Incident incident) {
  for (int i = expansion->first_incident; i < worker->incidents.count; i++)
    if (worker->incidents.items[i].outcome == incident.outcome &&
        (worker->incidents.items[i].remark.what == incident.remark.what ||
         i - expansion->first_incident > MAX_INCIDENTS))
      return;
  VECTOR_PUSH(worker->incidents, incident);
}

/* Returns whether every outcome of the move came to its end. A step that is cut off must not hide
   what other tasks do before it: if it is in the chain, the move is made again without one. */
static bool try_move(const Expander *expander, Worker *worker, Expansion *expansion, Move move) {
  Machine *machine = &worker->machine;
  int successors = worker->successors.count;
  bool whole = true;
  machine_first_choices(machine);
  do {
    world_copy(&worker->next, &worker->state);
    worker->still_asleep = worker->sleepers;
    Outcome outcome = run_step(worker, &worker->next, move.place);
    if (outcome == OUTCOME_DONE && move.chained) {
      outcome = run_chain(expander->quest, worker, &worker->next);
      if (is_cut(outcome)) {
        worker->successors.count = successors;
        return try_move(expander, worker, expansion, (Move){move.place, 0, false});
      }
    }
    if (outcome == OUTCOME_DONE)
      add_successor(expander, worker, move);
    if (is_cut(outcome) || machine->remark.what)
      add_incident(worker, expansion,
                   (Incident){is_cut(outcome) ? outcome : OUTCOME_GAP, machine->remark});
    whole &= !is_cut(outcome);
    expansion->abandoned |= outcome == OUTCOME_STOPPED;
    move.outcome++;
  } while (!expansion->abandoned && machine_next_choices(machine));
  return whole;
}

static bool make_move(const Expander *expander, Worker *worker, Expansion *expansion, int place) {
  return try_move(expander, worker, expansion, (Move){place, 0, quest_reorders(expander->quest)});
}

static bool make_moves(const Expander *expander, Worker *worker, Expansion *expansion) {
  const Quest *quest = expander->quest;
  bool whole = true;
  if (quest->settings->reductions & REDUCE_SYMMETRY)
    twins_drop(&worker->twins, quest->plan, &worker->state, numbering(quest), &worker->ready);
  worker->sleepers = expansion->sleepers;
  for (int i = 0; i < worker->ready.count && !expansion->abandoned; i++) {
    int place = worker->ready.items[i];
    if (expansion->sleepers & sleep_only(place))
      continue;
    whole &= make_move(expander, worker, expansion, place);
    worker->sleepers |= expander->sleeps && whole ? sleep_only(place) : 0;
  }
  return whole;
}

/* A task past the bound counts even before it is ready: no stubborn set makes way for it. */
static void list_ready(Worker *worker, Expansion *expansion) {
  const World *world = &worker->state;
  bool idle = true;
  worker->ready.count = 0;
  for (int i = 0; i < world->pending.count; i++) {
    int task = world->pending.items[i];
    bool ready = task_is_ready(world, task),
         withheld = machine_withholds(&worker->machine, world, task);
    idle &= !ready;
    expansion->withholds |= withheld;
    if (ready && !withheld)
      VECTOR_PUSH(worker->ready, i);
  }
  if (idle && machine_can_tick(world))
    VECTOR_PUSH(worker->ready, MOVE_TICK);
}

/* Every site of a cycle must still be within reach of some task. */
static bool some_cycle_is_in_reach(const Quest *quest, const Bits *reach) {
  for (int i = 0; i < quest->open.count; i++) {
    const Cycle *cycle = quest->open.items[i];
    int reached = 0;
    for (int j = 0; j < cycle->wait_count; j++)
      reached += bits_has(reach, cycle->waits[j]->site);
    if (reached == cycle->wait_count || (reached && cycle->component))
      return true;
  }
  return !quest->cycles;
}

/* Narrows the ready tasks to a stubborn set. False if no deadlock worth finding lies ahead. */
static bool look_ahead(const Quest *quest, Worker *worker, Sleepers sleepers) {
  const Plan *plan = quest->plan;
  const World *world = &worker->state;
  bool narrows = quest_reorders(quest) && worker->ready.count > 1, prunes = quest_prunes(quest);
  /* An object that is yet to be chosen would bring tasks that descend from none of these. */
  if ((!narrows && !prunes) || (quest->constructed && plan->active_inits))
    return true;
  VECTOR_RESIZE(worker->reach, reach_words(plan));
  memset(worker->reach.items, 0, (size_t)worker->reach.count * sizeof(Bits));
  for (int i = 0; i < world->pending.count; i++)
    task_add_reach(plan, world, world->pending.items[i], worker->reach.items);
  prunes &= !bits_has(worker->reach.items, reach_unsupported(plan));
  if (prunes && !some_cycle_is_in_reach(quest, worker->reach.items))
    return false;
  bool sees = lookahead_analyse(&worker->lookahead, &worker->machine, world, worker->reach.items,
                                prunes && quest->cycles ? quest->sites.items : NULL);
  worker->machine.work += worker->lookahead.work * 2;
  if (sees && prunes && !worker->lookahead.cycle_possible)
    return false;
  Independence independence = {.creation_ordered = quest->seen & SEEN_OBJECT_ORDER,
                               .only_cycles =
                                   !quest->settings->stuck &&
                                   !(plan->effects & (EFFECT_FIELD_GUARD | EFFECT_DURATION))};
  if (sees && narrows)
    stubborn_narrow(&worker->stubborn, &worker->machine, world, &worker->lookahead, independence,
                    sleepers, &worker->ready);
  return true;
}

static void expand_state(const Expander *expander, Worker *worker, Expansion *expansion) {
  const Quest *quest = expander->quest;
  unpack_world(quest->plan, expander->states->keys.items[expansion->state], &worker->state);
  waits_analyse(&worker->waits, quest->plan, &worker->state, quest->settings->stuck);
  expansion->deadlocked = worker->waits.deadlocks.count;
  expansion->news = quest_wants(quest, &worker->waits);
  expansion->doubts = worker->waits.doubts;
  list_ready(worker, expansion);
  int ready = worker->ready.count;
  if (!expansion->fully && (ready || expansion->withholds) &&
      !look_ahead(quest, worker, expansion->sleepers)) {
    expansion->withholds = false;
    expansion->doubts = 0;
    expansion->fully = true;
    return;
  }
  expansion->fully = worker->ready.count == ready;
  /* A stubborn set is of no use if one of its steps is cut off. */
  if (!make_moves(expander, worker, expansion) && !expansion->fully) {
    worker->successors.count = expansion->first_successor;
    expansion->fully = true;
    list_ready(worker, expansion);
    make_moves(expander, worker, expansion);
  }
}

static void prepare(const Expander *expander, Machine *machine) {
  machine->rules = quest_rules(expander->quest, expander->depth);
  machine->seen = 0;
  machine->work = machine->work_limit = 0;
}

void expand(const Expander *expander, Worker *worker, Expansion *expansion) {
  prepare(expander, &worker->machine);
  worker->machine.work_limit = expander->work_limit;
  *expansion = (Expansion){.state = expansion->state,
                           .fully = expansion->fully || !expansion->state,
                           .sleepers = expansion->sleepers,
                           .worker = worker,
                           .first_successor = worker->successors.count,
                           .first_incident = worker->incidents.count,
                           .abandoned = watch_stop()};
  if (!expansion->state) {
    world_clear(&worker->state, false);
    worker->sleepers = 0;
    make_move(expander, worker, expansion, MOVE_START);
  } else if (!expansion->abandoned) {
    expand_state(expander, worker, expansion);
  }
  expansion->end_successor = worker->successors.count;
  expansion->end_incident = worker->incidents.count;
  expansion->seen = worker->machine.seen;
  expansion->work = worker->machine.work + worker->state.slots.count / 8 + 1;
}

bool expand_again(const Expander *expander, Worker *worker, World *run, Move move) {
  Machine *machine = &worker->machine;
  prepare(expander, machine);
  machine_first_choices(machine);
  if (move.place >= run->pending.count ||
      (move.place >= 0 && !task_is_ready(run, run->pending.items[move.place])))
    return false;
  for (int skipped = 0; skipped < move.outcome; skipped++) {
    world_copy(&worker->next, run);
    run_move(expander->quest, worker, &worker->next, move);
    if (!machine_next_choices(machine))
      return false;
  }
  if (run_move(expander->quest, worker, run, move) != OUTCOME_DONE)
    return false;
  pack_world(&worker->packer, expander->quest->plan, run, numbering(expander->quest));
  return true;
}

void worker_free(Worker *worker) {
  machine_free(&worker->machine);
  world_free(&worker->state);
  world_free(&worker->next);
  packer_free(&worker->packer);
  waits_free(&worker->waits);
  lookahead_free(&worker->lookahead);
  stubborn_free(&worker->stubborn);
  twins_free(&worker->twins);
  VECTOR_FREE(worker->reach);
  VECTOR_FREE(worker->ready);
  VECTOR_FREE(worker->successors);
  VECTOR_FREE(worker->bytes);
  VECTOR_FREE(worker->incidents);
}
