#include "filters/report/phrase.h"

enum { MOST_NAMED = 4, SITES_WIDTH = 72 };

static const char *finish(const Report *report, Text *text) {
  const char *string = arena_format(report->arena, "%s", text_string(text));
  VECTOR_FREE(*text);
  return string;
}

static const char *comma(const Text *text) {
  return text->count ? ", " : "";
}

const char *phrase_word(const Report *report, const char *words, int index) {
  for (; index > 0; index--)
    words += strcspn(words, "|") + 1;
  return arena_string(report->arena, words, strcspn(words, "|"));
}

const char *phrase_count(const Report *report, long count, const char *noun) {
  const char *ending = noun[strlen(noun) - 1] == 's' ? "es" : "s";
  return arena_format(report->arena, "%ld %s%s", count, noun, count == 1 ? "" : ending);
}

const char *phrase_place(const Report *report, Position position) {
  if (!position.line)
    return "";
  if (!position.file || (report->sources.count == 1 && sources_find(&report->sources, position)))
    return arena_format(report->arena, "line %d", position.line);
  const char *slash = strrchr(position.file, '/');
  return arena_format(report->arena, "%s:%d", slash ? slash + 1 : position.file, position.line);
}

const char *phrase_model(const Report *report) {
  const Sources *sources = &report->sources;
  if (sources->count <= 1)
    return sources->count ? sources->items[0].file : "the model";
  return arena_format(report->arena, "%s and %s", sources->items[0].file,
                      phrase_count(report, sources->count - 1, "more file"));
}

static void list_methods(Text *text, const StringVector *methods) {
  int named = methods->count > MOST_NAMED ? MOST_NAMED - 1 : methods->count;
  for (int i = 0; i < named; i++)
    text_format(text, "%s%s",
                !i                        ? ""
                : i == methods->count - 1 ? " and "
                                          : ", ",
                methods->items[i]);
  if (named < methods->count)
    text_format(text, " and %d more methods", methods->count - named);
}

const char *phrase_title(const Report *report, const Deadlock *deadlock) {
  StringVector methods = {0};
  Names seen = {0};
  int tasks = 0;
  for (int i = 0; i < deadlock->wait_count; i++) {
    const Instruction *site = deadlock->waits[i].site;
    tasks += site != NULL;
    if (site && names_add(&seen, report->arena, site->code->id, &seen))
      VECTOR_PUSH(methods, site->code->id);
  }
  Text text = {0};
  if (tasks > methods.count)
    text_format(&text, "%d tasks of ", tasks);
  list_methods(&text, &methods);
  VECTOR_FREE(methods);
  text_add(&text, deadlock->stuck             ? " waits for ever on a guard"
                  : tasks > 2                 ? " wait in a cycle"
                  : tasks == 2                ? " wait for each other"
                  : deadlock->wait_count == 1 ? " waits for itself"
                                              : " waits for a task of the cog that it blocks");
  return finish(report, &text);
}

/* Whether all that keeps a caller from setting it up is a call that no interface offers. */
static bool needs_private_call(const Deadlock *deadlock) {
  for (int i = 0; i < deadlock->piece_count; i++)
    if (deadlock->pieces[i].made == MADE_FIELDS)
      return false;
  return deadlock->weight == WEIGHT_UNCONSTRUCTED;
}

const char *phrase_weight(const Deadlock *deadlock) {
  static const char *const phrases[] = {"reached from main",
                                        "reached from objects that a caller can set up",
                                        "reached only from field values that were not constructed"};
  return needs_private_call(deadlock) ? "reached only from a pending call that no caller can send"
                                      : phrases[deadlock->weight];
}

const char *phrase_start(const Deadlock *deadlock) {
  static const char *const phrases[] = {
      "the main block", "made by new and calls alone",
      "fields are set directly, so the classes may never reach this state"};
  return needs_private_call(deadlock)
             ? "only the model itself can send one of these calls, and it may never do so"
             : phrases[deadlock->weight];
}

static void add_values(Text *text, const Piece *piece, const char *sign) {
  for (int i = 0; i < piece->value_count; i++)
    text_format(text, "%s%s%s%s", i ? ", " : "", piece->values[i].name, sign, piece->values[i].is);
}

const char *phrase_piece(const Report *report, const Piece *piece) {
  Text text = {0};
  if (piece->id)
    text_format(&text, "%s = ", piece->id);
  switch (piece->made) {
  case MADE_CONSTRUCTOR:
  case MADE_CALL:
    if (piece->made == MADE_CALL)
      text_format(&text, "%s!%s(", piece->object, piece->method->name);
    else
      text_format(&text, "new %s(", piece->class->id);
    add_values(&text, piece, ": ");
    text_add(&text, ")");
    break;
  case MADE_FIELDS:
    text_format(&text, "%s {", piece->class->id);
    add_values(&text, piece, " = ");
    text_add(&text, "}");
    break;
  case MADE_ENVIRONMENT:
    text_format(&text, "some %s of the environment", piece->interface->id);
    break;
  case MADE_FUTURE:
    text_format(&text, "a future, resolved to %s%s", piece->thrown ? "the exception " : "",
                piece->is);
    break;
  }
  if (piece->id && piece->class && !text_equal(piece->cog, piece->id))
    text_format(&text, " in the cog of %s", piece->cog);
  return finish(report, &text);
}

const char *phrase_actor(const Step *step) {
  return step->task.name ? step->task.name : "the clock";
}

const char *phrase_event(const Report *report, const Event *event) {
  static const char *const ends[] = {"returns", "throws", "awaits", "blocks", "lets time pass"};
  switch (event->kind) {
  case EVENT_CREATE:
    if (text_equal(event->subject, event->cog))
      return arena_format(report->arena, "creates %s", event->subject);
    return arena_format(report->arena, "creates local %s", event->subject);
  case EVENT_SEND:
    return arena_format(report->arena, "sends %s", event->subject);
  case EVENT_INPUT:
    return arena_format(report->arena, "is given %s (%s)", event->detail, event->subject);
  case EVENT_TICK:
    return arena_format(report->arena, "advances to %s", event->subject);
  default:
    return ends[event->kind];
  }
}

const char *phrase_event_briefly(const Report *report, const Event *event) {
  if (event->kind == EVENT_INPUT && sources_line(&report->sources, event->position))
    return arena_format(report->arena, "is given %s", event->detail);
  return phrase_event(report, event);
}

const char *phrase_state(const Wait *wait) {
  if (wait->kind == WAIT_COG)
    return wait->started ? "cannot resume" : "cannot start";
  return wait->kind == WAIT_GET || wait->kind == WAIT_CALL ? "blocks" : "awaits";
}

const char *phrase_from(const char *from) {
  return text_equal(from, "all") ? "main or contexts" : from;
}

const char *phrase_wait(const Report *report, const Wait *wait) {
  switch (wait->kind) {
  case WAIT_GET:
  case WAIT_CALL:
    return arena_format(report->arena, "blocks cog %s until %s ends", wait->task.cog, wait->target);
  case WAIT_AWAIT:
    return arena_format(report->arena, "awaits the end of %s", wait->target);
  case WAIT_COG:
    return arena_format(report->arena, "%s while %s blocks the cog", phrase_state(wait),
                        wait->target);
  default:
    return "awaits a guard that stays false";
  }
}

static int by_place(const void *left, const void *right) {
  const Instruction *a = *(const Instruction *const *)left;
  const Instruction *b = *(const Instruction *const *)right;
  if (a->code != b->code)
    return strcmp(a->code->id, b->code->id);
  return a->position.line != b->position.line ? a->position.line - b->position.line
                                              : a->site - b->site;
}

const char *phrase_sites(const Report *report, const Instruction *const *unsorted, int count) {
  const Instruction **sites = arena_copy(report->arena, unsorted, (size_t)count * sizeof *sites);
  qsort(sites, (size_t)count, sizeof *sites, by_place);
  Text text = {0};
  int named = 0;
  while (named < count && text.count < SITES_WIDTH) {
    const Instruction *first = sites[named++];
    if (!first->position.line) {
      text_format(&text, "%s%s", comma(&text), first->id);
      continue;
    }
    text_format(&text, "%s%s (%s", comma(&text), first->code->id,
                phrase_place(report, first->position));
    while (named < count && sites[named]->code == first->code)
      text_format(&text, ", %d", sites[named++]->position.line);
    text_add(&text, ")");
  }
  if (named < count)
    text_format(&text, " and %s", phrase_count(report, count - named, "more wait"));
  return finish(report, &text);
}

const char *phrase_outcome(const Report *report, const Outcome *outcome) {
  if (outcome->status == VERDICT_DEADLOCK && !report_witnesses(report, outcome->cycle))
    return "some of its waits close a cycle";
  if (outcome->status != VERDICT_BOUNDED)
    return "";
  Text text = {0};
  if (outcome->main_depth != ABSENT)
    text_format(&text, "main to depth %d", outcome->main_depth);
  if (outcome->tasks != ABSENT || outcome->depth != ABSENT)
    text_format(&text, "%scontexts", comma(&text));
  if (outcome->tasks != ABSENT)
    text_format(&text, " of up to %s", phrase_count(report, outcome->tasks, "task"));
  if (outcome->depth != ABSENT)
    text_format(&text, " to depth %d", outcome->depth);
  return text.count ? arena_format(report->arena, "searched %s", finish(report, &text)) : "";
}

const char *phrase_main(const Report *report) {
  const Results *results = &report->results;
  if (results->main == ABSENT)
    return NULL;
  const char *word = phrase_word(report, VERDICT_WORDS, results->main);
  if (!results->main_reason)
    return word;
  return arena_format(report->arena, "%s (%s)", word, results->main_reason);
}

const char *phrase_contexts(const Report *report) {
  static const int order[] = {VERDICT_DEADLOCK, VERDICT_UNKNOWN, VERDICT_BOUNDED, VERDICT_FREE,
                              VERDICT_SKIPPED};
  static const char *const words[] = {"with a deadlock", "unfinished", "bounded", "free",
                                      "skipped"};
  Text text = {0};
  for (size_t i = 0; i < COUNT_OF(order); i++)
    if (report->results.contexts[order[i]])
      text_format(&text, "%s%ld %s", comma(&text), report->results.contexts[order[i]], words[i]);
  return text.count ? finish(report, &text) : NULL;
}

const char *phrase_departure(const Report *report, const Departure *departure) {
  if (!departure->step)
    return arena_format(report->arena, "departs in the setup: %s", departure->what);
  return arena_format(report->arena, "departs at step %d: %s", departure->step, departure->what);
}

static void add_findings(const Report *report, Text *text) {
  const Results *results = &report->results;
  int count = results->deadlocks.count;
  int from_main = 0;
  for (int i = 0; i < count; i++)
    from_main += results->deadlocks.items[i].weight == WEIGHT_MAIN;
  text_format(text, "%d %s", count, results->replay ? "replayed" : "found");
  if (from_main == count)
    text_add(text, " from main");
  else if (!from_main)
    text_add(text, count == 1 ? " from a context" : " from contexts");
  else
    text_format(text, ", %d from main and %d from contexts", from_main, count - from_main);
  if (report->has_baseline)
    text_format(text, "; %d new, %d in the baseline", count - report->known_count,
                report->known_count);
}

static const char *phrase_freedom(const Results *results) {
  if (text_equal(results->from, "main"))
    return "no deadlock is possible from main";
  if (text_equal(results->from, "contexts"))
    return "no deadlock is possible from the contexts";
  return "no deadlock is possible";
}

const char *phrase_verdict(const Report *report) {
  static const char *const stops[] = {[STOP_DEADLOCKS] = "the search stopped at --max-deadlocks",
                                      [STOP_TIME] = "time ran out at --timeout",
                                      [STOP_MEMORY] = "memory ran out at --max-memory",
                                      [STOP_INTERRUPT] = "the search was interrupted"};
  const Results *results = &report->results;
  Text text = {0};
  if (results->verdict == VERDICT_DEADLOCK)
    add_findings(report, &text);
  else if (results->replay)
    text_add(&text, "no saved schedule deadlocks now; other schedules were not searched");
  else if (results->verdict == VERDICT_FREE)
    text_add(&text, phrase_freedom(results));
  else if (results->verdict == VERDICT_BOUNDED)
    text_add(&text, "no deadlock within the bounds");
  else
    text_add(&text, "no deadlock was found, but the search is incomplete");
  if (results->stopped)
    text_format(&text, "; %s", stops[results->stopped]);
  else if (results->verdict == VERDICT_DEADLOCK && report_standing(report) == VERDICT_UNKNOWN)
    text_add(&text, "; the search is incomplete");
  if (report->absent_count)
    text_format(&text, "; %d of the baseline not found again", report->absent_count);
  return finish(report, &text);
}
