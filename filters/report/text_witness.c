/* One deadlock for the terminal. */
#include "filters/report/text.h"
#include "filters/report/token.h"

enum { LINE_WIDTH = 120, LEAD_WIDTH = 60, WRAP_WIDTH = 92, CYCLE_HEAD = 8, CYCLE_TAIL = 4 };

void text_locate(const Out *out, const Report *report, Position position) {
  if (position.file && position.line)
    out_print(out, BOLD "%s:%d:%d: " PLAIN, position.file, position.line,
              position.column ? position.column : 1);
  else
    out_print(out, BOLD "%s: " PLAIN,
              report->sources.count == 1 ? phrase_model(report) : "impasse");
}

void text_excerpt(const Out *out, const Report *report, Position position) {
  const char *line = sources_line(&report->sources, position);
  if (!line)
    return;
  /* Of a very long line, only the part around the column is shown. */
  const char *at = source_column(line, position.column);
  bool far = position.column > LINE_WIDTH - LEAD_WIDTH / 2;
  const char *start = far ? source_column(line, position.column - LEAD_WIDTH) : line;
  const char *lead = far ? "..." : "";
  int indent = (int)strlen(lead) + out_width(start, (size_t)(at - start));
  int gutter = snprintf(NULL, 0, "%5d", position.line);
  out_print(out, FAINT "%*d |" PLAIN " %s%.*s%s\n", gutter, position.line, lead, (int)(at - start),
            start,
            out_clip(report->arena, at, indent < LEAD_WIDTH ? LINE_WIDTH - indent : LEAD_WIDTH));
  out_print(out, FAINT "%*s |" PLAIN " %*s" RED "^", gutter, "", indent, "");
  int extent = out_width(at, (size_t)source_extent(at));
  for (int i = 1; i < extent && i < LEAD_WIDTH; i++)
    out_print(out, "~");
  out_print(out, PLAIN "\n");
}

static void write_messages(const Out *out, const Report *report, const Deadlock *deadlock) {
  for (const Wait *wait = deadlock->waits; wait < deadlock->waits + deadlock->wait_count; wait++) {
    int share = witness_site_share(deadlock, wait);
    if (!share)
      continue;
    text_locate(out, report, wait->position);
    out_print(out, RED "error: " PLAIN BOLD "%s %s" PLAIN, wait->task.name,
              phrase_wait(report, wait));
    if (share > 1)
      out_print(out, " (and %s here)", phrase_count(report, share - 1, "more task"));
    if (!wait->position.line)
      out_print(out, " [%s]", wait->site->id);
    out_print(out, "\n");
    text_excerpt(out, report, wait->position);
  }
}

static bool is_folded(const Deadlock *deadlock, int index) {
  int count = deadlock->wait_count;
  return count > CYCLE_HEAD + CYCLE_TAIL + 2 && index >= CYCLE_HEAD && index < count - CYCLE_TAIL;
}

static void write_cycle(const Out *out, const Report *report, const Deadlock *deadlock) {
  int count = deadlock->wait_count;
  int width = 0;
  for (int i = 0; i < count; i++)
    if (!is_folded(deadlock, i))
      width = out_wider(width, deadlock->waits[i].task.name);
  out_print(out, "\n  " BOLD "Cycle" PLAIN "\n");
  for (int i = 0; i < count; i++) {
    const Wait *wait = &deadlock->waits[i];
    const char *arrow = i == 0 ? ".->" : i == count - 1 ? "'--" : "|  ";
    if (!is_folded(deadlock, i))
      out_print(out, "    " RED "%s " PLAIN CYAN "%-*s" PLAIN "  %s\n", arrow, width,
                wait->task.name, phrase_wait(report, wait));
    else if (i == CYCLE_HEAD)
      out_print(out, "    " RED ":   " PLAIN FAINT "%d more tasks" PLAIN "\n",
                count - CYCLE_HEAD - CYCLE_TAIL);
  }
}

/* Breaks a long line after commas, but not inside a string. */
static void write_wrapped(const Out *out, const char *text) {
  int column = 0;
  out_print(out, "    ");
  while (*text) {
    Token last = token_at(text);
    while (last.kind != TOKEN_END && !token_is(last, ","))
      last = token_at(last.end);
    int length = (int)(last.end - text);
    if (column && column + out_width(text, (size_t)length) > WRAP_WIDTH) {
      out_print(out, "\n       ");
      column = 0;
    }
    out_print(out, "%.*s", length, text);
    column += out_width(text, (size_t)length);
    text = last.end;
  }
  out_print(out, "\n");
}

static void write_start(const Out *out, const Report *report, const Deadlock *deadlock) {
  out_print(out, "\n  " BOLD "Start" PLAIN " (%s)\n", phrase_start(deadlock));
  for (int i = 0; i < deadlock->piece_count; i++)
    write_wrapped(out, phrase_piece(report, &deadlock->pieces[i]));
}

void text_witness(const Out *out, const Report *report, const Deadlock *deadlock) {
  write_messages(out, report, deadlock);
  if (deadlock->wait_count > 1 && !deadlock->stuck)
    write_cycle(out, report, deadlock);
  if (deadlock->weight != WEIGHT_MAIN)
    write_start(out, report, deadlock);
  text_schedule(out, report, deadlock);
}
