#include "filters/symexec/search/stubborn.h"

typedef struct Needs {
  int first, end; /* in Stubborn.needed; `first` is NO_INDEX until it is worked out */
  int seed;       /* whose set it was last put in, plus one */
  bool ready, awake;
  bool tried; /* as a seed */
} Needs;

static void need_task(Stubborn *stubborn, int task) {
  VECTOR_PUSH(stubborn->needed, stubborn->lookahead->places.items[task]);
}

static void need_writers(Stubborn *stubborn, int object, Bits fields) {
  const Lookahead *lookahead = stubborn->lookahead;
  for (int i = lookahead_touches(lookahead, stubborn->world->objects.items[object].cog);
       i != NO_INDEX; i = lookahead->touches.items[i].next) {
    const Touch *touch = &lookahead->touches.items[i];
    if (touch->object == object && touch->footprint.writes & fields)
      VECTOR_PUSH(stubborn->needed, touch->task);
  }
}

static void need_guard_openers(Stubborn *stubborn, int task) {
  const World *world = stubborn->world;
  const Value *frame = task_frame(world, task);
  const Bytecode *await = plan_resting(stubborn->machine->plan, frame);
  int this = value_index(frame[SLOT_THIS]), locals = await->source->future_count;
  for (int i = 0; i < guard_future_count(await); i++) {
    Value future = guard_future(world, await, frame, i);
    if (!future_is_pending(world, future))
      continue;
    need_task(stubborn, value_index(future));
    if (i >= locals)
      need_writers(stubborn, this, bits_folded(await->source->fields[i - locals]));
    return;
  }
  Bits fields = await->callee ? await->callee->loads : 0;
  for (int i = 0; i < await->source->field_count; i++)
    fields |= bits_folded(await->source->fields[i]);
  need_writers(stubborn, this, fields);
}

/* A task that waits for the clock needs nobody: time stands still while any task is ready. */
static void need_enablers(Stubborn *stubborn, int task) {
  const World *world = stubborn->world;
  const Value *values = task_values(world, task);
  if (values[TASK_MIN] || machine_withholds(stubborn->machine, world, task))
    return;
  if (world->tasks.items[task].status == TASK_BLOCKED)
    need_task(stubborn, value_index(values[TASK_AWAITED]));
  else if (task_holder(world, task) != NO_INDEX)
    need_task(stubborn, task_holder(world, task));
  else
    need_guard_openers(stubborn, task);
}

static bool shares_a_field(const Lookahead *lookahead, int list, const Touch *other) {
  for (int i = list; i != NO_INDEX && other->object != NO_INDEX;
       i = lookahead->touches.items[i].next) {
    const Touch *own = &lookahead->touches.items[i];
    if (own->object == other->object &&
        (own->footprint.writes & (other->footprint.reads | other->footprint.writes) ||
         own->footprint.reads & other->footprint.writes))
      return true;
  }
  return false;
}

/* Steps on different cogs commute. So do steps on one cog with disjoint fields, unless one blocks
   the cog and so disables the other. Even then a step that does not block may go first, unless
   being shut out is its part in a deadlock. */
static void need_rivals(Stubborn *stubborn, int place) {
  const Lookahead *lookahead = stubborn->lookahead;
  const Outlook *outlook = &lookahead->outlooks.items[place];
  bool blocks = false, creates = false;
  for (int i = outlook->first_touches; i != NO_INDEX; i = lookahead->touches.items[i].next) {
    blocks |= lookahead->touches.items[i].footprint.blocks;
    creates |= lookahead->touches.items[i].footprint.creates;
  }
  bool may_go_first = stubborn->independence.only_cycles && !outlook->on_cycle;
  int cogs[] = {task_cog(stubborn->world, stubborn->world->pending.items[place]), COG_ANY};
  for (size_t c = 0; c < COUNT_OF(cogs); c++)
    for (int i = lookahead_touches(lookahead, cogs[c]); i != NO_INDEX;
         i = lookahead->touches.items[i].next) {
      const Touch *other = &lookahead->touches.items[i];
      if (blocks || (other->footprint.blocks && !may_go_first) ||
          shares_a_field(lookahead, outlook->first_touches, other))
        VECTOR_PUSH(stubborn->needed, other->task);
    }
  for (int i = 0;
       creates && stubborn->independence.creation_ordered && i < lookahead->outlooks.count; i++)
    if (lookahead->outlooks.items[i].creates)
      VECTOR_PUSH(stubborn->needed, i);
}

static const Needs *needs_of(Stubborn *stubborn, int place) {
  Needs *needs = &stubborn->needs.items[place];
  if (needs->first == NO_INDEX) {
    needs->first = stubborn->needed.count;
    if (needs->ready)
      need_rivals(stubborn, place);
    else
      need_enablers(stubborn, stubborn->world->pending.items[place]);
    needs->end = stubborn->needed.count;
  }
  return needs;
}

/* Leaves the closure in `set`. False unless it has fewer than `limit` tasks awake; it cannot if it
   holds an earlier seed, whose own closure was no better. */
static bool close_from(Stubborn *stubborn, int seed, int limit) {
  stubborn->set.count = 0;
  VECTOR_PUSH(stubborn->set, seed);
  stubborn->needs.items[seed].seed = seed + 1;
  int awake = stubborn->needs.items[seed].awake;
  for (int i = 0; i < stubborn->set.count; i++) {
    const Needs *needs = needs_of(stubborn, stubborn->set.items[i]);
    for (int j = needs->first; j < needs->end; j++) {
      Needs *other = &stubborn->needs.items[stubborn->needed.items[j]];
      if (other->seed == seed + 1)
        continue;
      other->seed = seed + 1;
      awake += other->awake;
      if (other->tried || awake >= limit)
        return false;
      VECTOR_PUSH(stubborn->set, stubborn->needed.items[j]);
    }
  }
  return awake < limit;
}

/* Returns how many of its tasks are awake. */
static int keep_as_best(Stubborn *stubborn) {
  int awake = 0;
  stubborn->best.count = 0;
  for (int i = 0; i < stubborn->set.count; i++) {
    const Needs *needs = &stubborn->needs.items[stubborn->set.items[i]];
    awake += needs->awake;
    if (needs->ready)
      VECTOR_PUSH(stubborn->best, stubborn->set.items[i]);
  }
  return awake;
}

void stubborn_narrow(Stubborn *stubborn, const Machine *machine, const World *world,
                     const Lookahead *lookahead, Independence independence, Sleepers sleepers,
                     IntVector *ready) {
  stubborn->machine = machine;
  stubborn->world = world;
  stubborn->lookahead = lookahead;
  stubborn->independence = independence;
  stubborn->needs.count = stubborn->needed.count = stubborn->best.count = 0;
  for (int i = 0; i < world->pending.count; i++)
    VECTOR_PUSH(stubborn->needs, (Needs){.first = NO_INDEX});
  for (int i = 0; i < ready->count; i++) {
    stubborn->needs.items[ready->items[i]].ready = true;
    stubborn->needs.items[ready->items[i]].awake = !(sleepers & sleep_only(ready->items[i]));
  }
  for (int i = 0, least = ready->count + 1; i < ready->count && least > !sleepers; i++) {
    if (close_from(stubborn, ready->items[i], least))
      least = keep_as_best(stubborn);
    stubborn->needs.items[ready->items[i]].tried = true;
  }
  for (ready->count = 0; ready->count < stubborn->best.count; ready->count++)
    ready->items[ready->count] = stubborn->best.items[ready->count];
}

void stubborn_free(Stubborn *stubborn) {
  VECTOR_FREE(stubborn->needs);
  VECTOR_FREE(stubborn->needed);
  VECTOR_FREE(stubborn->set);
  VECTOR_FREE(stubborn->best);
}
