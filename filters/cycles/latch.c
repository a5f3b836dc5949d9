#include "filters/cycles/latch.h"

#include "filters/cycles/guard.h"

/* The instructions of all frames, times the latches that are followed. */
enum { MAX_WORK = 4000000 };

enum { RETURNS = 1, THROWS = 2 };

/* Finds all that can run while one latch stays shut. */
typedef struct {
  const World *world;
  Arena *arena;
  const Object *object;
  const Code *query;
  bool **before;
  unsigned char *ends; /* for each frame: the ways in which it can */
  bool *queued;
  VECTOR(const Frame *) queue;
} Run;

static void visit(Run *run, const Frame *frame) {
  if (!run->queued[frame->index])
    VECTOR_PUSH(run->queue, frame);
  run->queued[frame->index] = true;
}

static bool callee_ends(const Run *run, const Frame *frame, const Instruction *site, int ways) {
  for (const Link *call = frame->calls; call; call = call->next)
    if (call->site == site && run->ends[call->to->index] & ways)
      return true;
  return frame->calls_environment;
}

static bool future_resolves(const Run *run, Step wait, Operand future, int ways) {
  const Code *code = wait.frame->code;
  Indices definitions = flow_definitions(run->world->flow, wait.instruction, future);
  for (int i = 0; i < definitions.count; i++) {
    int at = definitions.items[i];
    if (at >= code->instruction_count || code->instructions[at].op != OP_ASYNC ||
        callee_ends(run, wait.frame, &code->instructions[at], ways))
      return true;
  }
  return false;
}

/* Whether control can get past the step without an exception. */
static bool passes(const Run *run, Step step) {
  const Instruction *instruction = step.instruction;
  if (instruction->op == OP_CALL)
    return callee_ends(run, step.frame, instruction, RETURNS);
  if (instruction->op == OP_GET)
    return future_resolves(run, step, instruction->args[0], RETURNS);
  for (int i = 0; i < instruction->future_count; i++)
    if (!future_resolves(run, step, instruction->futures[i], RETURNS | THROWS))
      return false;
  return instruction->callee != run->query || step.frame->object != run->object;
}

static int walk(Run *run, const Frame *frame, bool *reached) {
  int ends = frame->object->doomed ? THROWS : 0;
  IntVector pending = {0};
  VECTOR_PUSH(pending, 0);
  while (pending.count) {
    int at = pending.items[--pending.count];
    if (reached[at])
      continue;
    reached[at] = true;
    const Instruction *step = &frame->code->instructions[at];
    int next[3];
    int count = instruction_successors(step, next) - (step->handler != NO_INDEX);
    for (int i = passes(run, (Step){frame, step}) ? 0 : count; i < count; i++)
      VECTOR_PUSH(pending, next[i]);
    if (step->op == OP_RETURN)
      ends |= RETURNS;
    if (frame->throws[at] && step->handler == NO_INDEX)
      ends |= THROWS;
    else if (frame->throws[at])
      VECTOR_PUSH(pending, step->handler);
  }
  VECTOR_FREE(pending);
  return ends;
}

static void run_frame(Run *run, const Frame *frame) {
  bool **reached = &run->before[frame->index];
  if (!*reached)
    *reached = ARENA_NEW(run->arena, bool, frame->code->instruction_count);
  int ends = walk(run, frame, memset(*reached, 0, frame->code->instruction_count));
  for (const Link *call = frame->calls; call; call = call->next)
    if ((*reached)[instruction_index(call->site)] && !run->before[call->to->index])
      visit(run, call->to);
  if (ends != run->ends[frame->index])
    for (const Link *call = frame->callers; call; call = call->next_caller)
      if (run->before[call->from->index])
        visit(run, call->from);
  run->ends[frame->index] = (unsigned char)ends;
}

/* Returns the work done. Past `budget` it stops, with a result that is of no use. */
static long run_while_shut(Run *run, long budget) {
  const World *world = run->world;
  run->before = ARENA_NEW(run->arena, bool *, world->frames.count);
  run->ends = memory_zeroed(world->frames.count, sizeof *run->ends);
  run->queued = memory_zeroed(world->frames.count, sizeof *run->queued);
  for (int i = 0; i < world->frames.count; i++)
    if (world->frames.items[i]->root || world->frames.items[i]->code->kind == CODE_MAIN)
      visit(run, world->frames.items[i]);
  long work = (long)sizeof(bool *) * world->frames.count;
  for (int i = 0; i < run->queue.count && work <= budget; i++) {
    const Frame *frame = run->queue.items[i];
    run->queued[frame->index] = false;
    run_frame(run, frame);
    work += frame->code->instruction_count;
  }
  free(run->ends);
  free(run->queued);
  VECTOR_FREE(run->queue);
  return work;
}

static void find_openers(Latch *latch, const World *world, const Object *object,
                         const bool *watched) {
  for (int i = 0; i < world->frames.count; i++) {
    const Frame *frame = world->frames.items[i];
    for (int k = 0; frame->object == object && k < frame->code->instruction_count; k++) {
      const Instruction *store = &frame->code->instructions[k];
      if (store->op == OP_STORE && watched[store->index] && guard_store_changes(world->flow, store))
        VECTOR_PUSH(latch->openers, (Step){frame, store});
    }
  }
  bool *seen = memory_zeroed(world->frames.count, sizeof *seen);
  for (int i = 0; i < latch->openers.count; i++) {
    const Frame *frame = latch->openers.items[i].frame;
    for (const Link *call = frame->callers; call && !seen[frame->index]; call = call->next_caller)
      VECTOR_PUSH(latch->openers, (Step){call->from, call->site});
    seen[frame->index] = true;
  }
  free(seen);
}

static void try_guard(Latches *latches, const World *world, const Object *object, const Code *query,
                      long *budget) {
  bool *watched = ARENA_NEW(&latches->arena, bool, object->class->field_count);
  if (!guard_starts_false(world->flow, query, watched))
    return;
  Run run = {.world = world, .arena = &latches->arena, .object = object, .query = query};
  *budget -= run_while_shut(&run, *budget);
  if (*budget < 0)
    return;
  Latch latch = {.before = run.before};
  find_openers(&latch, world, object, watched);
  VECTOR_PUSH(latches->items, latch);
}

Latches latches_find(const World *world) {
  Latches latches = {0};
  Pairs tried = {0};
  /* A task that is killed ends without passing its guard. */
  long budget = world->mortal ? 0 : MAX_WORK;
  for (int i = 0; i < world->frames.count; i++) {
    const Frame *frame = world->frames.items[i];
    const Object *object = frame->object;
    for (int k = 0; budget > 0 && k < frame->code->instruction_count; k++) {
      const Instruction *await = &frame->code->instructions[k];
      if (await->op == OP_AWAIT && await->callee && object->class && !object->many &&
          !(*pairs_slot(&tried, object->index, await->site))++)
        try_guard(&latches, world, object, await->callee, &budget);
    }
  }
  pairs_free(&tried);
  return latches;
}

void latches_free(Latches *latches) {
  for (int i = 0; i < latches->items.count; i++)
    VECTOR_FREE(latches->items.items[i].openers);
  VECTOR_FREE(latches->items);
  arena_free(&latches->arena);
}
