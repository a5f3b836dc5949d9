#include "filters/symexec/campaign/from_contexts.h"

#include "filters/symexec/search/probe.h"

/* A context is deep enough at ENOUGH_DEPTH. It is taken further, up to DEEPEST, only until
 BASE_EFFORT is spent. */
enum {
  FIRST_BUDGET = 400000,
  LEAST_SHARE = 200,
  MAX_BUDGET = 1 << 30,

  ENOUGH_DEPTH = 8,
  DEEPEST = 256,
  SHARED_WINDOW = 4,
  MAX_WINDOW = 512
};

/* Unless the user says how long or how deep to go, a small model does not get the whole minute. */
enum { BASE_EFFORT = 20000000, EFFORT_PER_INSTRUCTION = 100000 };

typedef struct Errand {
  Entry entry;
  Findings found;
  long budgets[AIM_COUNT], work;
  bool exhausted[AIM_COUNT];
  unsigned seen;
} Errand;

void context_search_begin(ContextSearch *search, Campaign *campaign) {
  *search = (ContextSearch){
      .campaign = campaign, .window_size = 1, .budget = FIRST_BUDGET, .goes_deep = true};
}

static long deepest(const ContextSearch *search, bool at_most) {
  long asked = search->campaign->settings->max_depth;
  return asked ? asked : at_most ? DEEPEST : ENOUGH_DEPTH;
}

static bool has_done_enough(const ContextSearch *search) {
  const Campaign *campaign = search->campaign;
  return !campaign->settings->patient && !campaign->settings->max_depth &&
         search->work > BASE_EFFORT + (long)EFFORT_PER_INSTRUCTION * campaign->plan->code_count;
}

static bool is_open(const Entry *entry, int mode, long depth) {
  return !entry->needless[mode] && !entry->coverage[mode].proved &&
         entry->coverage[mode].depth < depth;
}

/* Whether a verdict needs it: it is among the smallest contexts of a cycle, and has no depth yet.
 */
static bool is_essential(ContextSearch *search, const Entry *entry) {
  const Context *context = &entry->context;
  bool smallest = false;
  for (int i = 0; i < context->cycle_count || !i; i++) {
    int index = context->cycle_count ? context->cycles[i]->index + 1 : 0;
    while (search->least_sizes.count <= index)
      VECTOR_PUSH(search->least_sizes, INT32_MAX);
    int *least = &search->least_sizes.items[index];
    *least = context->task_count < *least ? context->task_count : *least;
    smallest |= context->task_count == *least;
  }
  return smallest && (is_open(entry, MODE_CONSTRUCTED, 1) || is_open(entry, MODE_FIELDS, 1));
}

static Quest make_quest(const Campaign *campaign, Errand *errand, int mode) {
  const Context *context = &errand->entry.context;
  Quest quest = {.plan = campaign->plan,
                 .settings = campaign->settings,
                 .cycles = context->cycle_count ? campaign_cycles(campaign, FROM_CONTEXTS) : NULL,
                 .context = context,
                 .constructed = mode == MODE_CONSTRUCTED,
                 .known = &campaign->findings,
                 .found = &errand->found};
  quest_refresh(&quest);
  return quest;
}

static void search_mode(const ContextSearch *search, Worker *worker, Errand *errand, int mode) {
  Coverage *coverage = &errand->entry.coverage[mode];
  Quest quest = make_quest(search->campaign, errand, mode);
  Search rung = {.quest = &quest};
  long limit = deepest(search, search->goes_deep), runs = search->budget, left = 0;
  long budgets[AIM_COUNT] = {errand->budgets[AIM_BEGIN], errand->budgets[AIM_DEEPEN]};
  for (bool complete = true; complete && is_open(&errand->entry, mode, limit) && !quest.settled;) {
    int aim = coverage->depth ? AIM_DEEPEN : AIM_BEGIN;
    long before = rung.work;
    left = budgets[aim];
    search_reset(&rung, campaign_deepen(coverage->depth, limit));
    search_run(&rung, worker, NULL, left);
    budgets[aim] -= rung.work - before;
    complete = rung.complete;
    errand->exhausted[aim] |= !complete && !quest.settled && left > 0;
    if (complete)
      coverage_add(coverage, &rung);
  }
  if (!coverage->proved && !quest.settings->max_depth)
    probe_run(&quest, worker, &runs, left / 4);
  errand->seen |= quest.seen;
  coverage->has_gap |= quest.has_gap;
  coverage->met_deadlock |= quest.met_deadlock;
  coverage->narrowed |= quest.narrowed;
  errand->entry.needless[mode] = quest.settled && !quest.full;
  errand->work += rung.work;
  search_reset(&rung, 0);
  quest_free(&quest);
}

static void errand_job(void *context, Worker *worker, int index) {
  const ContextSearch *search = context;
  Errand *errand = &search->window.items[index];
  for (int mode = 0; mode < MODE_COUNT && errand->budgets[AIM_BEGIN] && !watch_stop(); mode++)
    if (is_open(&errand->entry, mode, deepest(search, search->goes_deep)))
      search_mode(search, worker, errand, mode);
}

static void absorb(ContextSearch *search, Errand *errand) {
  Campaign *campaign = search->campaign;
  findings_merge(&campaign->findings, &errand->found, campaign->settings->max_deadlocks);
  findings_free(&errand->found);
  search->campaign->seen |= errand->seen;
  search->work += errand->work;
  for (int aim = 0; aim < AIM_COUNT; aim++)
    search->costly[aim] += errand->exhausted[aim];
  for (int mode = 0; mode < MODE_COUNT; mode++) {
    search->unfinished |= is_open(&errand->entry, mode, deepest(search, false));
    search->can_deepen |= is_open(&errand->entry, mode, deepest(search, true));
  }
  search->lacks_essential |= is_essential(search, &errand->entry);
  spool_write(&search->spool, &errand->entry);
}

/* Windows start small, since the first contexts often settle the rest; and they stay small while
   budgets are falling fast. */
static void run_window(ContextSearch *search) {
  Campaign *campaign = search->campaign;
  int costly = search->costly[AIM_BEGIN] + search->costly[AIM_DEEPEN];
  bool goes_on = !watch_stop() && !campaign_is_full(campaign);
  if (goes_on && search->window.count >= SHARED_WINDOW)
    crew_run(campaign->crew, search->window.count, errand_job, search);
  else
    for (int i = 0; goes_on && i < search->window.count; i++)
      errand_job(search, crew_leader(campaign->crew), i);
  for (int i = 0; i < search->window.count; i++)
    absorb(search, &search->window.items[i]);
  search->window.count = 0;
  search->goes_deep = search->work < BASE_EFFORT;
  search->window_size += search->window_size < MAX_WINDOW ? (search->window_size + 1) / 2 : 0;
  int now_costly = search->costly[AIM_BEGIN] + search->costly[AIM_DEEPEN];
  if (now_costly > costly && search->window_size > SHARED_WINDOW + now_costly)
    search->window_size = SHARED_WINDOW + now_costly;
  arena_free(&search->arena);
}

static void add_entry(ContextSearch *search, const Entry *entry) {
  int begun = 1 + search->costly[AIM_BEGIN], deepened = 1 + search->costly[AIM_DEEPEN];
  Errand errand = {.entry = *entry};
  errand.budgets[AIM_BEGIN] = search->budget / (begun < LEAST_SHARE ? begun : LEAST_SHARE);
  errand.budgets[AIM_DEEPEN] = deepened < LEAST_SHARE ? search->budget / 4 / deepened : 0;
  bool essential = is_essential(search, entry);
  if (has_done_enough(search))
    errand =
        (Errand){.entry = *entry, .budgets[AIM_BEGIN] = essential ? errand.budgets[AIM_BEGIN] : 0};
  /* A list that was cut may end with one much larger context, which is worth a look of its own. */
  if (search->last_size && entry->context.task_count > search->last_size + 1 &&
      search->budget == FIRST_BUDGET)
    errand.budgets[AIM_BEGIN] = errand.budgets[AIM_DEEPEN] = FIRST_BUDGET;
  search->last_size =
      entry->context.task_count > search->last_size ? entry->context.task_count : search->last_size;
  VECTOR_PUSH(search->window, errand);
  if (search->window.count >= search->window_size)
    run_window(search);
}

void context_search_add(ContextSearch *search, const Context *context) {
  watch_count(COUNT_CONTEXTS, 1);
  Entry entry = {.context = *context};
  entry.needless[MODE_FIELDS] = search->campaign->settings->initial_fields;

  add_entry(search, &entry);
}

void context_search_finish(ContextSearch *search) {
  for (run_window(search); !campaign_is_full(search->campaign);) {

    if (search->can_deepen && watch_stop())
      search->campaign->stopped = watch_stop();
    bool wants_more = has_done_enough(search)
                          ? search->lacks_essential
                          : search->unfinished || (search->goes_deep && search->can_deepen);
    if (watch_stop() || !wants_more)
      return;
    search->budget *= search->budget < MAX_BUDGET ? 4 : 1;
    search->unfinished = search->can_deepen = search->lacks_essential = 0;
    search->costly[AIM_BEGIN] = search->costly[AIM_DEEPEN] = 0;
    search->window_size = SHARED_WINDOW;
    Spool last = search->spool;
    search->spool = (Spool){0};
    spool_rewind(&last);
    for (Entry entry; spool_read(&last, &search->arena, &entry);)
      add_entry(search, &entry);
    run_window(search);
    spool_free(&last);
  }
}

Verdict entry_coverage(const Entry *entry, int *depth) {
  bool searched = true, has_gap = false;
  *depth = 0;
  for (int mode = 0; mode < MODE_COUNT; mode++) {
    const Coverage *coverage = &entry->coverage[mode];
    has_gap |= coverage->has_gap;
    if (entry->needless[mode] || coverage->proved)
      continue;
    searched &= coverage->depth > 0;
    *depth = tighter(*depth, coverage->depth);
  }
  return has_gap     ? VERDICT_UNKNOWN
         : !searched ? VERDICT_SKIPPED
         : *depth    ? VERDICT_BOUNDED
                     : VERDICT_FREE;
}

void context_search_free(ContextSearch *search) {
  spool_free(&search->spool);
  VECTOR_FREE(search->window);
  VECTOR_FREE(search->least_sizes);
  arena_free(&search->arena);
}
