#include "tests/differential/properties.h"

#define SEARCH "symexec --jobs=1 --timeout=2"
#define EXHAUSTIVE SEARCH " --max-deadlocks=1000"

/* symexec leaves out a deadlock whose sites include those of one that it reports. */
static bool accounts_for(const SitesVector *reported, Sites deadlock) {
  for (int i = 0; i < reported->count; i++)
    if (sites_within(reported->items[i], deadlock))
      return true;
  return false;
}

static void expect_found(Trial *trial, const SitesVector *expected, const Answer *answer) {
  for (int i = 0; i < expected->count; i++)
    if (!accounts_for(&answer->deadlocks, expected->items[i]))
      trial_complain(trial, "a deadlock is missed", expected->items[i]);
}

static void expect_real(Trial *trial, const Answer *answer) {
  const SitesVector *real = &trial->truth->deadlocks;
  for (int i = 0; i < answer->deadlocks.count; i++) {
    bool known = false;
    for (int j = 0; j < real->count; j++)
      known |= real->items[j] == answer->deadlocks.items[i];
    if (!known)
      trial_complain(trial, "a reported deadlock cannot happen", answer->deadlocks.items[i]);
  }
}

/* What <cycles> promises: a deadlock's sites are a union of cycles, or lie within a component. */
static void expect_on_cycles(Trial *trial, const Answer *answer) {
  for (int i = 0; i < trial->truth->deadlocks.count; i++) {
    Sites deadlock = trial->truth->deadlocks.items[i];
    Sites covered = 0;
    for (int j = 0; j < answer->cycles.count; j++) {
      StaticCycle cycle = answer->cycles.items[j];
      if (cycle.component ? sites_within(deadlock, cycle.sites)
                          : sites_within(cycle.sites, deadlock))
        covered |= cycle.sites;
    }
    if (!sites_within(deadlock, covered))
      trial_complain(trial, "a deadlock lies on no cycle", deadlock);
  }
}

/* Only time, or a model that never ends, excuses a search from a full answer. */
static bool is_excused(Trial *trial, const Answer *answer) {
  bool excused = answer->cut_short || (answer->has_bound && trial->truth->loops);
  trial->inconclusive |= excused;
  return excused;
}

static void expect_verdict(Trial *trial, const Answer *answer, bool deadlocks) {
  if (answer->verdict == FREE && deadlocks)
    trial_complain(trial, "the verdict 'free' is wrong", 0);
  else if (answer->verdict == DEADLOCK && !deadlocks)
    trial_complain(trial, "the verdict 'deadlock' is wrong", 0);
  else if (answer->verdict != FREE && answer->verdict != DEADLOCK && !is_excused(trial, answer))
    trial_complain(trial, "a small model that ends gets no firm verdict", 0);
}

/* The file "results" holds just the reference's deadlocks. */
static void expect_truth(Trial *trial) {
  Answer answer = trial_read(trial, "results");
  expect_real(trial, &answer);
  if (!is_excused(trial, &answer))
    expect_found(trial, &trial->truth->deadlocks, &answer);
  expect_verdict(trial, &answer, trial->truth->deadlocks.count > 0);
  answer_free(&answer);
}

static void find_cycles(Trial *trial, const char *from) {
  trial_run(trial, "program", "cycles", "cycles --from=%s", from);
  Answer answer = trial_read(trial, "cycles");
  expect_on_cycles(trial, &answer);
  answer_free(&answer);
}

/* The static analysis alone, on the models that can show it wrong. */
static void check_cycles(Trial *trial) {
  if (!trial->truth->deadlocks.count)
    return;
  trial_parse(trial, (Style){0});
  find_cycles(trial, "main");
}

static void check_from_main(Trial *trial, Style style, const char *reduction) {
  trial_parse(trial, style);
  find_cycles(trial, "main");
  trial_run(trial, "cycles", "results", EXHAUSTIVE " --from=main --reduction=%s", reduction);
  expect_truth(trial);
}

/* A probe finds most deadlocks by itself, and would hide what another reduction loses. */
static const char *mostly_without_probe(const Trial *trial) {
  return trial->seed % 4 ? "order,symmetry,slice,prune" : "all";
}

static void check_main(Trial *trial) {
  check_from_main(trial, (Style){0}, mostly_without_probe(trial));
}

/* With no cycles to go by, the search itself has to prove each free model free. */
static void check_unguided(Trial *trial) {
  trial_parse(trial, (Style){0});
  trial_run(trial, "program", "results", EXHAUSTIVE " --from=main --reduction=%s",
            mostly_without_probe(trial));
  expect_truth(trial);
}

static void check_reductions(Trial *trial) {
  static const char *const reductions[] = {"none",           "order",       "symmetry",
                                           "slice",          "prune",       "probe",
                                           "order,symmetry", "order,slice", "order,prune"};
  check_from_main(trial, (Style){0}, reductions[trial->seed % COUNT_OF(reductions)]);
}

static void check_disguise(Trial *trial) {
  uint64_t bits = 1 + trial->seed % 15;
  Style style = {
      .renamed = bits & 1, .reordered = bits & 2, .dead_code = bits & 4, .old_syntax = bits & 8};
  check_from_main(trial, style, "all");
}

/* As users run it: the search stops once each cycle is settled. */
static void check_default(Trial *trial) {
  bool stuck = trial->seed % 2 && !trial->truth->loops;
  trial_parse(trial, (Style){0});
  find_cycles(trial, "main");
  trial_run(trial, "cycles", "results", SEARCH " --from=main%s", stuck ? " --stuck" : "");
  Answer answer = trial_read(trial, "results");
  expect_real(trial, &answer);
  expect_verdict(trial, &answer, trial->truth->deadlocks.count || (stuck && trial->truth->stuck));
  answer_free(&answer);
}

/* One symbolic run for all inputs, against the reference's run for each. */
static void check_symbolic(Trial *trial) {
  trial_parse(trial, (Style){.main = MAIN_AS_METHOD});
  trial_run(trial, "program", "contexts", "gencontexts --task=Driver.go:1:1");
  trial_run(trial, "contexts", "results", EXHAUSTIVE " --from=contexts --reduction=%s",
            mostly_without_probe(trial));
  Answer answer = trial_read(trial, "results");
  expect_real(trial, &answer);
  if (!is_excused(trial, &answer))
    expect_found(trial, &trial->truth->deadlocks, &answer);
  answer_free(&answer);
}

/* Searches the smallest contexts only: a flat main sends at most MAX_FLAT_TASKS calls. */
static Answer search_contexts(Trial *trial, const char *selection, const char *bound) {
  trial_run(trial, "cycles", "interfering", "interfering --from=contexts %s", selection);
  trial_run(trial, "interfering", "contexts", "gencontexts --from=contexts --max-contexts=250");
  trial_keep_small_contexts(trial, "contexts", MAX_FLAT_TASKS);
  trial_run(trial, "contexts", "results", SEARCH " --from=contexts --fields=%s %s",
            trial->seed % 2 ? "free" : "initial", bound);
  return trial_read(trial, "results");
}

/* One deadlock settles a whole component. */
static bool settled_with_another(const Answer *answer, Sites deadlock) {
  for (int i = 0; i < answer->cycles.count; i++) {
    StaticCycle cycle = answer->cycles.items[i];
    if (cycle.component && sites_within(deadlock, cycle.sites) &&
        accounts_for(&answer->deadlocks, cycle.sites))
      return true;
  }
  return false;
}

static void expect_from_contexts(Trial *trial, const SitesVector *expected) {
  if (!expected->count)
    return;
  Answer answer = search_contexts(trial, "", "");
  for (int i = 0; i < expected->count; i++) {
    Sites deadlock = expected->items[i];
    if (accounts_for(&answer.deadlocks, deadlock) || settled_with_another(&answer, deadlock))
      continue;
    if (answer.cut_short || answer.whole_up_to < MAX_FLAT_TASKS)
      trial->inconclusive = true;
    else
      trial_complain(trial, "no context shows a deadlock", deadlock);
  }
  answer_free(&answer);
}

/* Main sets up a context within --max-instances, so its deadlocks are found without it. */
static void check_contexts(Trial *trial) {
  trial_parse(trial, (Style){.main = MAIN_OMITTED});
  find_cycles(trial, "contexts");
  expect_from_contexts(trial, &trial->truth->deadlocks);
}

static void check_task_set(Trial *trial) {
  trial_parse(trial, (Style){.main = MAIN_OMITTED});
  find_cycles(trial, "contexts");
  Answer all = search_contexts(trial, "--algorithm=all", "--max-depth=2");
  expect_from_contexts(trial, &all.deadlocks);
  answer_free(&all);
}

static void check_jobs(Trial *trial) {
  bool contexts = trial->seed % 4 == 0;
  const char *from = contexts ? "all" : "main";
  const char *input = contexts ? "contexts" : "cycles";
  trial_parse(trial, (Style){0});
  find_cycles(trial, from);
  if (contexts) {
    trial_run(trial, "cycles", "interfering", "interfering --max-instances=1");
    trial_run(trial, "interfering", "contexts", "gencontexts --max-contexts=6");
  }
  Text outputs[2] = {0};
  for (int i = 0; i < 2; i++) {
    trial_run(trial, input, "results", "symexec --from=%s --timeout=2 --jobs=%d %s", from,
              1 + 2 * i, contexts ? "--max-depth=2" : "");
    Answer answer = trial_read(trial, "results");
    trial->inconclusive |= answer.cut_short;
    answer_free(&answer);
    if (!trial->complaint)
      file_read("results", &outputs[i]);
  }
  if (!trial->inconclusive && !text_equal(text_string(&outputs[0]), text_string(&outputs[1])))
    trial_complain(trial, "--jobs changes the output", 0);
  VECTOR_FREE(outputs[0]);
  VECTOR_FREE(outputs[1]);
}

const Property properties[] = {
    {"main", 60, SHAPE_ANY, check_main},
    {"cycles", 0, SHAPE_ANY, check_cycles},
    {"unguided", 50, SHAPE_ANY, check_unguided},
    {"reductions", 40, SHAPE_ANY, check_reductions},
    {"disguise", 16, SHAPE_ANY, check_disguise},
    {"default", 20, SHAPE_ANY, check_default},
    {"symbolic", 6, SHAPE_INPUT, check_symbolic},
    {"contexts", 3, SHAPE_FLAT, check_contexts},
    {"task-set", 1, SHAPE_FLAT, check_task_set},
    {"jobs", 4, SHAPE_ANY, check_jobs},
    {0},
};
