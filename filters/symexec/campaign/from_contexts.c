#include "filters/symexec/campaign/from_contexts.h"

#include "filters/symexec/search/probe.h"

enum { SHARED_WINDOW = 4, MAX_WINDOW = 512 };

typedef struct Errand {
  Entry entry;
  Allowance allowance;
  Findings found;
  unsigned seen;
} Errand;

void context_search_begin(ContextSearch *search, Campaign *campaign) {
  *search = (ContextSearch){campaign, effort_make(campaign), .window_size = 1};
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

/* Returns the budget that the last search had. */
static long deepen(Worker *worker, Errand *errand, int mode, Quest *quest) {
  Allowance *allowance = &errand->allowance;
  Coverage *coverage = &errand->entry.coverage[mode];
  Search rung = {.quest = quest};
  long budgets[AIM_COUNT] = {allowance->budgets[AIM_BEGIN], allowance->budgets[AIM_DEEPEN]},
       budget = 0;
  while (entry_is_open(&errand->entry, mode, allowance->deepest) && !quest->settled) {
    int aim = coverage->depth ? AIM_DEEPEN : AIM_BEGIN;
    long before = rung.work;
    budget = budgets[aim];
    search_reset(&rung, campaign_deepen(coverage->depth, allowance->deepest));
    search_run(&rung, worker, NULL, budget);
    budgets[aim] -= rung.work - before;
    if (!rung.complete) {
      allowance->exhausted[aim] |= !quest->settled && budget > 0;
      break;
    }
    coverage_add(coverage, &rung);
  }
  allowance->work += rung.work;
  search_reset(&rung, 0);
  return budget;
}

static void search_mode(const ContextSearch *search, Worker *worker, Errand *errand, int mode) {
  Coverage *coverage = &errand->entry.coverage[mode];
  Quest quest = make_quest(search->campaign, errand, mode);
  long budget = deepen(worker, errand, mode, &quest), seed = search->effort.budget;
  if (!coverage->proved && !quest.settings->max_depth) {
    probe_run(&quest, worker, &seed, budget / 4);
    errand->allowance.work += worker->machine.work;
  }
  errand->seen |= quest.seen;
  coverage->has_gap |= quest.has_gap;
  coverage->met_deadlock |= quest.met_deadlock;
  coverage->narrowed |= quest.narrowed;
  errand->entry.needless[mode] = quest.settled && !quest.full;
  quest_free(&quest);
}

static void errand_job(void *context, Worker *worker, int index) {
  const ContextSearch *search = context;
  Errand *errand = &search->window.items[index];
  for (int mode = 0; mode < MODE_COUNT && errand->allowance.budgets[AIM_BEGIN] && !watch_stop();
       mode++)
    if (entry_is_open(&errand->entry, mode, errand->allowance.deepest))
      search_mode(search, worker, errand, mode);
}

static void absorb(ContextSearch *search, Errand *errand) {
  Campaign *campaign = search->campaign;
  findings_merge(&campaign->findings, &errand->found, campaign->settings->max_deadlocks);
  findings_free(&errand->found);
  campaign->seen |= errand->seen;
  effort_account(&search->effort, &errand->entry, &errand->allowance);
  spool_write(&search->spool, &errand->entry);
}

/* Windows start small, since the first contexts often settle the rest; and they stay small while
   budgets are falling fast. */
static void run_window(ContextSearch *search) {
  Campaign *campaign = search->campaign;
  int costly_before = effort_costly(&search->effort);
  bool goes_on = !watch_stop() && !campaign_is_full(campaign);
  if (goes_on && search->window.count >= SHARED_WINDOW)
    crew_run(campaign->crew, search->window.count, errand_job, search);
  else
    for (int i = 0; goes_on && i < search->window.count; i++)
      errand_job(search, crew_leader(campaign->crew), i);
  for (int i = 0; i < search->window.count; i++)
    absorb(search, &search->window.items[i]);
  int costly = effort_costly(&search->effort);
  search->window_size =
      tighter(search->window_size + (search->window_size + 1) / 2,
              costly > costly_before ? tighter(SHARED_WINDOW + costly, MAX_WINDOW) : MAX_WINDOW);
  search->window.count = 0;
  arena_free(&search->arena);
}

static void add_entry(ContextSearch *search, const Entry *entry) {
  VECTOR_PUSH(search->window, (Errand){*entry, effort_allow(&search->effort, entry), .seen = 0});
  if (search->window.count >= search->window_size)
    run_window(search);
}

void context_search_add(ContextSearch *search, const Context *context) {
  watch_count(COUNT_CONTEXTS, 1);
  add_entry(search, &(Entry){.context = *context,
                             .needless[MODE_FIELDS] = search->campaign->settings->initial_fields});
}

void context_search_finish(ContextSearch *search) {
  for (run_window(search); !campaign_is_full(search->campaign); run_window(search)) {
    if (search->effort.can_deepen && watch_stop())
      search->campaign->stopped = watch_stop();
    if (watch_stop() || !effort_next_pass(&search->effort))
      return;
    search->window_size = SHARED_WINDOW;
    Spool last = search->spool;
    search->spool = (Spool){0};
    spool_rewind(&last);
    for (Entry entry; spool_read(&last, &search->arena, &entry);)
      add_entry(search, &entry);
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
  effort_free(&search->effort);
  arena_free(&search->arena);
}
