/* A schedule for the terminal: a row for each event, beside its source line. A long one keeps its
   first and last steps, and between them the latest that bear on the tasks of the cycle. */
#include "filters/report/text.h"

enum { WHOLE_STEPS = 24, HEAD_STEPS = 4, TAIL_STEPS = 6, PICKED_STEPS = 6 };
enum { WHOLE_EVENTS = 9, HEAD_EVENTS = 4, TAIL_EVENTS = 3, CODE_WIDTH = 48, ACTION_WIDTH = 48 };

typedef struct {
  const Out *out;
  const Report *report;
  int number, task, action, place; /* the widths of the columns */
} Table;

static bool bears_on(const Names *waiting, const Step *step) {
  for (int i = 0; i < step->event_count; i++)
    if (step->events[i].kind == EVENT_SEND && names_find(waiting, step->events[i].subject))
      return true;
  return step->task.name && names_find(waiting, step->task.name);
}

static bool *choose_steps(Arena *arena, const Deadlock *deadlock) {
  int count = deadlock->step_count;
  bool *shown = ARENA_NEW(arena, bool, count);
  Names waiting = {0};
  for (int i = 0; i < deadlock->wait_count; i++)
    names_add(&waiting, arena, deadlock->waits[i].task.name, shown);
  for (int i = count - 1, picked = 0; i >= 0; i--) {
    shown[i] = count <= WHOLE_STEPS || i < HEAD_STEPS || i >= count - TAIL_STEPS;
    if (!shown[i] && picked < PICKED_STEPS && bears_on(&waiting, &deadlock->steps[i])) {
      shown[i] = true;
      picked++;
    }
  }
  /* A fold of one step would save nothing. */
  for (int i = 1; i + 1 < count; i++)
    shown[i] |= shown[i - 1] && shown[i + 1];
  return shown;
}

static bool is_folded(const Step *step, int event) {
  return step->event_count > WHOLE_EVENTS && event >= HEAD_EVENTS &&
         event < step->event_count - TAIL_EVENTS;
}

static const char *action(const Report *report, const Event *event) {
  return out_clip(report->arena, phrase_event_briefly(report, event), ACTION_WIDTH);
}

/* In a model of one file, the number alone. */
static const char *place(const Report *report, const Event *event) {
  const char *words = phrase_place(report, event->position);
  return strchr(words, ':') || !*words ? words : words + strlen("line ");
}

static void measure(Table *table, const Step *step) {
  table->task = out_wider(table->task, phrase_actor(step));
  for (int i = 0; i < step->event_count; i++) {
    if (is_folded(step, i))
      continue;
    table->action = out_wider(table->action, action(table->report, &step->events[i]));
    table->place = out_wider(table->place, place(table->report, &step->events[i]));
  }
}

/* Of a line that is too long, the part from the statement at `column` on. */
static const char *code_of(const Report *report, const char *line, int column) {
  const char *start = line + strspn(line, " \t");
  const char *statement = source_column(line, column);
  while (statement > start && !strchr(";{}", statement[-1]))
    statement--;
  if (out_width_of(start) > CODE_WIDTH && statement > start)
    start = arena_format(report->arena, "... %s", statement + strspn(statement, " \t"));
  return out_clip(report->arena, start, CODE_WIDTH);
}

static void write_event(const Table *table, const Event *event) {
  const Out *out = table->out;
  const Report *report = table->report;
  const char *line = sources_line(&report->sources, event->position);
  int width = event->position.line ? table->action : 0;
  if (event->kind == EVENT_GET)
    out_print(out, YELLOW "%-*s" PLAIN, width, action(report, event));
  else
    out_print(out, "%-*s", width, action(report, event));
  if (event->position.line)
    out_print(out, "  " FAINT "%*s%s" PLAIN, table->place, place(report, event), line ? " | " : "");
  if (line)
    out_print(out, "%s", code_of(report, line, event->position.column));
  out_print(out, "\n");
}

static void write_step(const Table *table, const Step *step, int number) {
  const Out *out = table->out;
  int indent = table->number + table->task + 4;
  out_print(out, "%*d  " CYAN "%-*s" PLAIN "  ", table->number, number, table->task,
            phrase_actor(step));
  for (int i = 0; i < step->event_count; i++) {
    if (!is_folded(step, i)) {
      out_print(out, "%*s", i ? indent : 0, "");
      write_event(table, &step->events[i]);
    } else if (i == HEAD_EVENTS) {
      out_print(out, "%*s" FAINT "... %d more" PLAIN "\n", indent, "",
                step->event_count - HEAD_EVENTS - TAIL_EVENTS);
    }
  }
}

void text_schedule(const Out *out, const Report *report, const Deadlock *deadlock) {
  int count = deadlock->step_count;
  const bool *shown = choose_steps(report->arena, deadlock);
  Table table = {out, report, .number = 4 + snprintf(NULL, 0, "%d", count)};
  bool whole = true;
  for (int i = 0; i < count; i++) {
    if (shown[i])
      measure(&table, &deadlock->steps[i]);
    whole &= shown[i] && !is_folded(&deadlock->steps[i], HEAD_EVENTS);
  }
  out_print(out, "\n  " BOLD "Schedule" PLAIN " (%s%s)\n", phrase_count(report, count, "step"),
            whole ? "" : ", shortened; --format=html and --format=json hold it all");
  for (int i = 0, hidden = 0; i < count; i++) {
    if (!shown[i]) {
      hidden++;
      continue;
    }
    if (hidden)
      out_print(out, FAINT "%*s  %d more steps" PLAIN "\n", table.number, "...", hidden);
    hidden = 0;
    write_step(&table, &deadlock->steps[i], i + 1);
  }
}
