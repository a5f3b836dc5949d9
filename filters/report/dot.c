/* Graphviz: the wait-for graph of each deadlock, with tasks grouped by cog. With no deadlock, the
   cycles that might close, each joined to its waits. */
#include "filters/report/formats.h"

static void write_task(const Out *out, const Report *report, const Deadlock *deadlock, int number,
                       int index) {
  const Wait *wait = &deadlock->waits[index];
  const char *place = wait->site ? phrase_place(report, wait->position) : "";
  /* Clusters of one name are one cluster, so a cog is named after its first task. */
  int first = 0;
  while (!text_equal(deadlock->waits[first].task.cog, wait->task.cog))
    first++;
  out_print(out, "    subgraph cluster_%d_%d {\n      label=\"cog %s\"; color=gray60;\n", number,
            first, wait->task.cog);
  out_print(out, "      task_%d_%d [label=\"%s\\n%s%s%s\"", number, index, wait->task.name,
            phrase_state(wait), *place ? ", " : "", place);
  out_print(out, wait->site ? ", color=firebrick, fillcolor=mistyrose];\n    }\n" : "];\n    }\n");
}

static void write_deadlock(const Out *out, const Report *report, int number) {
  const Deadlock *deadlock = &report->results.deadlocks.items[number - 1];
  out_print(out, "  subgraph cluster_%d {\n    label=\"%s\\n%s\"; color=gray85;\n", number,
            phrase_title(report, deadlock), phrase_weight(deadlock));
  for (int i = 0; i < deadlock->wait_count; i++)
    write_task(out, report, deadlock, number, i);
  for (int i = 0; !deadlock->stuck && i < deadlock->wait_count; i++) {
    const Wait *wait = &deadlock->waits[i];
    out_print(out, "    task_%d_%d -> task_%d_%d [label=\" %s \", %s];\n", number, i, number,
              (i + 1) % deadlock->wait_count, phrase_word(report, WAIT_WORDS, wait->kind),
              wait->site ? "color=firebrick" : "style=dashed");
  }
  out_print(out, "  }\n");
}

static void write_cycles(const Out *out, const Report *report) {
  bool *drawn = ARENA_NEW(report->arena, bool, report->program->site_count);
  for (int i = 0; i < report->cycles->count; i++) {
    const Cycle *cycle = &report->cycles->items[i];
    out_print(out, "  cycle_%d [label=\"%s %d\", shape=ellipse];\n", i + 1,
              cycle->component ? "component" : "cycle", i + 1);
    for (int k = 0; k < cycle->wait_count; k++) {
      const Instruction *site = cycle->waits[k];
      if (!drawn[site->site])
        out_print(out, "  site_%d [label=\"%s\\n%s\"];\n", site->site, site->id,
                  phrase_place(report, site->position));
      drawn[site->site] = true;
      out_print(out, "  cycle_%d -> site_%d [dir=none];\n", i + 1, site->site);
    }
  }
}

void dot_write(const Out *out, const Report *report) {
  const Results *results = &report->results;
  out_print(out,
            "digraph impasse {\n"
            "  graph [fontname=Helvetica, style=rounded, labelloc=t];\n"
            "  node [fontname=Helvetica, shape=box, style=\"rounded,filled\", fillcolor=white];\n"
            "  edge [fontname=Helvetica];\n");
  out_print(out, "  label=\"%s: %s\";\n", phrase_model(report),
            report->stage == SECTION_RESULTS ? phrase_word(report, VERDICT_WORDS, results->verdict)
                                             : "no verdict yet");
  for (int i = 0; i < results->deadlocks.count; i++)
    write_deadlock(out, report, i + 1);
  if (!results->deadlocks.count && report->cycles)
    write_cycles(out, report);
  out_print(out, "}\n");
}
