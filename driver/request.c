#include "driver/request.h"

#include <limits.h>
#include <unistd.h>

enum {
  DRIVER = 0,
  PARSE = 1 << STAGE_PARSE,
  CYCLES = 1 << STAGE_CYCLES,
  INTERFERING = 1 << STAGE_INTERFERING,
  GENCONTEXTS = 1 << STAGE_GENCONTEXTS,
  NORMALIZE = 1 << STAGE_NORMALIZE,
  SYMEXEC = 1 << STAGE_SYMEXEC,
  REPORT = 1 << STAGE_REPORT,
  EVERY_STAGE = (1 << STAGE_COUNT) - 1
};

enum { DEFAULT_TIMEOUT = 60 };

typedef struct {
  const char *name;
  const char *argument; /* NULL for a flag */
  int stages;
  const char *help;
} Route;

static const Route routes[] = {
    {"from", FROM_WORDS, CYCLES | INTERFERING | GENCONTEXTS | SYMEXEC,
     "where executions start (default: all)"},
    {"product", "NAME", PARSE, "the product of a product line to check"},
    {"new", "auto|cog|local", PARSE, "what a plain 'new' makes (default: auto)"},
    {"uncaught", "survive|kill", PARSE, "what an uncaught exception does to its object"},
    {"max-cycles", "N", CYCLES, "past N cycles, give components in their place"},
    {"algorithm", "sound|paper|all", INTERFERING, "how the tasks of a context are chosen"},
    {"max-instances", "N", INTERFERING, "most tasks of one method in a context (default: 2)"},
    {"entry", "NAME", INTERFERING, "start only with these methods or classes"},
    {"exclude", "NAME", INTERFERING, "never start with these methods or classes"},
    {"task", "C.m:MIN:MAX", GENCONTEXTS, "build the contexts from these tasks; repeatable"},
    {"superset", NULL, GENCONTEXTS, "list equivalent contexts too"},
    {"count", NULL, GENCONTEXTS, "print only the number of contexts"},
    {"max-contexts", "N", GENCONTEXTS, "stop after N contexts, smallest first"},
    {"for-review", NULL, NORMALIZE, "drop the source text and all positions"},
    {"fields", "free|initial", SYMEXEC, "fields start unknown, or as the class sets them"},
    {"stuck", NULL, SYMEXEC, "also report guards that stay false for ever"},
    {"reduction", "LIST", SYMEXEC, "none, all, or some of the search's reductions"},
    {"timeout", "SECONDS", SYMEXEC, "time for the whole search (default: 60)"},
    {"max-deadlocks", "N", SYMEXEC, "stop after N distinct deadlocks"},
    {"max-memory", "SIZE", SYMEXEC, "memory for the whole search"},
    {"max-depth", "N", SYMEXEC, "bound on the depth of the search"},
    {"jobs", "N", SYMEXEC, "threads (default: all cores)"},
    {"shard", "K/N", SYMEXEC, "do the K-th of N shares; use with --until=symexec"},
    {"replay", "FILE", SYMEXEC, "run the schedules of saved results again"},
    {"format", "text|json|html|sarif|junit|dot|abs", REPORT, "of the report (default: text)"},
    {"strict", NULL, REPORT, "exit with 3 on the verdict 'bounded'"},
    {"color", "auto|always|never", REPORT, "when to use colour (default: auto)"},
    {"baseline", "FILE", REPORT, "fail only on deadlocks that FILE lacks"},
    {"stats", NULL, EVERY_STAGE, "print counters and timings to standard error"},
    {"keep", "DIR", DRIVER, "save the output of each stage in DIR"},
    {"until", "STAGE", DRIVER, "stop after STAGE, and print its document"},
};

static const char summary[] =
    "  or:  impasse STAGE [OPTION]... [FILE]...\n"
    "Find deadlocks in an ABS model: files, a folder, or standard input. Runs\n"
    "  parse | cycles | interfering | gencontexts | normalize | symexec | report\n"
    "or the one STAGE that is named; 'impasse STAGE --help' describes it.\n"
    "Exit status: 0 free or bounded, 1 deadlock, 2 error, 3 unknown.";

/* What the command line says of one route. */
typedef struct {
  bool flag;
  StringVector values;
} Given;

static Words read_options(Given *given, int argc, char **argv) {
  Option options[COUNT_OF(routes) + 1] = {0};
  for (size_t i = 0; i < COUNT_OF(routes); i++)
    options[i] =
        (Option){routes[i].name, routes[i].argument, routes[i].help,
                 .flag = routes[i].argument ? NULL : &given[i].flag, .strings = &given[i].values};
  return options_read(&(Command){"impasse", "[FILE]...", summary, options}, argc, argv);
}

static const Given *given_for(const Given *given, const char *name) {
  for (size_t i = 0; i < COUNT_OF(routes); i++)
    if (text_equal(routes[i].name, name))
      return &given[i];
  fail_internal("the driver has no option --%s", name);
}

static const char *last_value(const Given *given, const char *name) {
  const StringVector *values = &given_for(given, name)->values;
  return values->count ? values->items[values->count - 1] : NULL;
}

/* The index among `words` of the option's last value, or `absent`. */
static int choice(const Given *given, const char *name, const char *words, int absent) {
  const StringVector *values = &given_for(given, name)->values;
  int index = absent;
  for (int i = 0; i < values->count; i++) {
    index = options_word_index(words, values->items[i]);
    if (index < 0)
      fail("--%s takes %s, not '%s'", name, words, values->items[i]);
  }
  return index;
}

static void choose_last_stage(Request *request, const Given *given) {
  bool count = given_for(given, "count")->flag;
  const char *format = last_value(given, "format");
  request->last = (Stage)choice(given, "until", STAGE_WORDS, STAGE_REPORT);
  if (count && request->last >= STAGE_GENCONTEXTS) {
    request->last = STAGE_GENCONTEXTS;
    request->ending = "txt";
  } else if (request->last == STAGE_REPORT) {
    request->ending =
        format && !text_equal(format, "text") && !strchr(format, '/') ? format : "txt";
  } else {
    request->ending = "xml";
  }
}

static void build_command(Request *request, Stage stage, const Given *given, Words files) {
  Arena *arena = &request->arena;
  StringVector *command = &request->commands[stage];
  VECTOR_PUSH(*command, stage_program(arena, stage));
  for (size_t i = 0; i < COUNT_OF(routes); i++) {
    if (!(routes[i].stages & 1 << stage))
      continue;
    if (given[i].flag)
      VECTOR_PUSH(*command, arena_format(arena, "--%s", routes[i].name));
    for (int k = 0; k < given[i].values.count; k++)
      VECTOR_PUSH(*command,
                  arena_format(arena, "--%s=%s", routes[i].name, given[i].values.items[k]));
  }
  VECTOR_PUSH(*command, "--");
  for (int i = 0; stage == STAGE_PARSE && i < files.count; i++)
    VECTOR_PUSH(*command, files.items[i]);
  VECTOR_PUSH(*command, NULL);
}

static void list_inputs(Request *request, const Given *given, Words files) {
  for (int i = 0; i < files.count; i++)
    VECTOR_PUSH(request->inputs, files.items[i]);
  for (size_t i = 0; i < COUNT_OF(routes); i++)
    for (int k = 0; k < given[i].values.count && text_equal(routes[i].argument, "FILE"); k++)
      VECTOR_PUSH(request->inputs, given[i].values.items[k]);
}

static unsigned read_timeout(const char *value) {
  double seconds = value ? strtod(value, NULL) : DEFAULT_TIMEOUT;
  return seconds > 0 && seconds < INT_MAX ? (unsigned)seconds + 1 : 0;
}

Request request_read(int argc, char **argv) {
  Given given[COUNT_OF(routes)] = {0};
  Words files = read_options(given, argc, argv);
  if (!files.count && isatty(STDIN_FILENO))
    fail("no model is given; see --help");
  /* Four stages take --from, and each of them would complain. */
  choice(given, "from", FROM_WORDS, FROM_ALL);

  Request request = {.keep = last_value(given, "keep")};
  choose_last_stage(&request, given);
  if (request.last >= STAGE_SYMEXEC)
    request.timeout = read_timeout(last_value(given, "timeout"));
  for (Stage stage = 0; stage <= request.last; stage++)
    build_command(&request, stage, given, files);
  list_inputs(&request, given, files);
  for (size_t i = 0; i < COUNT_OF(routes); i++)
    VECTOR_FREE(given[i].values);
  return request;
}

void request_free(Request *request) {
  for (Stage stage = 0; stage < STAGE_COUNT; stage++)
    VECTOR_FREE(request->commands[stage]);
  VECTOR_FREE(request->inputs);
  arena_free(&request->arena);
}
