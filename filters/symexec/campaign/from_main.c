#include "filters/symexec/campaign/from_main.h"

#include "filters/symexec/search/probe.h"

enum {
  FIRST_BUDGET = 20000,
  BOUNDED_FROM_BUDGET = 1000000,
  BRIEF_BUDGET = 3000000,
  MAX_BUDGET = 1 << 30,
  DEEPEST = 1 << 16,
  LEAST_USEFUL_DEPTH = 4 /* a shallower search says too little to pass for a verdict */
};

void main_search_begin(MainSearch *search, Campaign *campaign) {
  *search = (MainSearch){.campaign = campaign, .budget = FIRST_BUDGET};
  search->quest = (Quest){.plan = campaign->plan,
                          .settings = campaign->settings,
                          .cycles = campaign_cycles(campaign, FROM_MAIN),
                          .known = &search->none,
                          .found = &campaign->findings};
  search->whole.quest = search->bounded.quest = &search->quest;
  search->bounded.depth = 1;
  if (!campaign->plan->program->main)
    search->reason = "the model has no main block";
  else if (campaign_is_spared(campaign, FROM_MAIN))
    search->reason = "no wait cycle is possible";
  /* Without pruning the search runs all the same, as a check on the analysis of cycles. */
  search->finished = !campaign->plan->program->main ||
                     (search->reason && campaign->settings->reductions & REDUCE_PRUNE);
}

static void deepen(MainSearch *search, long budget) {
  Crew *crew = search->campaign->crew;
  long deepest = search->campaign->settings->max_depth;
  for (long limit = search->bounded.work + budget;
       search->bounded.depth && !search->coverage.proved;) {
    search_run(&search->bounded, crew_leader(crew), crew, limit - search->bounded.work);
    if (!search->bounded.complete)
      return;
    coverage_add(&search->coverage, &search->bounded);
    search_reset(&search->bounded,
                 campaign_deepen(search->bounded.depth, deepest ? deepest : DEEPEST));
  }
}

static void run_round(MainSearch *search) {
  Crew *crew = search->campaign->crew;
  if (search->campaign->settings->max_depth) {
    deepen(search, search->budget);
    search->finished = !search->bounded.depth;
    return;
  }
  search_run(&search->whole, crew_leader(crew), crew, search->budget);
  search->finished = search->whole.complete;
  if (search->finished) {
    coverage_add(&search->coverage, &search->whole);
    return;
  }
  bool early = search->budget < BOUNDED_FROM_BUDGET;
  probe_run(&search->quest, crew_leader(crew), &search->probes,
            early ? 2L * FIRST_BUDGET : search->budget / 32);
  if (!early)
    deepen(search, search->budget / (search->coverage.depth < LEAST_USEFUL_DEPTH ? 8 : 16));
}

void main_search_run(MainSearch *search, bool briefly) {
  quest_refresh(&search->quest);
  while (!search->finished && !watch_stop() && (!briefly || search->budget < BRIEF_BUDGET)) {
    int states = search->whole.next;
    run_round(search);
    /* One long step does not fit the budget: the sooner that grows, the less is done twice. */
    search->budget *= search->whole.next == states && search->budget < MAX_BUDGET / 4 ? 4 : 1;
    search->finished |= search->quest.settled || search->coverage.proved;
    search->budget *= search->budget < MAX_BUDGET ? 2 : 1;
  }
  if (!search->finished && watch_stop())
    search->campaign->stopped = watch_stop();
  search->campaign->seen |= search->quest.seen;
  search->coverage.has_gap = search->quest.has_gap;
  search->coverage.met_deadlock = search->quest.met_deadlock;
  if (search->finished) {
    search_reset(&search->whole, 0);
    search_reset(&search->bounded, 0);
  }
}

Verdict main_search_verdict(const MainSearch *search) {
  const Coverage *coverage = &search->coverage;
  if (search->reason || (coverage->proved && !coverage->has_gap))
    return VERDICT_FREE;
  bool ended = search->finished && !search->quest.settled;
  return !coverage->has_gap && (ended || coverage->depth >= LEAST_USEFUL_DEPTH) ? VERDICT_BOUNDED
                                                                                : VERDICT_UNKNOWN;
}

void main_search_free(MainSearch *search) {
  search_reset(&search->whole, 0);
  search_reset(&search->bounded, 0);
  quest_free(&search->quest);
}
