#include "filters/symexec/results.h"

#include <inttypes.h>

#include "filters/symexec/notes.h"
#include "filters/symexec/witness/write.h"

static const char *const verdict_names[] = {"free", "bounded", "unknown", "deadlock", "skipped"};

/* What is known of one cycle, or of all deadlocks together. */
typedef struct {
  Verdict verdict;
  int main_depth, tasks, depth; /* 0 for a bound that was not met */
} Standing;

static Verdict worse(Verdict a, Verdict b) {
  return a > b ? a : b;
}

static void add_main(const Results *results, Standing *standing) {
  Verdict verdict = results->main ? main_search_verdict(results->main) : VERDICT_FREE;
  standing->verdict = worse(standing->verdict, verdict);
  if (verdict == VERDICT_BOUNDED)
    standing->main_depth = results->main->coverage.depth;
}

static void add_score(const Results *results, Standing *standing, int index) {
  const Score *score = &results->tally->scores[index];
  int tasks = 0;
  standing->verdict = worse(standing->verdict, score_verdict(score, &tasks));
  standing->tasks = tighter(standing->tasks, tasks);
  standing->depth = tighter(standing->depth, score->depth);
}

static Standing cycle_standing(const Results *results, const Cycle *cycle) {
  const Findings *findings = &results->campaign->findings;
  Standing standing = {VERDICT_FREE, 0, 0, 0};
  for (int i = 0; i < findings->deadlocks.count; i++)
    if (deadlock_confirms(&findings->deadlocks.items[i].witness->deadlock, cycle,
                          results->source->cycles))
      return (Standing){.verdict = VERDICT_DEADLOCK};
  if (from_includes(cycle->from, FROM_MAIN) || !campaign_cycles(results->campaign, FROM_MAIN))
    add_main(results, &standing);
  if (results->contexts && from_includes(cycle->from, FROM_CONTEXTS))
    add_score(results, &standing, cycle->index);
  return standing;
}

static Standing whole_standing(const Results *results) {
  const Campaign *campaign = results->campaign;
  const Tally *tally = results->tally;
  Standing standing = {VERDICT_FREE, 0, 0, 0};
  add_main(results, &standing);
  for (int i = 0; results->contexts && i < tally->count; i++)
    if (i + 1 < tally->count ? from_includes(campaign->cycles->items[i].from, FROM_CONTEXTS)
                             : tally->scores[i].largest > 0)
      add_score(results, &standing, i);
  if (results->contexts && !campaign_is_spared(campaign, FROM_CONTEXTS))
    standing.verdict = worse(standing.verdict, VERDICT_BOUNDED);
  if (campaign->findings.gaps.count)
    standing.verdict = VERDICT_UNKNOWN;
  return standing;
}

static void begin_start(Writer *writer, const char *context, Verdict verdict, int depth,
                        const char *reason) {
  writer_begin(writer, "start");
  writer_attribute(writer, "from", context ? "context" : "main");
  writer_attribute(writer, "context", context);
  writer_attribute(writer, "verdict", verdict_names[verdict]);
  if (verdict == VERDICT_BOUNDED && depth)
    writer_number(writer, "depth", depth);
  writer_attribute(writer, "reason", reason);
}

static void write_main(Writer *writer, const MainSearch *main) {
  bool deadlocks = main->coverage.met_deadlock;
  begin_start(writer, NULL, deadlocks ? VERDICT_DEADLOCK : main_search_verdict(main),
              main->coverage.depth, deadlocks ? NULL : main->reason);
  writer_end(writer);
}

/* A search that left out the cycles already confirmed says nothing of the context as a whole. */
static void write_context(Writer *writer, const Entry *entry) {
  int depth = 0;
  Verdict verdict = entry_coverage(entry, &depth);
  const Coverage *first = &entry->coverage[MODE_CONSTRUCTED],
                 *second = &entry->coverage[MODE_FIELDS];
  if (first->met_deadlock || second->met_deadlock)
    begin_start(writer, entry->context.id, VERDICT_DEADLOCK, 0, NULL);
  else if (verdict <= VERDICT_BOUNDED && (first->narrowed || second->narrowed))
    begin_start(writer, entry->context.id, VERDICT_SKIPPED, 0,
                "not searched for cycles that were confirmed");
  else
    begin_start(writer, entry->context.id, verdict, depth, NULL);
  writer_end(writer);
}

static void write_starts(const Results *results) {
  if (results->main)
    write_main(results->source->writer, results->main);
  if (!results->contexts)
    return;
  Arena arena = {0};
  spool_rewind(&results->contexts->spool);
  for (Entry entry; spool_read(&results->contexts->spool, &arena, &entry); arena_free(&arena))
    write_context(results->source->writer, &entry);
}

static void write_outcome(const Results *results, const Cycle *cycle) {
  static const char *const statuses[] = {"refuted", "bounded", "unknown", "confirmed"};
  static const char *const names[] = {"main-depth", "tasks", "depth"};
  Writer *writer = results->source->writer;
  Standing standing = cycle_standing(results, cycle);
  int bounds[] = {standing.main_depth, standing.tasks, standing.depth};
  writer_begin(writer, "outcome");
  writer_attribute(writer, "cycle", cycle->id);
  writer_attribute(writer, "status", statuses[standing.verdict]);
  for (size_t i = 0; i < COUNT_OF(bounds) && standing.verdict == VERDICT_BOUNDED; i++)
    if (bounds[i])
      writer_number(writer, names[i], bounds[i]);
  writer_end(writer);
}

static void write_bounds(const Results *results, Standing standing) {
  Writer *writer = results->source->writer;
  if (standing.main_depth)
    note_write(writer, "bound", (Position){0}, "from main, calls and loops to depth %d",
               standing.main_depth);
  notes_write_remarks(writer, "bound", &results->campaign->findings.bounds);
  if (results->contexts &&
      (standing.tasks || !campaign_is_spared(results->campaign, FROM_CONTEXTS)))
    notes_write_context_bounds(results->source, results->campaign, results->tally, standing.depth);
}

static int compare_ids(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static const char *deadlock_id(Arena *arena, const Program *program, const Deadlock *deadlock) {
  const char **ids = ARENA_NEW(arena, const char *, (size_t)deadlock->site_count);
  for (int i = 0; i < deadlock->site_count; i++)
    ids[i] = program->sites[deadlock->sites[i]]->id;
  qsort(ids, (size_t)deadlock->site_count, sizeof *ids, compare_ids);
  const char *id = ids[0];
  for (int i = 1; i < deadlock->site_count; i++)
    id = arena_format(arena, "%s+%s", id, ids[i]);
  return id;
}

typedef struct {
  const char *id;
  const Finding *finding;
} Listed;

static int compare_listed(const void *left, const void *right) {
  const Listed *a = left, *b = right;
  int order = (int)b->finding->weight - (int)a->finding->weight;
  return order ? order : strcmp(a->id, b->id);
}

static void write_deadlock(const Source *source, Listed listed) {
  static const char *const weights[] = {"unconstructed", "constructed", "main"};
  const Finding *finding = listed.finding;
  const Deadlock *deadlock = &finding->witness->deadlock;
  Text cycles = {0};
  for (int i = 0; source->cycles && i < source->cycles->count; i++)
    if (deadlock_confirms(deadlock, &source->cycles->items[i], source->cycles))
      text_format(&cycles, "%s%s", cycles.count ? " " : "", source->cycles->items[i].id);
  writer_begin(source->writer, "deadlock");
  writer_attribute(source->writer, "id", listed.id);
  writer_attribute(source->writer, "kind", deadlock->stuck ? "stuck" : "cycle");
  writer_attribute(source->writer, "from", finding->weight == WEIGHT_MAIN ? "main" : "context");
  writer_attribute(source->writer, "start", weights[finding->weight]);
  writer_attribute(source->writer, "context", finding->context);
  writer_attribute(source->writer, "cycles", cycles.count ? text_string(&cycles) : NULL);
  witness_write(source->writer, source->program, finding->witness);
  writer_end(source->writer);
  VECTOR_FREE(cycles);
}

static void write_deadlocks(const Source *source, const Findings *findings) {
  Arena arena = {0};
  Listed *list = ARENA_NEW(&arena, Listed, (size_t)findings->deadlocks.count);
  for (int i = 0; i < findings->deadlocks.count; i++) {
    const Finding *finding = &findings->deadlocks.items[i];
    list[i] = (Listed){deadlock_id(&arena, source->program, &finding->witness->deadlock), finding};
  }
  qsort(list, (size_t)findings->deadlocks.count, sizeof *list, compare_listed);
  for (int i = 0; i < findings->deadlocks.count; i++)
    write_deadlock(source, list[i]);
  arena_free(&arena);
}

static void begin_results(const Results *results, Verdict verdict) {
  static const char *const stops[] = {NULL, "time", "memory", "interrupt", "deadlocks"};
  const Settings *settings = results->campaign->settings;
  Writer *writer = results->source->writer;
  writer_begin(writer, "results");
  writer_attribute(writer, "verdict", verdict_names[verdict]);
  writer_attribute(writer, "from", options_from_name(results->from));
  writer_attribute(writer, "fields", settings->initial_fields ? "initial" : "free");
  writer_attribute(writer, "stopped", stops[results->campaign->stopped]);
  if (!settings->shards)
    return;
  Arena arena = {0};
  writer_attribute(writer, "shard",
                   arena_format(&arena, "%ld/%ld", settings->shard, settings->shards));
  writer_attribute(writer, "digest", arena_format(&arena, "%016" PRIx64, results->source->digest));
  arena_free(&arena);
}

void results_write(const Results *results) {
  static const char *const excuses[] = {NULL, "time ran out (--timeout)",
                                        "memory ran out (--max-memory)", "the run was interrupted",
                                        NULL};
  const Source *source = results->source;
  Campaign *campaign = results->campaign;
  if (results->contexts) {
    tally_add_results(results->tally, &results->contexts->spool);
    notes_add_unsearched_gaps(campaign);
  }
  Standing standing = whole_standing(results);
  if (campaign->stopped &&
      (campaign->stopped != STOP_TIME || standing.verdict == VERDICT_UNKNOWN)) {
    findings_remark(&campaign->findings.gaps, (Remark){.what = excuses[campaign->stopped]});
    standing.verdict = VERDICT_UNKNOWN;
  }
  Verdict verdict = campaign->findings.deadlocks.count ? VERDICT_DEADLOCK : standing.verdict;
  begin_results(results, verdict);
  write_starts(results);
  for (int i = 0; source->cycles && i < source->cycles->count; i++)
    if (results->from == FROM_ALL || from_includes(source->cycles->items[i].from, results->from))
      write_outcome(results, &source->cycles->items[i]);
  if (verdict == VERDICT_BOUNDED)
    write_bounds(results, standing);
  notes_write_remarks(source->writer, "gap", &campaign->findings.gaps);
  notes_write_assumptions(source, campaign);
  write_deadlocks(source, &campaign->findings);
  writer_end(source->writer);
}

void results_write_replay(const Source *source, Campaign *campaign, const Departures *departures) {
  Writer *writer = source->writer;
  bool deadlocks = campaign->findings.deadlocks.count;
  writer_begin(writer, "results");
  writer_attribute(writer, "verdict",
                   verdict_names[deadlocks ? VERDICT_DEADLOCK : VERDICT_BOUNDED]);
  writer_flag(writer, "replay", true);
  if (!deadlocks)
    note_write(writer, "bound", (Position){0}, "only the saved schedules");
  notes_write_assumptions(source, campaign);
  for (int i = 0; i < departures->items.count; i++) {
    writer_begin(writer, "departure");
    writer_attribute(writer, "deadlock", departures->items.items[i].deadlock);
    writer_number(writer, "step", departures->items.items[i].step);
    writer_attribute(writer, "what", departures->items.items[i].what);
    writer_end(writer);
  }
  write_deadlocks(source, &campaign->findings);
  writer_end(writer);
}
