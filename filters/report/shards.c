#include "filters/report/results.h"

void shards_check_kin(const Results *first, const Results *shard) {
  if (!first->shard || !shard->shard)
    fail_at((first->shard ? shard : first)->position,
            "this is a whole run, not a shard; several documents must come from --shard=K/N");
  if (shard->shard_count != first->shard_count)
    fail_at(shard->position, "shard %d/%d does not belong with shard %d/%d of %s", shard->shard,
            shard->shard_count, first->shard, first->shard_count, first->position.file);
  if (!text_equal(shard->digest, first->digest))
    fail_at(shard->position, "shard %d/%d is of another run than %s: the input or options differ",
            shard->shard, shard->shard_count, first->position.file);
}

static int by_number(const void *a, const void *b) {
  return ((const Results *)a)->shard - ((const Results *)b)->shard;
}

static void require_each_once(const Results *shards, int count) {
  int total = shards[0].shard_count;
  for (int i = 1; i < count; i++)
    if (shards[i].shard == shards[i - 1].shard)
      fail_at(shards[i].position, "shard %d/%d is given twice: it is in %s too", shards[i].shard,
              total, shards[i - 1].position.file);
  int next = 1;
  while (next <= count && shards[next - 1].shard == next)
    next++;
  if (count + 1 == total)
    fail("shard %d/%d is missing; a verdict needs them all", next, total);
  if (count < total)
    fail("shard %d/%d is missing, and %d more; a verdict needs them all", next, total,
         total - count - 1);
}

static int least_bound(int a, int b) {
  return a == ABSENT || (b != ABSENT && b < a) ? b : a;
}

static void merge_outcomes(const Report *report, Results *whole, const Results *shards, int count) {
  int cycle_count = report->cycles ? report->cycles->count : 0;
  Outcome *merged = ARENA_NEW(report->arena, Outcome, cycle_count);
  for (const Results *shard = shards; shard < shards + count; shard++) {
    for (int i = 0; i < shard->outcomes.count; i++) {
      Outcome part = shard->outcomes.items[i];
      Outcome *sum = &merged[part.cycle->index];
      if (!sum->cycle)
        *sum = part;
      *sum = (Outcome){part.cycle, part.status > sum->status ? part.status : sum->status,
                       least_bound(sum->main_depth, part.main_depth),
                       least_bound(sum->tasks, part.tasks), least_bound(sum->depth, part.depth)};
    }
  }
  for (int i = 0; i < cycle_count; i++)
    if (merged[i].cycle)
      VECTOR_PUSH(whole->outcomes, merged[i]);
}

static bool first_time(Arena *arena, Names *seen, const char *kind, const Note *note) {
  char *key =
      arena_format(arena, "%s %s:%d:%d %s", kind, note->position.file ? note->position.file : "",
                   note->position.line, note->position.column, note->what);
  return names_add(seen, arena, key, key);
}

static void merge_notes(Arena *arena, Names *seen, const char *kind, Notes *sum,
                        const Notes *part) {
  for (int i = 0; i < part->count; i++)
    if (first_time(arena, seen, kind, &part->items[i]))
      VECTOR_PUSH(*sum, part->items[i]);
}

/* The order of a whole run. Of two witnesses, that of the earlier context comes first, which is no
   larger. */
static int by_merit(const void *left, const void *right) {
  const Deadlock *a = left;
  const Deadlock *b = right;
  if (a->weight != b->weight)
    return (int)a->weight - (int)b->weight;
  if (!text_equal(a->id, b->id))
    return strcmp(a->id, b->id);
  return (a->context_number > b->context_number) - (a->context_number < b->context_number);
}

static bool waits_within(const Deadlock *part, const Deadlock *whole) {
  for (int i = 0; i < part->wait_count; i++)
    if (part->waits[i].site && !witness_waits_at(whole, part->waits[i].site))
      return false;
  return part->stuck == whole->stuck;
}

/* As in a whole run: by an earlier witness, or by one as heavy that waits at fewer places. */
static bool is_covered(const Deadlock *all, int count, int index) {
  for (int i = 0; i < count; i++)
    if (all[i].weight <= all[index].weight && waits_within(&all[i], &all[index]) &&
        (i < index || !waits_within(&all[index], &all[i])))
      return true;
  return false;
}

static void keep_best_witnesses(Arena *arena, Results *whole) {
  int count = whole->deadlocks.count;
  Deadlock *all = VECTOR_KEEP(arena, whole->deadlocks);
  if (count)
    qsort(all, (size_t)count, sizeof *all, by_merit);
  whole->deadlocks.count = 0;
  for (int i = 0; i < count; i++)
    if (!is_covered(all, count, i))
      VECTOR_PUSH(whole->deadlocks, all[i]);
}

/* Any verdict says more than `skipped`, and that more than none. */
static int main_rank(int verdict) {
  return verdict == ABSENT ? -2 : verdict == VERDICT_SKIPPED ? -1 : verdict;
}

static void merge_one(Arena *arena, Names *seen, Results *whole, const Results *shard) {
  if (shard->verdict > whole->verdict)
    whole->verdict = shard->verdict;
  if (shard->stopped > whole->stopped)
    whole->stopped = shard->stopped;
  if (main_rank(shard->main) > main_rank(whole->main)) {
    whole->main = shard->main;
    whole->main_reason = shard->main_reason;
  }
  for (int i = 0; i < START_VERDICT_COUNT; i++)
    whole->contexts[i] += shard->contexts[i];
  merge_notes(arena, seen, "bound", &whole->bounds, &shard->bounds);
  merge_notes(arena, seen, "gap", &whole->gaps, &shard->gaps);
  merge_notes(arena, seen, "assumption", &whole->assumptions, &shard->assumptions);
  for (int i = 0; i < shard->departures.count; i++)
    VECTOR_PUSH(whole->departures, shard->departures.items[i]);
  for (int i = 0; i < shard->deadlocks.count; i++) {
    /* The contexts were dealt to the shards in turn. */
    Deadlock deadlock = shard->deadlocks.items[i];
    deadlock.context_number = deadlock.context_number * shard->shard_count + shard->shard;
    VECTOR_PUSH(whole->deadlocks, deadlock);
  }
}

Results shards_merge(const Report *report, Results *shards, int count) {
  qsort(shards, (size_t)count, sizeof *shards, by_number);
  require_each_once(shards, count);
  Results whole = {.position = shards[0].position,
                   .from = shards[0].from,
                   .fields = shards[0].fields,
                   .replay = shards[0].replay,
                   .main = ABSENT};
  Names seen = {0};
  merge_outcomes(report, &whole, shards, count);
  for (int i = 0; i < count; i++) {
    merge_one(report->arena, &seen, &whole, &shards[i]);
    results_free(&shards[i]);
  }
  keep_best_witnesses(report->arena, &whole);
  if (whole.verdict != VERDICT_BOUNDED)
    whole.bounds.count = 0;
  return whole;
}
