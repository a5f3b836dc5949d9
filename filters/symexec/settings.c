#include "filters/symexec/settings.h"

#include <sched.h>
#include <sys/resource.h>

enum { MAX_JOBS = 1024, MAX_DEPTH = 1 << 20, MAX_SECONDS = 1000000000, SPACE_PER_THREAD = 1 << 30 };

static unsigned read_reductions(const char *list) {
  if (text_equal(list, "none") || text_equal(list, "all"))
    return text_equal(list, "all") ? REDUCE_ALL : 0;
  Arena arena = {0};
  unsigned reductions = 0;
  for (char *rest = arena_string(&arena, list, strlen(list)); rest;) {
    const char *word = strsep(&rest, ",");
    int index = options_word_index(REDUCTION_WORDS, word);
    if (index < 0)
      fail("--reduction takes none, all, or a list of " REDUCTION_WORDS ", not '%s'", word);
    reductions |= 1U << index;
  }
  arena_free(&arena);
  return reductions;
}

static long read_milliseconds(const char *text) {
  char *end = NULL;
  double seconds = strtod(text, &end);
  if (*end || !(seconds > 0 && seconds <= MAX_SECONDS))
    fail("--timeout takes a number of seconds above 0, not '%s'", text);
  return (long)(seconds * 1000) + 1;
}

static long read_megabytes(const char *text) {
  char *end = NULL;
  long size = strtol(text, &end, 10);
  int unit = *end ? options_word_index("M|G|MB|GB", end) : 0;
  if (unit < 0 || size < 1 || size > MAX_SECONDS)
    fail("--max-memory takes megabytes, or a size such as 500M or 4G, not '%s'", text);
  return unit % 2 ? size * 1024 : size;
}

static void read_shard(const char *text, Settings *settings) {
  char *end = NULL;
  settings->shard = strtol(text, &end, 10);
  settings->shards = *end == '/' ? strtol(end + 1, &end, 10) : 0;
  if (*end || settings->shard < 1 || settings->shard > settings->shards ||
      settings->shards > MAX_DEPTH)
    fail("--shard takes K/N with K from 1 to N, not '%s'", text);
}

/* Under a limit on the address space, the stacks and heaps of the threads must leave most of it. */
static long count_cores(void) {
  cpu_set_t cores;
  struct rlimit space;
  long count = sched_getaffinity(0, sizeof cores, &cores) ? 1 : CPU_COUNT(&cores);
  long room = getrlimit(RLIMIT_AS, &space) ? count : (long)(space.rlim_cur / SPACE_PER_THREAD) + 1;
  return count < room ? count : room;
}

Settings settings_read(int argc, char **argv) {
  Settings settings = {.jobs = count_cores()};
  int from = FROM_ALL, fields = 0;
  const char *reduction = "all", *timeout = NULL, *memory = NULL, *shard = NULL;
  const Option options[] = {
      {"from", FROM_WORDS, "where executions start (default all)", .choice = &from},
      {"fields", "free|initial", "fields start unknown (default), or as classes set them",
       .choice = &fields},
      {"stuck", NULL, "also report guards that stay false for ever", .flag = &settings.stuck},
      {"reduction", "LIST", "all (default), none, or some of order,symmetry,slice,prune,probe",
       .string = &reduction},
      {"timeout", "SECONDS", "for main and the contexts together (default 60)", .string = &timeout},
      {"max-deadlocks", "N", "stop after N; by default, when each cycle is settled",
       .number = &settings.max_deadlocks, .least = 1},
      {"max-depth", "N", "search to this depth of calls, loops and data, and no further",
       .number = &settings.max_depth, .least = 1, .most = MAX_DEPTH},
      {"max-memory", "SIZE", "such as 500M or 4G (default half of the machine's)",
       .string = &memory},
      {"jobs", "N", "threads (default: all cores)", .number = &settings.jobs, .least = 1,
       .most = MAX_JOBS},
      {"shard", "K/N", "do the K-th of N shares of the work", .string = &shard},
      {"replay", "FILE", "search nothing: run the schedules of these saved results again",
       .string = &settings.replay},
      {"stats", NULL, "print counters and times on standard error", .flag = &settings.stats},
      {0}};
  const Command command = {
      "symexec", "[FILE]",
      "Runs main and each context symbolically, and adds <results>: verdicts,\n"
      "and for each deadlock a witness that was replayed with concrete values.",
      options};
  settings.input = options_input(options_read(&command, argc, argv));
  settings.from = (From)from;
  settings.initial_fields = fields;
  settings.reductions = read_reductions(reduction);
  settings.milliseconds = read_milliseconds(timeout ? timeout : "60");
  settings.patient = timeout;
  settings.megabytes = memory ? read_megabytes(memory) : 0;
  if (shard)
    read_shard(shard, &settings);
  if (shard && settings.replay)
    fail("--replay searches nothing, so there is nothing for --shard to share");
  return settings;
}
