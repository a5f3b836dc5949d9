/* The JSON format, as schemas/report.schema.json describes it. */
#include "filters/report/formats.h"
#include "filters/report/json_writer.h"

enum { SCRATCH_LIMIT = 1 << 20 };

static void write_position(Json *json, const Report *report, Position position) {
  if (!position.line)
    return;
  json_string(json, "file", position.file);
  json_number(json, "line", position.line);
  if (position.column)
    json_number(json, "column", position.column);
  json_string(json, "source", sources_line(&report->sources, position));
}

static void write_piece(Json *json, const Report *report, const Piece *piece) {
  json_object(json, NULL);
  if (piece->made == MADE_CALL) {
    json_string(json, "task", piece->task);
    json_string(json, "object", piece->object);
    json_string(json, "method", piece->method->id);
    json_string(json, "future", piece->id);
  } else {
    json_string(json, "id", piece->id);
    json_string(json, "class", piece->class ? piece->class->id : NULL);
    json_string(json, "interface", piece->interface ? piece->interface->id : NULL);
    json_string(json, "cog", piece->cog);
    json_string(json, "value", piece->is);
    if (piece->thrown)
      json_bool(json, "thrown", true);
  }
  if (piece->made < MADE_FUTURE)
    json_string(json, "made", phrase_word(report, MADE_WORDS, piece->made));
  if (piece->made != MADE_FUTURE) {
    json_object(json, "values");
    for (int i = 0; i < piece->value_count; i++)
      json_string(json, piece->values[i].name, piece->values[i].is);
    json_end(json);
  }
  json_end(json);
}

static void write_setup(Json *json, const Report *report, const Deadlock *deadlock) {
  static const struct {
    const char *key;
    Made first, last;
  } lists[] = {{"objects", MADE_CONSTRUCTOR, MADE_ENVIRONMENT},
               {"futures", MADE_FUTURE, MADE_FUTURE},
               {"calls", MADE_CALL, MADE_CALL}};
  json_object(json, "setup");
  for (size_t k = 0; k < COUNT_OF(lists); k++) {
    json_array(json, lists[k].key);
    for (int i = 0; i < deadlock->piece_count; i++)
      if (deadlock->pieces[i].made >= lists[k].first && deadlock->pieces[i].made <= lists[k].last)
        write_piece(json, report, &deadlock->pieces[i]);
    json_end(json);
  }
  json_end(json);
}

static void write_task(Json *json, const Task *task) {
  json_string(json, "task", task->name);
  json_string(json, "object", task->object);
  json_string(json, "cog", task->cog);
  json_string(json, "method", task->code->id);
}

static void write_event(Json *json, const Report *report, const Event *event) {
  static const char *const keys[][2] = {{"object", "class"}, {"task", "method"}, {"what", "value"}};
  json_object(json, NULL);
  json_string(json, "kind", phrase_word(report, EVENT_WORDS, event->kind));
  json_string(json, keys[event->kind - EVENT_CREATE][0], event->subject);
  json_string(json, keys[event->kind - EVENT_CREATE][1], event->detail);
  json_string(json, "cog", event->cog);
  write_position(json, report, event->position);
  json_end(json);
}

static void write_step(Json *json, const Report *report, const Step *step) {
  const Event *end = step_end(step);
  json_object(json, NULL);
  if (end->kind == EVENT_TICK) {
    json_string(json, "time", end->subject);
  } else {
    write_task(json, &step->task);
    json_bool(json, "resumes", step->resumes);
    json_array(json, "events");
    for (const Event *event = step->events; event < end; event++)
      write_event(json, report, event);
    json_end(json);
    json_string(json, "end", phrase_word(report, END_WORDS, end->kind));
    write_position(json, report, end->position);
  }
  json_end(json);
}

static void write_wait(Json *json, const Report *report, const Wait *wait) {
  json_object(json, NULL);
  write_task(json, &wait->task);
  json_string(json, "kind", phrase_word(report, WAIT_WORDS, wait->kind));
  json_string(json, "site", wait->site ? wait->site->id : NULL);
  json_string(json, "for", wait->target);
  write_position(json, report, wait->position);
  json_end(json);
}

static void write_deadlock(Json *json, const Report *report, const Deadlock *deadlock) {
  json_object(json, NULL);
  json_string(json, "id", deadlock->id);
  json_string(json, "fingerprint", deadlock->fingerprint);
  json_string(json, "message", phrase_title(report, deadlock));
  json_string(json, "kind", deadlock->stuck ? "stuck" : "cycle");
  json_string(json, "from", deadlock->weight == WEIGHT_MAIN ? "main" : "context");
  json_string(json, "start", phrase_word(report, WEIGHT_WORDS, deadlock->weight));
  json_string(json, "context", deadlock->context);
  if (report->has_baseline)
    json_bool(json, "known", deadlock->known);
  json_array(json, "cycles");
  for (int i = 0; i < deadlock->cycles.count; i++)
    json_string(json, NULL, deadlock->cycles.items[i]);
  json_end(json);
  json_array(json, "waits");
  for (int i = 0; i < deadlock->wait_count; i++)
    write_wait(json, report, &deadlock->waits[i]);
  json_end(json);
  write_setup(json, report, deadlock);
  json_array(json, "schedule");
  for (int i = 0; i < deadlock->step_count; i++)
    write_step(json, report, &deadlock->steps[i]);
  json_end(json);
  json_end(json);
}

static void write_sites(Json *json, const Report *report, const Instruction *const *sites,
                        int count) {
  json_array(json, "waits");
  for (int i = 0; i < count; i++) {
    json_object(json, NULL);
    json_string(json, "site", sites[i]->id);
    write_position(json, report, sites[i]->position);
    json_end(json);
  }
  json_end(json);
}

static void write_bound(Json *json, const char *key, int bound) {
  if (bound != ABSENT)
    json_number(json, key, bound);
}

static void write_outcome(Json *json, const Report *report, const Outcome *outcome) {
  json_string(json, "status", phrase_word(report, STATUS_WORDS, outcome->status));
  if (outcome->status != VERDICT_BOUNDED)
    return;
  json_object(json, "searched");
  write_bound(json, "mainDepth", outcome->main_depth);
  write_bound(json, "tasks", outcome->tasks);
  write_bound(json, "depth", outcome->depth);
  json_end(json);
}

static void write_interfering(Json *json, const TaskSet *set) {
  json_array(json, "tasks");
  for (const Interfering *task = set->tasks; task < set->tasks + set->task_count; task++) {
    json_object(json, NULL);
    json_string(json, "method", task->method->id);
    json_number(json, "min", task->min);
    json_number(json, "max", task->max);
    json_string(json, "reason", task->reason);
    json_end(json);
  }
  json_end(json);
}

static void write_cycles(Json *json, const Report *report) {
  int count = report->cycles ? report->cycles->count : 0;
  const Outcome **outcomes = ARENA_NEW(report->arena, const Outcome *, count);
  const TaskSet **sets = ARENA_NEW(report->arena, const TaskSet *, count);
  for (int i = 0; i < report->results.outcomes.count; i++)
    outcomes[report->results.outcomes.items[i].cycle->index] = &report->results.outcomes.items[i];
  for (int i = 0; i < report->task_sets.count; i++)
    if (report->task_sets.items[i].cycle)
      sets[report->task_sets.items[i].cycle->index] = &report->task_sets.items[i];
  json_array(json, "cycles");
  for (int i = 0; i < count; i++) {
    const Cycle *cycle = &report->cycles->items[i];
    json_object(json, NULL);
    json_string(json, "id", cycle->id);
    json_string(json, "from", options_from_name(cycle->from));
    json_bool(json, "component", cycle->component);
    if (outcomes[i])
      write_outcome(json, report, outcomes[i]);
    write_sites(json, report, cycle->waits, cycle->wait_count);
    if (sets[i])
      write_interfering(json, sets[i]);
    json_end(json);
  }
  json_end(json);
}

static void write_discarded(Json *json, const Report *report) {
  json_array(json, "discarded");
  for (int i = 0; i < report->discarded.count; i++) {
    const Discarded *cycle = &report->discarded.items[i];
    json_object(json, NULL);
    json_string(json, "id", cycle->id);
    json_string(json, "from", cycle->from);
    json_string(json, "reason", cycle->reason);
    write_sites(json, report, cycle->waits, cycle->wait_count);
    json_end(json);
  }
  json_end(json);
}

static void write_notes(Json *json, const Report *report, const char *key, const Notes *notes) {
  json_array(json, key);
  for (int i = 0; i < notes->count; i++) {
    json_object(json, NULL);
    json_string(json, "what", notes->items[i].what);
    write_position(json, report, notes->items[i].position);
    json_end(json);
  }
  json_end(json);
}

static void write_departures(Json *json, const Results *results) {
  json_array(json, "departures");
  for (int i = 0; i < results->departures.count; i++) {
    json_object(json, NULL);
    json_string(json, "deadlock", results->departures.items[i].deadlock);
    json_number(json, "step", results->departures.items[i].step);
    json_string(json, "what", results->departures.items[i].what);
    json_end(json);
  }
  json_end(json);
}

static void write_search(Json *json, const Report *report) {
  const Results *results = &report->results;
  json_string(json, "message", phrase_verdict(report));
  json_string(json, "from", results->from);
  json_string(json, "fields", results->fields);
  if (results->stopped)
    json_string(json, "stopped", phrase_word(report, STOP_WORDS, results->stopped));
  json_object(json, "starts");
  if (results->main != ABSENT)
    json_string(json, "main", phrase_word(report, VERDICT_WORDS, results->main));
  json_object(json, "contexts");
  for (int verdict = 0; verdict < START_VERDICT_COUNT; verdict++)
    json_number(json, phrase_word(report, VERDICT_WORDS, verdict), results->contexts[verdict]);
  json_end(json);
  json_end(json);
  write_notes(json, report, "bounds", &results->bounds);
  write_notes(json, report, "gaps", &results->gaps);
  if (results->replay)
    write_departures(json, results);
  if (report->has_baseline) {
    json_object(json, "baseline");
    json_number(json, "new", results->deadlocks.count - report->known_count);
    json_number(json, "known", report->known_count);
    json_number(json, "absent", report->absent_count);
    json_end(json);
  }
}

static void write_location(Json *json, const Location *location) {
  json_object(json, NULL);
  json_string(json, "class", location->class->id);
  json_array(json, "tasks");
  for (int i = 0; i < location->task_count; i++)
    json_string(json, NULL, location->tasks[i]->id);
  json_end(json);
  json_end(json);
}

static void write_contexts(Json *json, const Report *report) {
  Arena scratch = {0};
  json_array(json, "contexts");
  for (long i = 0; i < report->context_count && !ferror(json->out->stream); i++) {
    Context context = spool_next(&report->contexts, &scratch, report->program);
    json_array(json, NULL);
    for (int k = 0; k < context.location_count; k++)
      write_location(json, &context.locations[k]);
    json_end(json);
    if (scratch.size > SCRATCH_LIMIT)
      arena_free(&scratch);
  }
  json_end(json);
  json_bool(json, "cut", report->cuts.count > 0);
  arena_free(&scratch);
}

void json_write(const Out *out, const Report *report) {
  const Results *results = &report->results;
  Json json = {.out = out};
  json_object(&json, NULL);
  if (report->stage == SECTION_RESULTS)
    json_string(&json, "verdict", phrase_word(report, VERDICT_WORDS, results->verdict));
  else
    json_null(&json, "verdict");
  json_array(&json, "deadlocks");
  for (int i = 0; i < results->deadlocks.count; i++)
    write_deadlock(&json, report, &results->deadlocks.items[i]);
  json_end(&json);
  json_number(&json, "version", 1);
  json_string(&json, "stage",
              phrase_word(report, "program|cycles|interfering|contexts|results", report->stage));
  if (report->stage == SECTION_RESULTS)
    write_search(&json, report);
  write_notes(&json, report, "assumptions", &results->assumptions);
  write_cycles(&json, report);
  write_discarded(&json, report);
  if (report->stage == SECTION_CONTEXTS)
    write_contexts(&json, report);
  json_end(&json);
}
