#include "filters/report/results.h"

#include <limits.h>

#include "filters/report/keep.h"

static void read_shard(Arena *arena, Results *results, const Element *section) {
  const char *shard = element_find(section, "shard");
  if (!shard)
    return;
  char *end = NULL;
  long number = strtol(shard, &end, 10);
  long count = *end == '/' ? strtol(end + 1, &end, 10) : 0;
  if (*end || number < 1 || number > count || count > INT_MAX)
    fail_at(section->position, "'shard' must be K/N with K from 1 to N, not '%s'", shard);
  results->shard = (int)number;
  results->shard_count = (int)count;
  results->digest = keep_required(arena, section, "digest");
}

Results results_begin(Arena *arena, const Element *section) {
  Results results = {
      .position = section->position,
      .verdict = (Verdict)element_choice(section, "verdict", "free|bounded|unknown|deadlock", -1),
      .stopped = (Stop)element_choice(section, "stopped", STOP_WORDS, STOP_NONE),
      .from = options_from_name((From)element_choice(section, "from", FROM_WORDS, FROM_ALL)),
      .fields = element_choice(section, "fields", "free|initial", 0) ? "initial" : "free",
      .replay = element_flag(section, "replay"),
      .main = ABSENT};
  read_shard(arena, &results, section);
  return results;
}

/* An edited verdict must not hide what a part of the results admits. */
static void require_verdict(const Results *results, int least, const Element *part) {
  if (least != VERDICT_SKIPPED && (int)results->verdict < least)
    fail_at(part->position, "this <%s> contradicts the verdict of <results>", part->name);
}

static void number_context(Arena *arena, Results *results, const Element *start) {
  long *number = ARENA_NEW(arena, long, 1);
  for (int i = 0; i < START_VERDICT_COUNT; i++)
    *number += results->contexts[i];
  names_add(&results->deadlocking, arena, keep_required(arena, start, "context"), number);
}

static void read_start(Arena *arena, Results *results, const Element *element) {
  int verdict = element_choice(element, "verdict", VERDICT_WORDS, -1);
  require_verdict(results, verdict, element);
  if (element_choice(element, "from", "main|context", -1) == 1) {
    results->contexts[verdict]++;
    if (verdict == VERDICT_DEADLOCK && element_find(element, "context"))
      number_context(arena, results, element);
    return;
  }
  if (results->main != ABSENT)
    fail_at(element->position, "main has two verdicts");
  results->main = verdict;
  results->main_reason = keep_optional(arena, element, "reason");
}

static void read_outcome(const Report *report, Results *results, const Element *element) {
  Outcome outcome = {cycles_require(report->cycles, element, element_require(element, "cycle")),
                     (Verdict)element_choice(element, "status", STATUS_WORDS, -1),
                     element_number(element, "main-depth", ABSENT),
                     element_number(element, "tasks", ABSENT),
                     element_number(element, "depth", ABSENT)};
  require_verdict(results, outcome.status, element);
  VECTOR_PUSH(results->outcomes, outcome);
}

static void read_note(Arena *arena, Notes *notes, const Element *element) {
  VECTOR_PUSH(*notes,
              (Note){keep_required(arena, element, "what"), keep_position(arena, element, NULL)});
}

static void read_part(const Report *report, Results *results, const Element *element) {
  Arena *arena = report->arena;
  if (element_is(element, "start")) {
    read_start(arena, results, element);
  } else if (element_is(element, "outcome")) {
    read_outcome(report, results, element);
  } else if (element_is(element, "bound")) {
    require_verdict(results, VERDICT_BOUNDED, element);
    read_note(arena, &results->bounds, element);
  } else if (element_is(element, "gap")) {
    require_verdict(results, VERDICT_UNKNOWN, element);
    read_note(arena, &results->gaps, element);
  } else if (element_is(element, "assumption")) {
    read_note(arena, &results->assumptions, element);
  } else if (element_is(element, "departure")) {
    VECTOR_PUSH(results->departures, (Departure){keep_required(arena, element, "deadlock"),
                                                 element_number(element, "step", 0),
                                                 keep_required(arena, element, "what")});
  } else if (element_is(element, "deadlock")) {
    require_verdict(results, VERDICT_DEADLOCK, element);
    Deadlock deadlock = witness_read(arena, report->program, report->cycles, element);
    const long *number =
        deadlock.context ? names_find(&results->deadlocking, deadlock.context) : NULL;
    deadlock.context_number = number ? *number : 0;
    VECTOR_PUSH(results->deadlocks, deadlock);
  } else {
    element_refuse(element);
  }
}

void results_finish(Results *results, const Report *report, Document *document) {
  for (const Element *element; (element = document_next(document));)
    read_part(report, results, element);
  if (results->verdict == VERDICT_DEADLOCK && !results->deadlocks.count)
    fail_at(results->position, "the verdict is 'deadlock', but no <deadlock> follows");
}

void results_free(Results *results) {
  VECTOR_FREE(results->outcomes);
  VECTOR_FREE(results->bounds);
  VECTOR_FREE(results->gaps);
  VECTOR_FREE(results->assumptions);
  VECTOR_FREE(results->departures);
  VECTOR_FREE(results->deadlocks);
}
