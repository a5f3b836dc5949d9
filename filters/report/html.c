/* The HTML format: one page that needs no network, and no script but for stepping. */
#include "filters/report/html.h"

#include "common/embed.h"

EMBED(page_style, "filters/report/page.css");
EMBED(page_script, "filters/report/page.js");

static void write_head(const Out *out, const Report *report, const char *verdict) {
  out_print(out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
            "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
            "<title>%s: %s - impasse</title>\n<style>\n",
            phrase_model(report), verdict);
  fputs(page_style, out->stream);
  out_print(out, "</style>\n</head>\n<body>\n<svg class=\"shapes\" aria-hidden=\"true\">\n");
  for (int red = 0; red < 2; red++)
    out_print(
        out,
        "<marker id=\"%s\" markerUnits=\"userSpaceOnUse\" markerWidth=\"8\" markerHeight=\"8\" "
        "refX=\"7\" refY=\"4\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\"/></marker>\n",
        red ? "red-tip" : "tip");
  out_print(out, "</svg>\n");
}

static void write_index(const Out *out, const Report *report) {
  out_print(out, "<nav aria-label=\"Deadlocks\"><ol>\n");
  for (int i = 0; i < report->results.deadlocks.count; i++) {
    const Deadlock *deadlock = &report->results.deadlocks.items[i];
    const char *place = phrase_place(report, witness_head(deadlock)->position);
    out_print(
        out, "<li><a href=\"#deadlock-%d\">%s</a> <span class=\"faint\">%s%s%s%s</span></li>\n",
        i + 1, phrase_title(report, deadlock), place, *place ? ", " : "",
        phrase_word(report, "from main|from a context|from unconstructed fields", deadlock->weight),
        deadlock->known ? ", in the baseline" : "");
  }
  out_print(out, "</ol></nav>\n");
}

static void write_start(const Out *out, const Report *report, const Deadlock *deadlock) {
  out_print(out, "<h3>Start <span class=\"faint\">%s</span></h3>\n<pre>", phrase_start(deadlock));
  for (int i = 0; i < deadlock->piece_count; i++)
    out_print(out, "%s\n", phrase_piece(report, &deadlock->pieces[i]));
  out_print(out, "</pre>\n");
}

static void write_deadlock(const Out *out, const Report *report, const Deadlock *deadlock,
                           int number) {
  out_print(out,
            "<section class=\"finding\" id=\"deadlock-%d\">\n<h2>%s</h2>\n"
            "<p class=\"faint\">Deadlock %d of %d, %s%s</p>\n<h3>Who waits for whom</h3>\n",
            number, phrase_title(report, deadlock), number, report->results.deadlocks.count,
            phrase_weight(deadlock), deadlock->known ? "; in the baseline" : "");
  html_graph(out, report, deadlock);
  if (deadlock->weight != WEIGHT_MAIN)
    write_start(out, report, deadlock);
  out_print(out,
            "<h3>Schedule <span class=\"faint\">%s, a lane for each cog</span></h3>\n"
            "<div class=\"stepper\" hidden>"
            "<button data-move=\"-1\" title=\"Left arrow key\">&larr; Back</button>"
            "<button data-move=\"1\" title=\"Right arrow key\">Next &rarr;</button>"
            "<output>Step with the arrow keys, or click a row.</output></div>\n",
            phrase_count(report, deadlock->step_count, "step"));
  html_sequence(out, report, deadlock);
  out_print(out, "</section>\n");
}

static void write_sites(const Out *out, const Report *report, const Instruction *const *sites,
                        int count) {
  for (int i = 0; i < count; i++) {
    out_print(out, "%s", i ? ", " : "");
    html_open_link(out, report, "site", sites[i]->position);
    out_print(out, ">%s</a>", phrase_sites(report, &sites[i], 1));
  }
}

static void write_cycles(const Out *out, const Report *report) {
  const Results *results = &report->results;
  if (!results->outcomes.count && !report->discarded.count)
    return;
  out_print(out, "<h3>Cycles</h3>\n<table>\n");
  for (int status = VERDICT_DEADLOCK; status >= VERDICT_FREE; status--) {
    for (int i = 0; i < results->outcomes.count; i++) {
      const Outcome *outcome = &results->outcomes.items[i];
      if ((int)outcome->status != status)
        continue;
      out_print(out, "<tr><th class=\"%s\">%s</th><td>", phrase_word(report, VERDICT_WORDS, status),
                phrase_word(report, STATUS_WORDS, status));
      write_sites(out, report, outcome->cycle->waits, outcome->cycle->wait_count);
      out_print(out, " <span class=\"faint\">%s</span></td></tr>\n",
                phrase_outcome(report, outcome));
    }
  }
  for (int i = 0; i < report->discarded.count; i++) {
    const Discarded *cycle = &report->discarded.items[i];
    out_print(out, "<tr><th class=\"free\">discarded</th><td>");
    write_sites(out, report, cycle->waits, cycle->wait_count);
    out_print(out, " <span class=\"faint\">from %s: %s</span></td></tr>\n",
              phrase_from(cycle->from), cycle->reason);
  }
  out_print(out, "</table>\n");
}

static void write_notes(const Out *out, const Report *report, const char *heading,
                        const Notes *notes) {
  if (!notes->count)
    return;
  out_print(out, "<h3>%s</h3>\n<ul>\n", heading);
  for (const Note *note = notes->items; note < notes->items + notes->count; note++) {
    out_print(out, "<li>%s ", note->what);
    html_open_link(out, report, "site", note->position);
    out_print(out, ">%s</a></li>\n", phrase_place(report, note->position));
  }
  out_print(out, "</ul>\n");
}

static void write_search(const Out *out, const Report *report) {
  const Results *results = &report->results;
  const char *starts[][2] = {{"main", phrase_main(report)}, {"contexts", phrase_contexts(report)}};
  out_print(out, "<section>\n<h2>What was searched</h2>\n");
  for (int i = 0; i < results->departures.count; i++)
    out_print(out, "<p>The saved deadlock <code>%s</code> no longer happens. The run %s</p>\n",
              results->departures.items[i].deadlock,
              phrase_departure(report, &results->departures.items[i]));
  write_notes(out, report, "Gaps", &results->gaps);
  if (starts[0][1] || starts[1][1]) {
    out_print(out, "<h3>Starts</h3>\n<table>\n");
    for (size_t i = 0; i < COUNT_OF(starts); i++)
      if (starts[i][1])
        out_print(out, "<tr><th>%s</th><td>%s</td></tr>\n", starts[i][0], starts[i][1]);
    out_print(out, "</table>\n");
  }
  write_cycles(out, report);
  write_notes(out, report, "Bounds", &results->bounds);
  write_notes(out, report, "Assumptions", &results->assumptions);
  out_print(out, "</section>\n");
}

void html_write(const Out *out, const Report *report) {
  const Results *results = &report->results;
  const char *verdict = phrase_word(report, VERDICT_WORDS, results->verdict);
  write_head(out, report, verdict);
  out_print(out,
            "<main>\n<header>\n<h1><span class=\"verdict %s\">%s</span> %s</h1>\n"
            "<p class=\"faint\">%s</p>\n</header>\n",
            verdict, verdict, phrase_model(report), phrase_verdict(report));
  if (results->deadlocks.count > 1)
    write_index(out, report);
  for (int i = 0; i < results->deadlocks.count; i++)
    write_deadlock(out, report, &results->deadlocks.items[i], i + 1);
  write_search(out, report);
  out_print(out, "<footer class=\"faint\">impasse " IMPASSE_VERSION "</footer>\n</main>\n");
  if (report->sources.count)
    html_sources(out, report);
  out_print(out, "<script>\n");
  fputs(page_script, out->stream);
  out_print(out, "</script>\n</body>\n</html>\n");
}
