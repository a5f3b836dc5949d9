/* interfering: adds, for each cycle, the tasks that its contexts are made of (section 4.2 of the
   paper). See docs/analysis.md. */
#include "common/document.h"
#include "filters/interfering/entries.h"
#include "filters/interfering/tasks.h"

typedef enum { ALGORITHM_SOUND, ALGORITHM_PAPER, ALGORITHM_ALL } Algorithm;
static const char *const algorithm_names[] = {"sound", "paper", "all"};

enum { MOST_INSTANCES = 1000 };

typedef struct {
  const char *input;
  int from, algorithm;
  long max_instances;
  StringVector entries, excluded;
  bool stats;
} Options;

static Options read_options(int argc, char **argv) {
  Options options = {.from = FROM_ALL, .max_instances = 2};
  const Option table[] = {
      {"from", FROM_WORDS, "where executions start (default: all)", .choice = &options.from},
      {"algorithm", "sound|paper|all", "a slice (default), Definition 5, or every entry",
       .choice = &options.algorithm},
      {"max-instances", "N", "most instances of one method in a context (default: 2)",
       .number = &options.max_instances, .least = 1, .most = MOST_INSTANCES},
      {"entry", "NAME", "start only with this class or CLASS.METHOD; repeatable",
       .strings = &options.entries},
      {"exclude", "NAME", "never start with this class or CLASS.METHOD; repeatable",
       .strings = &options.excluded},
      {"stats", NULL, "print counters to standard error", .flag = &options.stats},
      {0}};
  Command command = {"interfering", "[FILE]",
                     "Adds to a document, for each cycle, the tasks that can bring it about.",
                     table};
  options.input = options_input(options_read(&command, argc, argv));
  if (options.algorithm == ALGORITHM_PAPER)
    options.max_instances = 1;
  return options;
}

static void select_tasks(Selection *selection, const Options *options, const Cycles *cycles,
                         const Cycle *cycle) {
  const Program *program = selection->model->program;
  selection->tasks = ARENA_NEW(&selection->arena, Task, program->code_count);
  if (!cycles_seed_contexts(cycles, cycle) ||
      (options->from == FROM_MAIN && options->algorithm != ALGORITHM_PAPER))
    return;
  if (options->algorithm == ALGORITHM_SOUND)
    select_sound(selection, cycles, cycle);
  else if (options->algorithm == ALGORITHM_PAPER)
    select_paper(selection, cycle);
  else
    for (int i = 0; i < program->code_count; i++)
      selection_add(selection, &program->codes[i], "is an entry", program->codes[i].position);
}

static int by_id(const void *a, const void *b) {
  return strcmp((*(const Code *const *)a)->id, (*(const Code *const *)b)->id);
}

/* Returns how many it wrote. */
static int write_tasks(Writer *writer, Selection *selection, const Cycle *cycle, long max) {
  const Program *program = selection->model->program;
  const Code **methods = ARENA_NEW(&selection->arena, const Code *, program->code_count);
  int count = 0;
  for (int i = 0; i < program->code_count; i++)
    if (selection->tasks[i].reason)
      methods[count++] = &program->codes[i];
  qsort(methods, count, sizeof *methods, by_id);
  writer_begin(writer, "tasks");
  writer_attribute(writer, "cycle", cycle->id);
  for (int i = 0; i < count; i++) {
    const Task *task = &selection->tasks[methods[i]->index];
    writer_begin(writer, "task");
    writer_attribute(writer, "method", methods[i]->id);
    writer_number(writer, "min", task->min);
    writer_number(writer, "max", max);
    writer_attribute(writer, "group", task->group);
    writer_attribute(writer, "reason", task->reason);
    writer_position(writer, task->position);
    writer_end(writer);
  }
  writer_end(writer);
  return count;
}

static void write_section(Writer *writer, const Options *options, const Model *model,
                          Entries entries, const Cycles *cycles) {
  writer_begin(writer, "interfering");
  writer_attribute(writer, "algorithm", algorithm_names[options->algorithm]);
  writer_number(writer, "max-instances", options->max_instances);
  writer_flag(writer, "restricted", entries.restricted);
  long written = 0;
  for (int i = 0; i < cycles->count; i++) {
    Selection selection = {.model = model, .entries = entries.allowed};
    select_tasks(&selection, options, cycles, &cycles->items[i]);
    written += write_tasks(writer, &selection, &cycles->items[i], options->max_instances);
    arena_free(&selection.arena);
  }
  writer_end(writer);
  if (options->stats)
    (void)fprintf(stderr, "interfering: cycles %d, tasks %ld\n", cycles->count, written);
}

int main(int argc, char **argv) {
  Options options = read_options(argc, argv);
  Document *document = document_open(options.input);
  Writer *writer = writer_open(stdout);
  Program *program = program_read(document_require(document, SECTION_PROGRAM, writer));
  writer_flush(writer);
  Model model = model_index(program);
  Entries entries = entries_choose(&program->arena, &model, options.entries, options.excluded);
  const Cycles *cycles = cycles_read(program, document_require(document, SECTION_CYCLES, writer));

  write_section(writer, &options, &model, entries, cycles);

  document_skip_rest(document);
  writer_close(writer);
  model_free(&model);
  program_free(program);
  document_close(document);
  VECTOR_FREE(options.entries);
  VECTOR_FREE(options.excluded);
  return EXIT_CLEAN;
}
