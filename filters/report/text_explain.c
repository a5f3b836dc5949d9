/* Explains a document from a stage before symexec: its cycles, tasks and contexts. */
#include "filters/report/text.h"

enum { SCRATCH_LIMIT = 1 << 20 };

static void write_program(const Out *out, const Report *report) {
  const Program *program = report->program;
  int classes = 0;
  int methods = 0;
  int waits = 0;
  for (int i = 0; i < program->class_count; i++) {
    classes += !program->classes[i].library;
    methods += program->classes[i].library ? 0 : program->classes[i].method_count;
  }
  for (int i = 0; i < program->site_count; i++)
    waits += instruction_waits(program->sites[i]);
  out_print(out, BOLD "Program" PLAIN "\n  %s: %s, %s, %s to wait for a task, %s main block\n",
            phrase_model(report), phrase_count(report, classes, "class"),
            phrase_count(report, methods, "method"), phrase_count(report, waits, "place"),
            program->main ? "a" : "no");
  text_notes(out, report, "Assumptions", &report->results.assumptions);
}

static void write_callees(const Out *out, const Cycle *cycle, const Instruction *site) {
  const char *joint = " for ";
  ELEMENT_EACH (wait, cycle->element) {
    if (!text_equal(element_require(wait, "site"), site->id))
      continue;
    ELEMENT_EACH (callee, wait) {
      if (element_find(callee, "method"))
        out_print(out, "%s%s", joint, element_find(callee, "method"));
      joint = " or ";
    }
  }
}

static void write_site(const Out *out, const Report *report, const Cycle *cycle,
                       const Instruction *site) {
  text_locate(out, report, site->position);
  out_print(out, CYAN "note: " PLAIN "%s %s", site->position.line ? site->code->id : site->id,
            site->op == OP_AWAIT ? "waits" : "blocks its cog");
  if (cycle)
    write_callees(out, cycle, site);
  out_print(out, "\n");
  text_excerpt(out, report, site->position);
}

static void write_tasks(const Out *out, const Report *report, const TaskSet *set) {
  int width = 0;
  for (int i = 0; i < set->task_count; i++)
    width = out_wider(width, set->tasks[i].method->id);
  out_print(out, "  " BOLD "Interfering tasks" PLAIN " (algorithm: %s%s)\n", report->algorithm,
            report->restricted ? ", restricted by options" : "");
  for (const Interfering *task = set->tasks; task < set->tasks + set->task_count; task++)
    out_print(out, "    " CYAN "%-*s" PLAIN "  %d..%d%s%s\n", width, task->method->id, task->min,
              task->max, task->reason ? "  " : "", task->reason ? task->reason : "");
}

static void write_task_sets(const Out *out, const Report *report, const Cycle *cycle) {
  for (int i = 0; i < report->task_sets.count; i++)
    if (report->task_sets.items[i].cycle == cycle)
      write_tasks(out, report, &report->task_sets.items[i]);
}

static void write_cycles(const Out *out, const Report *report) {
  const Cycles *cycles = report->cycles;
  if (!cycles->count)
    out_print(out, "\n" GREEN "No cycle" PLAIN " can close from %s.\n",
              phrase_from(options_from_name(cycles->from)));
  for (const Cycle *cycle = cycles->items; cycle < cycles->items + cycles->count; cycle++) {
    out_print(out, "\n" YELLOW "Cycle %d of %d" PLAIN ": %s may close from %s\n", cycle->index + 1,
              cycles->count, cycle->component ? "cycles among these waits" : "it",
              phrase_from(options_from_name(cycle->from)));
    for (int i = 0; i < cycle->wait_count; i++)
      write_site(out, report, cycle, cycle->waits[i]);
    write_task_sets(out, report, cycle);
  }
  for (int i = 0; i < report->discarded.count; i++) {
    const Discarded *cycle = &report->discarded.items[i];
    out_print(out, "\n" GREEN "Discarded" PLAIN " from %s: %s\n", phrase_from(cycle->from),
              cycle->reason);
    for (int k = 0; k < cycle->wait_count; k++)
      write_site(out, report, NULL, cycle->waits[k]);
  }
}

static void write_context(const Out *out, const Context *context) {
  for (int i = 0; i < context->location_count; i++) {
    const Location *location = &context->locations[i];
    out_print(out, "%s" CYAN "%s" PLAIN "(", i ? " + " : "", location->class->id);
    for (int k = 0; k < location->task_count; k++)
      out_print(out, "%s%s", k ? ", " : "", location->tasks[k]->name);
    out_print(out, ")");
  }
  out_print(out, "\n");
}

static void write_contexts(const Out *out, const Report *report) {
  out_print(out, "\n" BOLD "%s" PLAIN "%s\n",
            phrase_count(report, report->context_count, "context"),
            report->context_count ? " (each object with its pending tasks)" : "");
  int width = 2 + snprintf(NULL, 0, "%ld", report->context_count);
  Arena scratch = {0};
  for (long number = 1; number <= report->context_count && !ferror(out->stream); number++) {
    Context context = spool_next(&report->contexts, &scratch, report->program);
    out_print(out, "%*ld  ", width, number);
    write_context(out, &context);
    if (scratch.size > SCRATCH_LIMIT)
      arena_free(&scratch);
  }
  arena_free(&scratch);
  for (int i = 0; i < report->cuts.count; i++) {
    const Cut *cut = &report->cuts.items[i];
    out_print(out, "  The list ");
    if (cut->cycle)
      out_print(out, "for cycle %d ", cut->cycle->index + 1);
    out_print(out, "stops early; it is whole up to %s.\n",
              phrase_count(report, cut->tasks, "task"));
  }
}

void text_explain(const Out *out, const Report *report) {
  static const char *const next[] = {"cycles", "interfering", "gencontexts", "symexec"};
  write_program(out, report);
  if (report->cycles)
    write_cycles(out, report);
  write_task_sets(out, report, NULL);
  if (report->stage == SECTION_CONTEXTS)
    write_contexts(out, report);
  out_print(out, "\n" BOLD "No verdict yet" PLAIN ": nothing was searched. The next stage is %s.\n",
            next[report->stage]);
}
