/* Compares impasse with a reference explorer on random models. See docs/testing.md. */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "common/options.h"
#include "tests/differential/mutate.h"
#include "tests/differential/properties.h"
#include "tests/differential/shrink.h"

enum { MAX_MUTATIONS = 20, MIN_STATES = 12 };

typedef struct {
  long seed, count, max_states, max_faults;
  const char *property, *bin, *work;
  bool print, no_shrink, verbose;
} Options;

/* One seed's model, and the property that it is checked for. */
typedef struct {
  const Options *options;
  long seed;
  const Property *property;
  Model model;
  Truth truth;
  const char *complaint;
} Case;

typedef struct {
  long models, deadlocking, rare, states, inconclusive, faults;
} Tally;

static Options read_options(int argc, char **argv) {
  Options options = {.seed = 1, .count = 100, .max_states = 1500, .max_faults = 5, .work = "."};
  const Option table[] = {
      {"seed", "N", "the first seed; each gives one model (default 1)", .number = &options.seed},
      {"count", "N", "how many models (default 100)", .number = &options.count},
      {"property", "NAME", "check only this (default: a mix)", .string = &options.property},
      {"max-states", "N", "the size of a model at most (default 1500)",
       .number = &options.max_states, .least = 100, .most = 100000},
      {"max-faults", "N", "stop after so many disagreements (default 5)",
       .number = &options.max_faults, .least = 1},
      {"no-shrink", NULL, "keep each disagreement as it was found", .flag = &options.no_shrink},
      {"verbose", NULL, "name the seeds on which impasse met a bound", .flag = &options.verbose},
      {"bin", "DIR", "the absolute path of the filters", .string = &options.bin},
      {"work", "DIR", "where files are written (default: here)", .string = &options.work},
      {"print", NULL, "print the models and the reference's verdicts", .flag = &options.print},
      {0}};
  const Command command = {"differential", "",
                           "Compare impasse with a reference explorer on random models.", table};
  if (options_read(&command, argc, argv).count || (!options.bin && !options.print))
    fail("give --bin or --print, and no operand");
  return options;
}

static const Property *choose_property(const char *name, Dice *dice) {
  const Property *chosen = NULL;
  int total = 0;
  for (const Property *property = properties; property->name; property++) {
    total += property->share;
    bool drawn = roll(dice, total) < property->share;
    if (name ? text_equal(name, property->name) : drawn)
      chosen = property;
  }
  if (!chosen)
    fail("there is no property '%s'", name);
  return chosen;
}

static void case_free(Case *c) {
  VECTOR_FREE(c->truth.deadlocks);
  model_free(&c->model);
}

static Node *draw_wait(const Case *c, Dice *dice) {
  Sites sites = c->truth.deadlocks.items[roll(dice, c->truth.deadlocks.count)];
  for (;;) {
    int site = roll(dice, c->model.sites.count);
    if (sites >> site & 1)
      return c->model.sites.items[site];
  }
}

/* Mutates the model until its deadlocks are rare, or if they may vanish, until they are gone. */
static void make_rarer(Case *c, Dice *dice, bool may_vanish) {
  for (int round = 0; round < MAX_MUTATIONS && c->truth.deadlocks.count; round++) {
    if (truth_is_rare(&c->truth))
      return;
    Mutation mutation = model_mutate(&c->model, dice, draw_wait(c, dice));
    Truth truth = reference_explore(&c->model, (int)c->options->max_states);
    int most_hits = c->truth.hits - chance(dice, 75);
    if (truth.complete && (truth.deadlocks.count ? truth.hits <= most_hits : may_vanish)) {
      VECTOR_FREE(c->truth.deadlocks);
      c->truth = truth;
    } else {
      VECTOR_FREE(truth.deadlocks);
      model_revert(&c->model, mutation);
    }
  }
}

/* Most random deadlocks are a task that blocks on its own cog. Those with an await are subtler. */
static bool deadlocks_at_await(const Case *c) {
  for (int i = 0; i < c->truth.deadlocks.count; i++)
    for (int site = 0; site < c->model.sites.count; site++) {
      Kind kind = c->model.sites.items[site]->kind;
      if (c->truth.deadlocks.items[i] >> site & 1 && (kind == AWAIT || kind == AWAIT_CALL))
        return true;
    }
  return false;
}

typedef enum { AIM_ANY, AIM_DEADLOCK, AIM_RARE, AIM_NEAR_MISS } Aim;

static Case draw_case(const Options *options, long seed) {
  static const Aim aims[] = {AIM_ANY,  AIM_ANY,       AIM_DEADLOCK,  AIM_RARE,
                             AIM_RARE, AIM_NEAR_MISS, AIM_NEAR_MISS, AIM_NEAR_MISS};
  Dice dice = {scramble((uint64_t)seed)};
  Case c = {.options = options, .seed = seed};
  c.property = choose_property(options->property, &dice);
  Aim aim = aims[roll(&dice, COUNT_OF(aims))];
  bool subtle = chance(&dice, 35);
  for (;;) {
    c.model = model_generate(&dice, c.property->shape);
    /* A mutation mostly adds states, so those that are to be mutated start smaller. */
    c.truth =
        reference_explore(&c.model, (int)options->max_states / (aim >= AIM_RARE || subtle ? 4 : 1));
    bool deadlocks = subtle ? deadlocks_at_await(&c) : c.truth.deadlocks.count;
    if (c.truth.states >= MIN_STATES && (aim == AIM_ANY || deadlocks))
      break;
    case_free(&c);
  }
  if (aim >= AIM_RARE)
    make_rarer(&c, &dice, aim == AIM_NEAR_MISS);
  return c;
}

static Trial try_case(Case *c) {
  Trial trial = {.model = &c->model,
                 .truth = &c->truth,
                 .seed = scramble((uint64_t)c->seed) >> 8,
                 .bin = c->options->bin};
  c->property->check(&trial);
  return trial;
}

static void explore_again(Case *c) {
  VECTOR_FREE(c->truth.deadlocks);
  c->truth = reference_explore(&c->model, (int)c->options->max_states);
}

static bool still_fails(Model *model, void *data) {
  Case *c = data;
  (void)model; /* It is the case's own. */
  explore_again(c);
  if (!c->truth.complete)
    return false;
  Trial trial = try_case(c);
  trial_free(&trial);
  return trial.complaint == c->complaint;
}

static bool is_minimal(const SitesVector *deadlocks, int index) {
  for (int i = 0; i < deadlocks->count; i++)
    if (i != index && sites_within(deadlocks->items[i], deadlocks->items[index]))
      return false;
  return true;
}

/* The line that tests/regressions.bats reads. */
static void add_expectation(const Case *c, Text *source) {
  const SitesVector *deadlocks = &c->truth.deadlocks;
  text_format(source, "// expect --from=main: %s", deadlocks->count ? "deadlock" : "free");
  for (int i = 0; i < deadlocks->count; i++)
    if (is_minimal(deadlocks, i)) {
      text_add(source, " ");
      sites_print(&c->model, deadlocks->items[i], source);
    }
  text_add(source, "\n");
}

static void save_fault(const Case *c, Trial *trial) {
  char name[64];
  (void)snprintf(name, sizeof name, "%s-%ld.abs", c->property->name, c->seed);
  text_format(&trial->source, "/* %s: %s\n%s*/\n", c->complaint, text_string(&trial->detail),
              text_string(&trial->commands));
  add_expectation(c, &trial->source);
  file_write(name, text_string(&trial->source));
  printf("%s/%s: %s\n", c->options->work, name, c->complaint);
  (void)fflush(stdout);
}

static void check_case(Case *c, Tally *tally) {
  Trial trial = try_case(c);
  c->complaint = trial.complaint;
  tally->inconclusive += trial.inconclusive;
  if (trial.inconclusive && c->options->verbose)
    printf("// seed %ld is inconclusive for '%s'\n", c->seed, c->property->name);
  if (c->complaint && !c->options->no_shrink) {
    trial_free(&trial);
    model_shrink(&c->model, still_fails, c);
    explore_again(c);
    trial = try_case(c);
  }
  if (c->complaint) {
    tally->faults++;
    save_fault(c, &trial);
  }
  trial_free(&trial);
}

static void print_case(Case *c) {
  Text source = {0};
  model_print(&c->model, (Style){0}, &source);
  add_expectation(c, &source);
  printf("%s// seed %ld, %d states\n", text_string(&source), c->seed, c->truth.states);
  VECTOR_FREE(source);
}

int main(int argc, char **argv) {
  Options options = read_options(argc, argv);
  if (chdir(options.work) != 0)
    fail("cannot enter %s: %s", options.work, strerror(errno));
  Tally tally = {0};
  for (; tally.models < options.count && tally.faults < options.max_faults; tally.models++) {
    Case c = draw_case(&options, options.seed + tally.models);
    tally.deadlocking += c.truth.deadlocks.count > 0;
    tally.rare += truth_is_rare(&c.truth);
    tally.states += c.truth.states;
    if (options.print)
      print_case(&c);
    else
      check_case(&c, &tally);
    case_free(&c);
  }
  printf("// %ld models, %ld deadlock, %ld rarely, %ld states, %ld inconclusive, %ld disagree\n",
         tally.models, tally.deadlocking, tally.rare, tally.states, tally.inconclusive,
         tally.faults);
  return tally.faults ? EXIT_FAILURE : EXIT_SUCCESS;
}
