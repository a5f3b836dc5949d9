/* JUnit XML: a test case for each deadlock and each other cycle, and one for the search itself.
   Some case fails or errs just when the exit status is not 0. */
#include "filters/report/text.h"

typedef enum { CASE_PASSED, CASE_FAILURE, CASE_ERROR, CASE_SKIPPED, CASE_KINDS } CaseKind;
#define CASE_WORDS "passed|failure|error|skipped"

typedef struct {
  CaseKind kind;
  const char *group, *name, *message;
  Position position;
  const Deadlock *deadlock; /* or NULL */
} Case;
typedef VECTOR(Case) Cases;

static CaseKind kind_of(const Report *report, Verdict verdict) {
  if (verdict == VERDICT_UNKNOWN || (verdict == VERDICT_BOUNDED && report->strict))
    return CASE_ERROR;
  return CASE_PASSED;
}

static Cases collect(const Report *report) {
  const Results *results = &report->results;
  Cases cases = {0};
  for (int i = 0; i < results->deadlocks.count; i++) {
    const Deadlock *deadlock = &results->deadlocks.items[i];
    const char *message =
        arena_format(report->arena, "%s: %s", deadlock->known ? "in the baseline" : "deadlock",
                     phrase_title(report, deadlock));
    VECTOR_PUSH(cases, (Case){deadlock->known ? CASE_SKIPPED : CASE_FAILURE,
                              deadlock->stuck ? "guard" : "cycle", deadlock->id, message,
                              witness_head(deadlock)->position, deadlock});
  }
  for (int i = 0; i < results->outcomes.count; i++) {
    const Outcome *outcome = &results->outcomes.items[i];
    if (outcome->status != VERDICT_DEADLOCK)
      VECTOR_PUSH(cases, (Case){kind_of(report, outcome->status), "cycle", outcome->cycle->id,
                                phrase_word(report, STATUS_WORDS, outcome->status),
                                outcome->cycle->waits[0]->position, NULL});
  }
  VECTOR_PUSH(cases, (Case){.kind = kind_of(report, report_standing(report)),
                            .group = "search",
                            .name = "the search is complete",
                            .message = phrase_verdict(report)});
  return cases;
}

/* The text format, as character data: of one deadlock, or else of what the verdict rests on. */
static void write_as_text(const Out *out, const Report *report, const Deadlock *deadlock) {
  char *bytes = NULL;
  size_t size = 0;
  Out text = {open_memstream(&bytes, &size), MEDIUM_TERMINAL, false};
  if (!text.stream)
    fail("out of memory");
  if (deadlock)
    text_witness(&text, report, deadlock);
  else
    text_summary(&text, report);
  if (fclose(text.stream) != 0)
    fail("out of memory");
  for (char *rest = bytes; rest && *rest;)
    out_print(out, "%s\n", strsep(&rest, "\n"));
  free(bytes);
}

static void write_case(const Out *out, const Report *report, const Case *item) {
  out_print(out, "    <testcase classname=\"impasse.%s\" name=\"%s\"", item->group, item->name);
  if (item->position.file && item->position.line)
    out_print(out, " file=\"%s\" line=\"%d\"", item->position.file, item->position.line);
  if (item->kind == CASE_PASSED) {
    out_print(out, "/>\n");
    return;
  }
  const char *element = phrase_word(report, CASE_WORDS, item->kind);
  out_print(out, ">\n      <%s message=\"%s\">", element, item->message);
  if (item->kind == CASE_FAILURE)
    write_as_text(out, report, item->deadlock);
  out_print(out, "</%s>\n    </testcase>\n", element);
}

void junit_write(const Out *out, const Report *report) {
  Cases cases = collect(report);
  int counts[CASE_KINDS] = {0};
  for (int i = 0; i < cases.count; i++)
    counts[cases.items[i].kind]++;
  out_print(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<testsuites name=\"impasse\" tests=\"%d\" failures=\"%d\" errors=\"%d\">\n",
            cases.count, counts[CASE_FAILURE], counts[CASE_ERROR]);
  out_print(out,
            "  <testsuite name=\"%s\" tests=\"%d\" failures=\"%d\" errors=\"%d\" skipped=\"%d\">\n",
            phrase_model(report), cases.count, counts[CASE_FAILURE], counts[CASE_ERROR],
            counts[CASE_SKIPPED]);
  for (int i = 0; i < cases.count; i++)
    write_case(out, report, &cases.items[i]);
  out_print(out, "    <system-out>");
  write_as_text(out, report, NULL);
  out_print(out, "</system-out>\n  </testsuite>\n</testsuites>\n");
  VECTOR_FREE(cases);
}
