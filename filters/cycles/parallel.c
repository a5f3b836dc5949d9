/* The frames of an execution form a tree, each under the one that started it. Two tasks that wait
   at one time have a nearest common ancestor there. Either it is one of them, or it started the two
   branches one after the other. So it is enough to look, at each wait and each call of a frame, at
   what its earlier calls may have left running. */
#include "filters/cycles/parallel.h"

/* A frame with more calls than this is taken to run them all at once. */
enum { MAX_ORDERED_CALLS = 1000 };

typedef uint64_t Word;

struct Parallel {
  size_t words; /* in a set of waits */
  Word *rows;   /* a pair of waits may overlap if either is in the row of the other */
  Word *apart;  /* but not if either is in this row of the other */
};

/* A frame from which some wait of the knot descends. */
typedef struct Ancestor {
  const Frame *frame;
  Word *below;                /* the waits in it, and in all that descends from it */
  Word *left;                 /* those where a descendant may stand after the frame has ended */
  VECTOR(const Link *) calls; /* those to other ancestors */
  VECTOR(Wait) waits;         /* its own */
  bool queued;
} Ancestor;

typedef struct {
  bool mortal;
  Futures *futures;
  Parallel *parallel;
  Arena arena;
  Pairs places;
  VECTOR(Ancestor *) ancestors;
} Analysis;

static Word *row(const Parallel *parallel, int rank) {
  return parallel->rows + (size_t)rank * parallel->words;
}

static Word *apart_row(const Parallel *parallel, int rank) {
  return parallel->apart + (size_t)rank * parallel->words;
}

static void insert(Word *set, int rank) {
  set[rank / 64] |= (Word)1 << rank % 64;
}

static bool holds(const Word *set, int rank) {
  return set[rank / 64] >> rank % 64 & 1;
}

static bool include(const Analysis *analysis, Word *set, const Word *more) {
  Word gained = 0;
  for (size_t i = 0; i < analysis->parallel->words; i++) {
    gained |= more[i] & ~set[i];
    set[i] |= more[i];
  }
  return gained;
}

static Ancestor *ancestor_of(Analysis *analysis, const Frame *frame) {
  int *place = pairs_slot(&analysis->places, frame->index, 0);
  if (!*place) {
    Ancestor ancestor = {.frame = frame,
                         .below = ARENA_NEW(&analysis->arena, Word, analysis->parallel->words),
                         .left = ARENA_NEW(&analysis->arena, Word, analysis->parallel->words)};
    VECTOR_PUSH(analysis->ancestors, arena_copy(&analysis->arena, &ancestor, sizeof ancestor));
    *place = analysis->ancestors.count;
  }
  return analysis->ancestors.items[*place - 1];
}

static void find_ancestors(Analysis *analysis, const Knot *knot) {
  for (int i = 0; i < knot->waits.count; i++) {
    Ancestor *ancestor = ancestor_of(analysis, knot->waits.items[i].frame);
    insert(ancestor->below, i);
    VECTOR_PUSH(ancestor->waits, knot->waits.items[i]);
  }
  for (int i = 0; i < analysis->ancestors.count; i++)
    for (const Link *call = analysis->ancestors.items[i]->frame->callers; call;
         call = call->next_caller) {
      Ancestor *caller = ancestor_of(analysis, call->from);
      VECTOR_PUSH(caller->calls, call);
    }
}

/* Adds the waits where the descendants of `call` may stand, when its caller is at `point`, or with
 * NULL has ended. */
static bool include_started(Analysis *analysis, Word *set, const Link *call,
                            const Instruction *point) {
  TaskState state = TASK_RUNNING;
  if (point)
    state = futures_task_state(analysis->futures, call->site, point);
  else if (!analysis->mortal)
    state = futures_task_left(analysis->futures, call->site, call->from->throws);
  if (state == TASK_UNSENT)
    return false;
  const Ancestor *callee = ancestor_of(analysis, call->to);
  return include(analysis, set, state == TASK_RUNNING ? callee->below : callee->left);
}

static void summarise(Analysis *analysis) {
  VECTOR(Ancestor *) queue = {0};
  for (int i = 0; i < analysis->ancestors.count; i++) {
    analysis->ancestors.items[i]->queued = true;
    VECTOR_PUSH(queue, analysis->ancestors.items[i]);
  }
  for (int i = 0; i < queue.count; i++) {
    Ancestor *callee = queue.items[i];
    callee->queued = false;
    for (const Link *call = callee->frame->callers; call; call = call->next_caller) {
      Ancestor *caller = ancestor_of(analysis, call->from);
      bool grew = include(analysis, caller->below, callee->below);
      if (call->from->callers)
        grew |= include_started(analysis, caller->left, call, NULL);
      if (grew && !caller->queued) {
        caller->queued = true;
        VECTOR_PUSH(queue, caller);
      }
    }
  }
  VECTOR_FREE(queue);
}

static void pair_up(Analysis *analysis, const Word *these, const Word *those) {
  for (size_t i = 0; i < analysis->parallel->words; i++)
    for (Word rest = these[i]; rest; rest &= rest - 1)
      include(analysis, row(analysis->parallel, (int)i * 64 + __builtin_ctzll(rest)), those);
}

static void pair_calls(Analysis *analysis, const Ancestor *ancestor, Word *started) {
  size_t size = analysis->parallel->words * sizeof(Word);
  if (ancestor->frame->root)
    pair_up(analysis, ancestor->below, memset(started, -1, size));
  if (ancestor->calls.count > MAX_ORDERED_CALLS) {
    pair_up(analysis, ancestor->below, ancestor->below);
    return;
  }
  for (int i = 0; i < ancestor->calls.count; i++) {
    const Link *call = ancestor->calls.items[i];
    bool any = false;
    memset(started, 0, size);
    for (int k = 0; k < ancestor->calls.count; k++)
      any |= include_started(analysis, started, ancestor->calls.items[k], call->site);
    if (any)
      pair_up(analysis, ancestor_of(analysis, call->to)->below, started);
  }
}

static void pair_wait(Analysis *analysis, Wait wait) {
  const Ancestor *ancestor = ancestor_of(analysis, wait.frame);
  Word *others = row(analysis->parallel, wait.rank);
  for (int i = 0; ancestor->calls.count <= MAX_ORDERED_CALLS && i < ancestor->calls.count; i++) {
    const Link *call = ancestor->calls.items[i];
    include_started(analysis, others, call, wait.site);
    if (call->site == wait.site)
      include(analysis, others, ancestor_of(analysis, call->to)->below);
  }
}

/* Adds the waits of the step's frame and its descendants that can be held at the step or later. */
static void include_late(Analysis *analysis, Word *late, Step step) {
  if (step.frame->root)
    memset(late, -1, analysis->parallel->words * sizeof(Word));
  if (!*pairs_slot(&analysis->places, step.frame->index, 0))
    return;
  const Ancestor *ancestor = ancestor_of(analysis, step.frame);
  for (int i = 0; i < ancestor->calls.count; i++) {
    const Link *call = ancestor->calls.items[i];
    include_started(analysis, late, call, step.instruction);
    if (futures_task_state(analysis->futures, step.instruction, call->site) != TASK_UNSENT)
      include(analysis, late, ancestor_of(analysis, call->to)->below);
  }
  for (int i = 0; i < ancestor->waits.count; i++) {
    Wait wait = ancestor->waits.items[i];
    if (wait.site == step.instruction ||
        futures_task_state(analysis->futures, step.instruction, wait.site) != TASK_UNSENT)
      insert(late, wait.rank);
  }
}

/* A wait that is over for good before the latch opens never meets one that lies behind it. */
static void part_by_latch(Analysis *analysis, const Latch *latch, const Knot *knot) {
  Word *set = ARENA_NEW(&analysis->arena, Word, analysis->parallel->words);
  for (int i = 0; i < latch->openers.count; i++)
    include_late(analysis, set, latch->openers.items[i]);
  for (int i = 0; i < analysis->ancestors.count; i++)
    if (analysis->ancestors.items[i]->frame->root)
      include(analysis, set, analysis->ancestors.items[i]->below);
  for (size_t i = 0; i < analysis->parallel->words; i++)
    set[i] = ~set[i];
  for (int i = 0; i < knot->waits.count; i++)
    if (latch_precedes(latch, (Step){knot->waits.items[i].frame, knot->waits.items[i].site}))
      include(analysis, apart_row(analysis->parallel, i), set);
}

Parallel *parallel_analyse(const World *world, Futures *futures, const Latches *latches,
                           const Knot *knot) {
  Parallel *parallel = memory_zeroed(1, sizeof *parallel);
  parallel->words = (size_t)knot->waits.count / 64 + 1;
  parallel->rows = memory_zeroed(parallel->words * knot->waits.count, sizeof(Word));
  parallel->apart = memory_zeroed(parallel->words * knot->waits.count, sizeof(Word));
  Analysis analysis = {.mortal = world->mortal, .futures = futures, .parallel = parallel};
  find_ancestors(&analysis, knot);
  summarise(&analysis);
  for (int i = 0; i < knot->waits.count; i++)
    pair_wait(&analysis, knot->waits.items[i]);
  for (int i = 0; i < latches->items.count; i++)
    part_by_latch(&analysis, &latches->items.items[i], knot);
  Word *started = ARENA_NEW(&analysis.arena, Word, parallel->words);
  for (int i = 0; i < analysis.ancestors.count; i++) {
    pair_calls(&analysis, analysis.ancestors.items[i], started);
    VECTOR_FREE(analysis.ancestors.items[i]->calls);
    VECTOR_FREE(analysis.ancestors.items[i]->waits);
  }
  VECTOR_FREE(analysis.ancestors);
  pairs_free(&analysis.places);
  arena_free(&analysis.arena);
  return parallel;
}

bool parallel_possible(const Parallel *parallel, Wait a, Wait b) {
  const Object *cog = a.frame->object->cog;
  if (wait_blocks(a) && wait_blocks(b) && cog == b.frame->object->cog && !cog->many)
    return false;
  if (holds(apart_row(parallel, a.rank), b.rank) || holds(apart_row(parallel, b.rank), a.rank))
    return false;
  return holds(row(parallel, a.rank), b.rank) || holds(row(parallel, b.rank), a.rank);
}

void parallel_free(Parallel *parallel) {
  if (!parallel)
    return;
  free(parallel->rows);
  free(parallel->apart);
  free(parallel);
}
