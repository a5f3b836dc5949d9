/* The text format: each deadlock, then what the verdict rests on, and the verdict last, where a
   terminal leaves it in view. */
#include "filters/report/text.h"

enum { MOST_ROWS = 12, LABEL_WIDTH = 9 };

static void write_deadlocks(const Out *out, const Report *report) {
  int count = report->results.deadlocks.count;
  for (int i = 0; i < count; i++) {
    const Deadlock *deadlock = &report->results.deadlocks.items[i];
    if (deadlock->known) {
      text_locate(out, report, witness_head(deadlock)->position);
      out_print(out, CYAN "note: " PLAIN "in the baseline: %s\n", phrase_title(report, deadlock));
      if (i + 1 == count || !deadlock[1].known)
        out_print(out, "\n");
      continue;
    }
    if (count > 1)
      out_print(out, RED "Deadlock %d of %d", i + 1, count);
    else
      out_print(out, RED "Deadlock");
    out_print(out, PLAIN BOLD ": %s" PLAIN "\n%s\n\n", phrase_title(report, deadlock),
              arena_format(report->arena, "It is %s.", phrase_weight(deadlock)));
    text_witness(out, report, deadlock);
    out_print(out, "\n");
  }
}

static void write_departures(const Out *out, const Report *report) {
  for (int i = 0; i < report->results.departures.count; i++) {
    const Departure *departure = &report->results.departures.items[i];
    out_print(out, BOLD "The saved deadlock %s no longer happens." PLAIN "\n  The run %s\n\n",
              departure->deadlock, phrase_departure(report, departure));
  }
}

static void write_gaps(const Out *out, const Report *report) {
  const Notes *gaps = &report->results.gaps;
  for (int i = 0; i < gaps->count; i++) {
    text_locate(out, report, gaps->items[i].position);
    out_print(out, YELLOW "warning: " PLAIN BOLD "%s" PLAIN "\n", gaps->items[i].what);
    text_excerpt(out, report, gaps->items[i].position);
  }
  if (gaps->count)
    out_print(out, "\n");
}

static void write_verdict_word(const Out *out, Verdict verdict, int width, const char *word) {
  if (verdict == VERDICT_DEADLOCK)
    out_print(out, RED "%-*s" PLAIN, width, word);
  else if (verdict == VERDICT_UNKNOWN)
    out_print(out, YELLOW "%-*s" PLAIN, width, word);
  else
    out_print(out, GREEN "%-*s" PLAIN, width, word);
}

/* Cycles that merely hold the waits of a deadlock say little, so a long list just counts them. */
static void write_outcomes(const Out *out, const Report *report, Verdict status) {
  const char *word = phrase_word(report, STATUS_WORDS, status);
  int count = 0;
  int rows = 0;
  for (int i = 0; i < report->results.outcomes.count; i++) {
    const Outcome *outcome = &report->results.outcomes.items[i];
    if (outcome->status != status)
      continue;
    count++;
    if (rows == MOST_ROWS ||
        (status == VERDICT_DEADLOCK && report->results.outcomes.count > MOST_ROWS &&
         !report_witnesses(report, outcome->cycle)))
      continue;
    const char *remark = phrase_outcome(report, outcome);
    rows++;
    out_print(out, "  ");
    write_verdict_word(out, status, LABEL_WIDTH, word);
    out_print(out, "  %s%s%s\n",
              phrase_sites(report, outcome->cycle->waits, outcome->cycle->wait_count),
              *remark ? ": " : "", remark);
  }
  if (count > rows)
    out_print(out, "  " FAINT "%-*s  %s%s" PLAIN "\n", LABEL_WIDTH, word,
              phrase_count(report, count - rows, rows ? "more cycle" : "cycle"),
              status == VERDICT_DEADLOCK ? " with the waits of a deadlock above" : "");
}

/* One that is discarded from some starts alone has its outcome instead. */
static void write_discarded(const Out *out, const Report *report) {
  int rows = 0;
  for (int i = 0; i < report->discarded.count; i++) {
    const Discarded *cycle = &report->discarded.items[i];
    if (!cycle->searched && rows++ < MOST_ROWS)
      out_print(out, "  " GREEN "discarded" PLAIN "  %s: %s\n",
                phrase_sites(report, cycle->waits, cycle->wait_count), cycle->reason);
  }
  if (rows > MOST_ROWS)
    out_print(out, "  " FAINT "discarded  and %d more" PLAIN "\n", rows - MOST_ROWS);
}

static void write_cycles(const Out *out, const Report *report) {
  if (!report->results.outcomes.count && !report->discarded.count)
    return;
  out_print(out, BOLD "Cycles" PLAIN "\n");
  for (int status = VERDICT_DEADLOCK; status >= VERDICT_FREE; status--)
    write_outcomes(out, report, (Verdict)status);
  write_discarded(out, report);
}

static void write_starts(const Out *out, const Report *report) {
  const char *from_main = phrase_main(report);
  const char *contexts = phrase_contexts(report);
  if (from_main || contexts)
    out_print(out, BOLD "Starts" PLAIN "\n");
  if (from_main)
    out_print(out, "  %-*s  %s\n", LABEL_WIDTH, "main", from_main);
  if (contexts)
    out_print(out, "  %-*s  %s\n", LABEL_WIDTH, "contexts", contexts);
}

void text_notes(const Out *out, const Report *report, const char *heading, const Notes *notes) {
  if (notes->count)
    out_print(out, BOLD "%s" PLAIN "\n", heading);
  for (int i = 0; i < notes->count; i++) {
    out_print(out, "  %s", notes->items[i].what);
    if (notes->items[i].position.line)
      out_print(out, " (%s)", phrase_place(report, notes->items[i].position));
    out_print(out, "\n");
  }
}

void text_summary(const Out *out, const Report *report) {
  const Results *results = &report->results;
  write_departures(out, report);
  write_gaps(out, report);
  write_cycles(out, report);
  write_starts(out, report);
  text_notes(out, report, "Bounds", &results->bounds);
  text_notes(out, report, "Assumptions", &results->assumptions);
  out_print(out, BOLD "Verdict: " PLAIN);
  write_verdict_word(out, results->verdict, 0,
                     phrase_word(report, VERDICT_WORDS, results->verdict));
  out_print(out, " (%s)\n", phrase_verdict(report));
}

void text_write(const Out *out, const Report *report) {
  if (report->stage != SECTION_RESULTS) {
    text_explain(out, report);
    return;
  }
  write_deadlocks(out, report);
  text_summary(out, report);
}
