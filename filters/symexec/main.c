/* symexec: runs main and each context symbolically, and adds <results>. */
#include "filters/symexec/results.h"

/* Shares of the time that is left, in percent, while both main and the contexts need it. */
enum { MAIN_FIRST_SHARE = 25, CONTEXTS_SHARE = 50, ALL_THE_REST = 100 };

typedef struct {
  Settings settings;
  Source source;
  Campaign campaign;
  Tally tally;
} Run;

static From starts(const Run *run) {
  return run->source.contexts ? run->settings.from : FROM_MAIN;
}

static void search(Run *run) {
  Campaign *campaign = &run->campaign;
  MainSearch main;
  ContextSearch contexts;
  main_search_begin(&main, campaign);
  context_search_begin(&contexts, campaign);
  Results results = {&run->source, campaign, starts(run), .tally = &run->tally};
  results.main = results.from != FROM_CONTEXTS && run->settings.shard <= 1 ? &main : NULL;
  results.contexts = results.from != FROM_MAIN ? &contexts : NULL;

  watch_allow(MAIN_FIRST_SHARE);
  if (results.main && results.contexts)
    main_search_run(&main, true);
  watch_allow(results.main && !main.finished ? CONTEXTS_SHARE : ALL_THE_REST);
  source_read_contexts(&run->source, &run->settings, results.contexts, &run->tally);
  context_search_finish(&contexts);
  watch_allow(ALL_THE_REST);
  if (results.main && !campaign_is_full(campaign))
    main_search_run(&main, false);
  if (campaign_is_full(campaign))
    campaign->stopped = STOP_DEADLOCKS;

  results_write(&results);
  context_search_free(&contexts);
  main_search_free(&main);
}

static void replay(Run *run) {
  Departures departures = {0};
  source_read_contexts(&run->source, &run->settings, NULL, &run->tally);
  replay_file(run->campaign.plan, run->settings.replay, &run->campaign.findings, &departures);
  results_write_replay(&run->source, &run->campaign, &departures);
  departures_free(&departures);
}

static void print_stats(const Run *run) {
  (void)fprintf(stderr,
                "symexec: states %ld\nsymexec: transitions %ld\nsymexec: contexts %ld\n"
                "symexec: solver queries %ld\nsymexec: milliseconds %ld\n",
                watch_counted(COUNT_STATES), watch_counted(COUNT_STEPS),
                watch_counted(COUNT_CONTEXTS), crew_solver_queries(run->campaign.crew),
                watch_milliseconds_used());
}

static void *work(void *argument) {
  Run *run = argument;
  Plan *plan = plan_make(run->source.program, run->settings.reductions & REDUCE_SLICE);
  run->campaign = (Campaign){plan, &run->settings, run->source.cycles,
                             .crew = crew_make(plan, (int)run->settings.jobs)};
  run->tally = tally_make(run->source.cycles);
  (run->settings.replay ? replay : search)(run);
  if (run->settings.stats)
    print_stats(run);
  free(run->tally.scores);
  findings_free(&run->campaign.findings);
  crew_free(run->campaign.crew);
  plan_free(plan);
  return NULL;
}

int main(int argc, char **argv) {
  Run run = {.settings = settings_read(argc, argv)};
  run.source = source_open(&run.settings);
  watch_begin(run.settings.milliseconds, run.settings.megabytes);
  watch_run(work, &run);
  source_close(&run.source);
  return EXIT_CLEAN;
}
