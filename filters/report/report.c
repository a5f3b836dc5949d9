#include "filters/report/keep.h"
#include "filters/report/results.h"

enum { SCRATCH_LIMIT = 1 << 20 };

static Discarded read_discarded(Report *report, const Element *element) {
  Discarded discarded = {
      element_require(element, "id"),
      options_from_name((From)element_choice(element, "from", FROM_WORDS, FROM_ALL)),
      element_require(element, "reason"),
      ARENA_NEW(report->arena, const Instruction *, element_count(element, "wait")),
      0,
      names_find(&report->cycles->ids, element_require(element, "id")) != NULL};
  ELEMENT_EACH (wait, element)
    if (element_is(wait, "wait"))
      discarded.waits[discarded.wait_count++] = program_site(report->program, wait, "site");
  return discarded;
}

static void read_cycles(Report *report) {
  const Element *section = document_read(report->document, SECTION_CYCLES, NULL);
  if (!section)
    return;
  report->stage = SECTION_CYCLES;
  report->cycles = cycles_read(report->program, section);
  ELEMENT_EACH (element, section)
    if (element_is(element, "discarded"))
      VECTOR_PUSH(report->discarded, read_discarded(report, element));
}

static const Cycle *optional_cycle(const Report *report, const Element *element) {
  const char *id = element_find(element, "cycle");
  return id ? cycles_require(report->cycles, element, id) : NULL;
}

static TaskSet read_task_set(Report *report, const Element *element) {
  TaskSet set = {optional_cycle(report, element),
                 ARENA_NEW(report->arena, Interfering, element_count(element, "task")), 0};
  ELEMENT_EACH (task, element) {
    if (!element_is(task, "task"))
      element_refuse(task);
    set.tasks[set.task_count++] = (Interfering){
        program_method(report->program, task, "method"), element_number(task, "min", 1),
        element_number(task, "max", 1), element_find(task, "reason")};
  }
  return set;
}

static void read_interfering(Report *report) {
  const Element *section = document_read(report->document, SECTION_INTERFERING, NULL);
  if (!section)
    return;
  const char *algorithm = element_find(section, "algorithm");
  report->stage = SECTION_INTERFERING;
  report->algorithm = algorithm ? algorithm : "sound";
  report->restricted = element_flag(section, "restricted");
  if (element_count(section, "task")) {
    VECTOR_PUSH(report->task_sets, read_task_set(report, section));
    return;
  }
  ELEMENT_EACH (element, section) {
    if (!element_is(element, "tasks"))
      element_refuse(element);
    VECTOR_PUSH(report->task_sets, read_task_set(report, element));
  }
}

static void read_contexts(Report *report) {
  if (!document_enter(report->document, SECTION_CONTEXTS))
    return;
  report->stage = SECTION_CONTEXTS;
  Arena scratch = {0};
  for (const Element *element; (element = document_next(report->document));) {
    if (element_is(element, "cut")) {
      VECTOR_PUSH(report->cuts,
                  (Cut){optional_cycle(report, element), element_number(element, "tasks", 0)});
      continue;
    }
    Context context = context_read(&scratch, report->program, report->cycles, element);
    spool_add(&report->contexts, &context);
    report->context_count++;
    if (scratch.size > SCRATCH_LIMIT)
      arena_free(&scratch);
  }
  arena_free(&scratch);
}

static Results read_other_shard(const Report *report, const Results *first, const char *path) {
  Document *document = document_open(path);
  for (Section section; (section = document_peek(document)) < SECTION_RESULTS;)
    for (document_enter(document, section); document_next(document);)
      continue;
  const Element *section = document_enter(document, SECTION_RESULTS);
  if (!section)
    fail_at((Position){.file = path}, "this is no shard: it has no <results>; run 'symexec' first");
  Results shard = results_begin(report->arena, section);
  shards_check_kin(first, &shard);
  results_finish(&shard, report, document);
  document_skip_rest(document);
  document_close(document);
  return shard;
}

static void read_results(Report *report, const Element *section, Words paths) {
  report->stage = SECTION_RESULTS;
  report->results = results_begin(report->arena, section);
  results_finish(&report->results, report, report->document);
  document_skip_rest(report->document);
  if (paths.count <= 1 && report->results.shard_count <= 1)
    return;
  int count = paths.count ? paths.count : 1;
  Results *shards = ARENA_NEW(report->arena, Results, count);
  shards[0] = report->results;
  for (int i = 1; i < count; i++)
    shards[i] = read_other_shard(report, &shards[0], paths.items[i]);
  report->results = shards_merge(report, shards, count);
}

static void end_without_results(Report *report, Words paths) {
  document_skip_rest(report->document);
  if (paths.count > 1)
    fail_at((Position){.file = paths.items[0]},
            "this is no shard: it has no <results>; run 'symexec' first");
  spool_rewind(&report->contexts);
  ELEMENT_EACH (element, report->program_element)
    if (element_is(element, "assumption"))
      VECTOR_PUSH(report->results.assumptions,
                  (Note){element_require(element, "what"), element_source_position(element, NULL)});
}

Report *report_read(Words paths) {
  Report *report = memory_zeroed(1, sizeof *report);
  report->document = document_open(paths.count ? paths.items[0] : NULL);
  report->program_element = document_require(report->document, SECTION_PROGRAM, NULL);
  report->program = program_read(report->program_element);
  report->arena = &report->program->arena;
  report->sources = sources_read(report->arena, report->program_element);
  read_cycles(report);
  read_interfering(report);
  read_contexts(report);
  const Element *results = document_enter(report->document, SECTION_RESULTS);
  if (results)
    read_results(report, results, paths);
  else
    end_without_results(report, paths);
  return report;
}

void report_free(Report *report) {
  results_free(&report->results);
  spool_free(&report->contexts);
  VECTOR_FREE(report->discarded);
  VECTOR_FREE(report->task_sets);
  VECTOR_FREE(report->cuts);
  program_free(report->program);
  document_close(report->document);
  free(report);
}

bool report_witnesses(const Report *report, const Cycle *cycle) {
  for (int i = 0; i < report->results.deadlocks.count; i++) {
    int met = 0;
    while (met < cycle->wait_count &&
           witness_waits_at(&report->results.deadlocks.items[i], cycle->waits[met]))
      met++;
    if (met == cycle->wait_count)
      return true;
  }
  return false;
}

static bool some_part_is(const Results *results, Verdict verdict) {
  for (int i = 0; i < results->outcomes.count; i++)
    if (results->outcomes.items[i].status == verdict)
      return true;
  return results->main == (int)verdict || results->contexts[verdict];
}

Verdict report_standing(const Report *report) {
  const Results *results = &report->results;
  if (results->verdict != VERDICT_DEADLOCK || report->known_count < results->deadlocks.count)
    return results->verdict;
  /* A search that stopped early may have missed a new deadlock behind the known ones. */
  if (results->stopped || results->gaps.count || some_part_is(results, VERDICT_UNKNOWN))
    return VERDICT_UNKNOWN;
  return results->bounds.count || some_part_is(results, VERDICT_BOUNDED) ? VERDICT_BOUNDED
                                                                         : VERDICT_FREE;
}

int report_exit_status(const Report *report) {
  Verdict verdict = report->stage == SECTION_RESULTS ? report_standing(report) : VERDICT_BOUNDED;
  if (verdict == VERDICT_DEADLOCK)
    return EXIT_DEADLOCK;
  bool unproved = verdict == VERDICT_UNKNOWN || (verdict == VERDICT_BOUNDED && report->strict);
  return unproved ? EXIT_UNKNOWN : EXIT_CLEAN;
}
