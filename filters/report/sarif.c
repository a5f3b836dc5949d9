/* SARIF 2.1.0: a result for each deadlock, with its schedule as a code flow. Gaps and bounds are
   notifications of the run. */
#include <ctype.h>

#include "filters/report/formats.h"
#include "filters/report/json_writer.h"

#define SCHEMA                                                                                     \
  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

/* The first three stand in the order of Weight. */
static const struct Rule {
  const char *id, *name, *level, *summary;
} rules[] = {
    {"deadlock-from-main", "DeadlockFromMain", "error", "A run of the main block deadlocks."},
    {"deadlock-from-context", "DeadlockFromContext", "error",
     "Objects that a caller can set up deadlock."},
    {"deadlock-from-fields", "DeadlockFromFields", "warning",
     "Objects deadlock from field values or pending calls that no caller was seen to set up."},
    {"stuck-guard", "StuckGuard", "error", "A task waits for ever on a Boolean guard."}};
enum { RULE_STUCK = 3 };

/* In a message, braces mark a placeholder and "](" a link. */
static void write_message(Json *json, const char *key, const char *words) {
  Text text = {0};
  for (const char *c = words; *c; c++) {
    if (*c == '{' || *c == '}')
      text_append(&text, c, 1);
    else if (c[0] == ']' && c[1] == '(')
      text_add(&text, "\\");
    text_append(&text, c, 1);
  }
  json_object(json, key);
  json_string(json, "text", text_string(&text));
  json_end(json);
  VECTOR_FREE(text);
}

static void write_uri(Json *json, const char *file) {
  Text uri = {0};
  text_add(&uri, *file == '/' ? "file://" : "");
  for (const unsigned char *c = (const unsigned char *)file; *c; c++)
    text_format(&uri, isalnum(*c) || strchr("/-._~", *c) ? "%c" : "%%%02X", *c);
  json_object(json, "artifactLocation");
  json_string(json, "uri", text_string(&uri));
  json_end(json);
  VECTOR_FREE(uri);
}

static void write_physical(Json *json, const Report *report, Position position) {
  const char *line = sources_line(&report->sources, position);
  json_object(json, "physicalLocation");
  write_uri(json, position.file);
  json_object(json, "region");
  json_number(json, "startLine", position.line);
  if (position.column)
    json_number(json, "startColumn", position.column);
  const char *start = line && position.column ? source_column(line, position.column) : "";
  int extent = source_extent(start);
  int characters = 0;
  for (int i = 0; i < extent; i++)
    characters += (start[i] & 0xc0) != 0x80;
  if (characters)
    json_number(json, "endColumn", (long)position.column + characters);
  json_end(json);
  json_end(json);
}

/* The members of a location. `code` and `message` may be NULL. */
static void write_place(Json *json, const Report *report, Position position, const Code *code,
                        const char *message) {
  if (position.file && position.line)
    write_physical(json, report, position);
  if (code) {
    json_array(json, "logicalLocations");
    json_object(json, NULL);
    json_string(json, "fullyQualifiedName", code->id);
    json_string(json, "kind", "function");
    json_end(json);
    json_end(json);
  }
  if (message)
    write_message(json, "message", message);
}

static void write_only_location(Json *json, const Report *report, Position position,
                                const Code *code) {
  json_array(json, "locations");
  json_object(json, NULL);
  write_place(json, report, position, code, NULL);
  json_end(json);
  json_end(json);
}

static const char *wait_message(const Report *report, const Wait *wait) {
  return arena_format(report->arena, "%s %s", wait->task.name, phrase_wait(report, wait));
}

static void write_flow_location(Json *json, const Report *report, const Task *task,
                                Position position, const char *message, bool essential) {
  json_object(json, NULL);
  json_object(json, "location");
  write_place(json, report, position, task->code, message);
  json_end(json);
  json_string(json, "importance", essential ? "essential" : "important");
  json_end(json);
}

/* One flow in the order of the schedule: viewers show the flows of several threads apart, which
   would hide the interleaving. */
static void write_flow(Json *json, const Report *report, const Deadlock *deadlock) {
  json_array(json, "codeFlows");
  json_object(json, NULL);
  json_array(json, "threadFlows");
  json_object(json, NULL);
  json_array(json, "locations");
  for (const Step *step = deadlock->steps; step < deadlock->steps + deadlock->step_count; step++)
    for (const Event *event = step->events; event <= step_end(step); event++)
      write_flow_location(
          json, report, &step->task, event->position,
          arena_format(report->arena, "%s %s", phrase_actor(step), phrase_event(report, event)),
          false);
  for (const Wait *wait = deadlock->waits; wait < deadlock->waits + deadlock->wait_count; wait++)
    write_flow_location(json, report, &wait->task, wait->position, wait_message(report, wait),
                        true);
  for (int open = 5; open; open--)
    json_end(json);
}

static void write_summary(Json *json, const Report *report, const Deadlock *deadlock) {
  Text text = {0};
  text_format(&text, "Deadlock: %s. It is %s", phrase_title(report, deadlock),
              phrase_weight(deadlock));
  for (int i = 0; i < deadlock->piece_count; i++)
    text_format(&text, "%s%s", i ? "; " : ": ", phrase_piece(report, &deadlock->pieces[i]));
  text_add(&text, ".");
  write_message(json, "message", text_string(&text));
  VECTOR_FREE(text);
}

static void write_result(Json *json, const Report *report, const Deadlock *deadlock) {
  int rule = deadlock->stuck ? RULE_STUCK : (int)deadlock->weight;
  const Wait *head = witness_head(deadlock);
  json_object(json, NULL);
  json_string(json, "ruleId", rules[rule].id);
  json_number(json, "ruleIndex", rule);
  json_string(json, "level", rules[deadlock->weight].level);
  write_summary(json, report, deadlock);
  write_only_location(json, report, head->position, head->site->code);
  json_array(json, "relatedLocations");
  for (int i = 0; i < deadlock->wait_count; i++) {
    const Wait *wait = &deadlock->waits[i];
    json_object(json, NULL);
    json_number(json, "id", i + 1);
    write_place(json, report, wait->position, wait->task.code, wait_message(report, wait));
    json_end(json);
  }
  json_end(json);
  write_flow(json, report, deadlock);
  json_object(json, "partialFingerprints");
  json_string(json, SARIF_FINGERPRINT, deadlock->fingerprint);
  json_end(json);
  if (report->has_baseline)
    json_string(json, "baselineState", deadlock->known ? "unchanged" : "new");
  json_end(json);
}

static void write_tool(Json *json) {
  json_object(json, "tool");
  json_object(json, "driver");
  json_string(json, "name", "impasse");
  json_string(json, "semanticVersion", IMPASSE_VERSION);
  json_array(json, "rules");
  for (const struct Rule *rule = rules; rule < rules + COUNT_OF(rules); rule++) {
    json_object(json, NULL);
    json_string(json, "id", rule->id);
    json_string(json, "name", rule->name);
    write_message(json, "shortDescription", rule->summary);
    json_object(json, "defaultConfiguration");
    json_string(json, "level", rule->level);
    json_end(json);
    json_end(json);
  }
  json_end(json);
  json_end(json);
  json_end(json);
}

static void write_notification(Json *json, const Report *report, const char *level,
                               const char *label, Note note) {
  json_object(json, NULL);
  json_string(json, "level", level);
  write_message(json, "message", arena_format(report->arena, "%s: %s", label, note.what));
  if (note.position.file && note.position.line)
    write_only_location(json, report, note.position, NULL);
  json_end(json);
}

static void write_invocation(Json *json, const Report *report) {
  const Results *results = &report->results;
  json_array(json, "invocations");
  json_object(json, NULL);
  json_bool(json, "executionSuccessful", report_standing(report) != VERDICT_UNKNOWN);
  json_number(json, "exitCode", report_exit_status(report));
  json_string(json, "exitCodeDescription", phrase_verdict(report));
  json_array(json, "toolExecutionNotifications");
  for (int i = 0; i < results->gaps.count; i++)
    write_notification(json, report, "warning", "Gap", results->gaps.items[i]);
  for (int i = 0; i < results->bounds.count; i++)
    write_notification(json, report, "note", "Bound", results->bounds.items[i]);
  for (int i = 0; i < results->assumptions.count; i++)
    write_notification(json, report, "note", "Assumption", results->assumptions.items[i]);
  for (int i = 0; i < results->departures.count; i++)
    write_notification(json, report, "note", results->departures.items[i].deadlock,
                       (Note){.what = phrase_departure(report, &results->departures.items[i])});
  json_end(json);
  json_end(json);
  json_end(json);
}

void sarif_write(const Out *out, const Report *report) {
  Json json = {.out = out};
  json_object(&json, NULL);
  json_string(&json, "$schema", SCHEMA);
  json_string(&json, "version", "2.1.0");
  json_array(&json, "runs");
  json_object(&json, NULL);
  write_tool(&json);
  write_invocation(&json, report);
  json_string(&json, "columnKind", "unicodeCodePoints");
  json_array(&json, "results");
  for (int i = 0; i < report->results.deadlocks.count; i++)
    write_result(&json, report, &report->results.deadlocks.items[i]);
  json_end(&json);
  json_object(&json, "properties");
  json_string(&json, "verdict", phrase_word(report, VERDICT_WORDS, report->results.verdict));
  while (json.depth)
    json_end(&json);
}
