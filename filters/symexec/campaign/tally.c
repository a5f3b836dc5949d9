#include "filters/symexec/campaign/tally.h"

#include "filters/symexec/campaign/from_contexts.h"

Tally tally_make(const Cycles *cycles) {
  int count = (cycles ? cycles->count : 0) + 1;
  return (Tally){memory_zeroed((size_t)count, sizeof(Score)), count};
}

/* The i-th score that a context counts for, or NULL after the last. */
static Score *score_of(const Tally *tally, const Context *context, int i) {
  if (!context->cycle_count)
    return i ? NULL : &tally->scores[tally->count - 1];
  return i < context->cycle_count ? &tally->scores[context->cycles[i]->index] : NULL;
}

void tally_add_context(Tally *tally, const Context *context) {
  Score *score = NULL;
  for (int i = 0; (score = score_of(tally, context, i)); i++)
    score->largest = context->task_count > score->largest ? context->task_count : score->largest;
}

void tally_add_cut(Tally *tally, const Cycle *cycle, int tasks) {
  for (int i = 0; i < tally->count; i++)
    if (!cycle || cycle->index == i)
      tally->scores[i].cut = tighter(tally->scores[i].cut, tasks + 1);
}

static void add_failure(Score *score, const Entry *entry) {
  int depth = 0;
  Verdict verdict = entry_coverage(entry, &depth);
  score->has_gap |= verdict == VERDICT_UNKNOWN;
  if (verdict == VERDICT_SKIPPED)
    score->unsearched = tighter(score->unsearched, entry->context.task_count);
}

static void add_success(Score *score, const Entry *entry) {
  int depth = 0;
  if (score->unsearched && entry->context.task_count >= score->unsearched)
    return;
  entry_coverage(entry, &depth);
  score->depth = tighter(score->depth, depth);
  score->searched++;
}

static void go_over(Tally *tally, Spool *spool, void (*add)(Score *, const Entry *)) {
  Arena arena = {0};
  spool_rewind(spool);
  for (Entry entry; spool_read(spool, &arena, &entry); arena_free(&arena)) {
    Score *score = NULL;
    for (int i = 0; (score = score_of(tally, &entry.context, i)); i++)
      add(score, &entry);
  }
}

void tally_add_results(Tally *tally, Spool *spool) {
  go_over(tally, spool, add_failure);
  go_over(tally, spool, add_success);
}

Verdict score_verdict(const Score *score, int *tasks) {
  int limit = tighter(score->cut, score->unsearched);
  *tasks = limit && limit <= score->largest ? limit - 1 : score->largest;
  return score->has_gap || (score->unsearched && !score->searched) ? VERDICT_UNKNOWN
                                                                   : VERDICT_BOUNDED;
}
