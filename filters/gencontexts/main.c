/* gencontexts: lists the initial contexts for the interfering tasks, or for the user's own. */
#include <limits.h>

#include "common/document.h"
#include "filters/gencontexts/budget.h"
#include "filters/gencontexts/count.h"
#include "filters/gencontexts/list.h"

typedef struct {
  const char *input;
  int from;
  StringVector tasks;
  bool superset;
  bool count;
  long max_contexts; /* 0 if it is not given */
  bool stats;
} Options;

static Options read_options(int argc, char **argv) {
  Options options = {.from = FROM_ALL};
  const Option table[] = {
      {"from", FROM_WORDS, "with 'main', list no context (default: all)", .choice = &options.from},
      {"task", "C.m:MIN:MAX", "use these tasks, not <interfering>; repeatable",
       .strings = &options.tasks},
      {"superset", NULL, "list equivalent contexts too", .flag = &options.superset},
      {"count", NULL, "print only their number, without listing them", .flag = &options.count},
      {"max-contexts", "N", "stop after N contexts, smallest first",
       .number = &options.max_contexts, .least = 1},
      {"stats", NULL, "print counters to standard error", .flag = &options.stats},
      {0}};
  const Command command = {
      "gencontexts", "[FILE]",
      "Add <contexts>: each way to deal the tasks to objects, smallest first. Without\n"
      "--task and --max-contexts, the cycles share a budget of 20,000 contexts.",
      table};
  options.input = options_input(options_read(&command, argc, argv));
  return options;
}

static TaskSets read_task_sets(Document *document, Program *program, const Options *options,
                               Writer *copy) {
  const Element *section = document_read(document, SECTION_CYCLES, copy);
  const Cycles *cycles = section ? cycles_read(program, section) : NULL;
  section = document_read(document, SECTION_INTERFERING, copy);
  document_skip_rest(document);
  TaskSets inferred = section ? task_sets_read(program, cycles, section) : (TaskSets){0};
  if (options->tasks.count) {
    task_sets_free(&inferred);
    return task_sets_from_options(program, options->tasks);
  }
  if (!section && options->from != FROM_MAIN)
    fail("the document has no <interfering>; run 'interfering' first, or give --task");
  return inferred;
}

static Limits limits_of(const Options *options) {
  Limits limits = {options->superset ? superset_generate : minimal_generate, LONG_MAX, 0};
  if (options->from == FROM_MAIN)
    limits.most = 0;
  else if (options->max_contexts)
    limits.most = options->max_contexts;
  else if (!options->tasks.count)
    limits.budget = DEFAULT_BUDGET;
  return limits;
}

int main(int argc, char **argv) {
  list_stop_on_signal();
  Options options = read_options(argc, argv);
  Document *document = document_open(options.input);
  Writer *writer = options.count ? NULL : writer_open(stdout);
  Program *program = program_read(document_require(document, SECTION_PROGRAM, writer));
  TaskSets sets = read_task_sets(document, program, &options, writer);
  if (options.stats)
    fprintf(stderr, "gencontexts: task-sets %d\n", sets.count);

  if (options.count) {
    count_print(options.from == FROM_MAIN ? (TaskSets){0} : sets, options.superset,
                options.max_contexts);
  } else {
    long written = list_write(writer, sets, limits_of(&options));
    writer_close(writer);
    if (options.stats)
      fprintf(stderr, "gencontexts: contexts %ld\n", written);
  }

  task_sets_free(&sets);
  VECTOR_FREE(options.tasks);
  program_free(program);
  document_close(document);
  return EXIT_CLEAN;
}
