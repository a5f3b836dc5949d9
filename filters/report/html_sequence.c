/* The schedule as a sequence diagram in SVG: a lane for each cog, and a row for the start of each
   step, for each event, and at the end for each wait. A row is a link to its source line. */
#include "filters/report/html.h"

enum {
  ROW = 24,
  LANE_GAP = 120,
  MARGIN = 12,
  BAR = 5,
  HEAD = 36,
  LABEL_WIDTH = 56,
  NAME_WIDTH = 28
};
enum { NO_LANE = -1 };

typedef struct {
  const char *cog;
  int index;
  int born;    /* the row that makes it */
  int x, room; /* where it stands, and what its labels need to its right */
} Lane;

typedef struct {
  const char *class;
  int step; /* from 1, on the first row of a step */
  int lane, to;
  const char *label, *sentence;
  Position position;
  int bar_rows;  /* for how long the lane is busy or blocked from here on; ABSENT to the end */
  bool for_ever; /* a get of the cycle */
} Row;

/* Where a task's last step ended. */
typedef struct {
  int row;
  bool blocked;
} Pause;

typedef struct {
  const Report *report;
  Names lanes_by_cog, pauses;
  VECTOR(Lane *) lanes;
  VECTOR(Row) rows;
  int first_wait; /* the row */
  int gutter, width;
} Diagram;

static int lane_of(Diagram *diagram, const char *cog, int born) {
  Lane *lane = names_find(&diagram->lanes_by_cog, cog);
  if (!lane) {
    lane = ARENA_NEW(diagram->report->arena, Lane, 1);
    *lane = (Lane){.cog = cog, .index = diagram->lanes.count, .born = born};
    names_add(&diagram->lanes_by_cog, diagram->report->arena, cog, lane);
    VECTOR_PUSH(diagram->lanes, lane);
  }
  return lane->index;
}

static void add_row(Diagram *diagram, Row row, const char *actor, const char *words) {
  Arena *arena = diagram->report->arena;
  row.sentence = arena_format(arena, "%s %s", actor, words);
  row.label = out_clip(arena, row.label ? row.label : row.sentence, LABEL_WIDTH);
  VECTOR_PUSH(diagram->rows, row);
}

static void add_event(Diagram *diagram, const Step *step, const Event *event, int lane) {
  const Report *report = diagram->report;
  const char *words = phrase_event(report, event);
  int born = event->kind == EVENT_CREATE ? diagram->rows.count : 0;
  Row row = {.class = phrase_word(report, EVENT_WORDS, event->kind),
             .lane = lane,
             .to = event->cog ? lane_of(diagram, event->cog, born) : NO_LANE,
             .label =
                 event->kind == EVENT_SEND ? event->subject : phrase_event_briefly(report, event),
             .position = event->position,
             .bar_rows = event->kind == EVENT_GET ? ABSENT : 0};
  add_row(diagram, row, step->task.name, words);
}

static void add_step(Diagram *diagram, const Step *step, int number) {
  Arena *arena = diagram->report->arena;
  if (!step->task.name) {
    add_row(diagram, (Row){.class = "tick", .step = number, .to = NO_LANE}, phrase_actor(step),
            phrase_event(diagram->report, step->events));
    return;
  }
  Row row = {"step",
             number,
             lane_of(diagram, step->task.cog, 0),
             NO_LANE,
             .position = step->task.code->position,
             .bar_rows = step->event_count};
  Pause *pause = names_find(&diagram->pauses, step->task.name);
  if (pause) {
    Row *end = &diagram->rows.items[pause->row];
    row.position = end->position;
    if (pause->blocked)
      end->bar_rows = diagram->rows.count - pause->row;
  } else {
    pause = ARENA_NEW(arena, Pause, 1);
    names_add(&diagram->pauses, arena, step->task.name, pause);
  }
  add_row(diagram, row, step->task.name, step->resumes ? "resumes" : "starts");
  for (int i = 0; i < step->event_count; i++)
    add_event(diagram, step, &step->events[i], row.lane);
  *pause = (Pause){diagram->rows.count - 1, step_end(step)->kind == EVENT_GET};
}

static void add_wait(Diagram *diagram, const Deadlock *deadlock, int index) {
  const Wait *wait = &deadlock->waits[index];
  const Wait *next = &deadlock->waits[(index + 1) % deadlock->wait_count];
  bool arrow = wait->site && wait->target;
  const Pause *pause = names_find(&diagram->pauses, wait->task.name);
  if (pause)
    diagram->rows.items[pause->row].for_ever = true;
  Row row = {.class = wait->site ? "waits" : "waits cog",
             .lane = lane_of(diagram, wait->task.cog, 0),
             .position = wait->position};
  row.to = arrow ? lane_of(diagram, next->task.cog, 0) : NO_LANE;
  if (arrow)
    row.label = arena_format(diagram->report->arena, "waits for %s", wait->target);
  else if (wait->kind == WAIT_COG)
    row.label = arena_format(diagram->report->arena, "%s %s", wait->task.name, phrase_state(wait));
  add_row(diagram, row, wait->task.name, phrase_wait(diagram->report, wait));
}

static int lane_x(const Diagram *diagram, int lane) {
  return diagram->lanes.items[lane]->x;
}

static int row_y(int row) {
  return row * ROW + ROW / 2 + BAR;
}

/* A label starts at the left end of its arrow, so that none runs into the gutter. */
static int label_lane(const Row *row) {
  return row->to != NO_LANE && row->to < row->lane ? row->to : row->lane;
}

static int label_offset(const Row *row) {
  return row->to == row->lane ? 7 * BAR : 4 * BAR;
}

static const char *lane_name(const Diagram *diagram, int lane) {
  return out_clip(diagram->report->arena, diagram->lanes.items[lane]->cog, NAME_WIDTH);
}

static int larger(int a, int b) {
  return a > b ? a : b;
}

/* Lanes stand so far apart that no label crosses the next. */
static void place_lanes(Diagram *diagram) {
  for (int i = 0; i < diagram->rows.count; i++) {
    const Row *row = &diagram->rows.items[i];
    Lane *lane = diagram->lanes.items[label_lane(row)];
    lane->room =
        larger(lane->room, label_offset(row) + out_width_of(row->label) * CHARACTER_WIDTH + BAR);
  }
  int labels_end = diagram->gutter + 2 * MARGIN;
  int names_end = 0;
  for (int i = 0; i < diagram->lanes.count; i++) {
    Lane *lane = diagram->lanes.items[i];
    int half_name = out_width_of(lane_name(diagram, i)) * CHARACTER_WIDTH / 2 + MARGIN;
    lane->x = larger(labels_end, names_end + half_name);
    names_end = lane->x + half_name;
    labels_end = lane->x + larger(lane->room, LANE_GAP);
  }
  diagram->width = larger(labels_end, names_end);
}

static void lay_out(Diagram *diagram, const Deadlock *deadlock) {
  for (int i = 0; i < deadlock->piece_count; i++)
    if (deadlock->pieces[i].class)
      lane_of(diagram, deadlock->pieces[i].cog, 0);
  for (int i = 0; i < deadlock->step_count; i++)
    add_step(diagram, &deadlock->steps[i], i + 1);
  diagram->first_wait = diagram->rows.count;
  for (int i = 0; i < deadlock->wait_count; i++)
    add_wait(diagram, deadlock, i);
  diagram->gutter = MARGIN + CHARACTER_WIDTH * snprintf(NULL, 0, "%d", deadlock->step_count);
  place_lanes(diagram);
}

static void write_heads(const Out *out, const Diagram *diagram) {
  out_print(out, "<svg class=\"heads\" width=\"%d\" height=\"%d\">\n", diagram->width, HEAD);
  for (int i = 0; i < diagram->lanes.count; i++) {
    const char *cog = diagram->lanes.items[i]->cog;
    out_print(out, "<text x=\"%d\" y=\"%d\"><title>cog %s</title>%s</text>\n", lane_x(diagram, i),
              HEAD / 2 + BAR, cog, lane_name(diagram, i));
  }
  out_print(out, "</svg>\n");
}

/* A step's bar reaches to its end, and that of a get to the next step of its task, if any. */
static void write_bar(const Out *out, const Diagram *diagram, int index) {
  const Row *row = &diagram->rows.items[index];
  int rows = row->bar_rows == ABSENT ? diagram->rows.count - index : row->bar_rows;
  const char *class = row->step ? "running" : row->for_ever ? "blocked for-ever" : "blocked";
  int lead = row->step ? BAR : -BAR;
  out_print(out, "<rect class=\"%s\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"2\"/>\n",
            class, lane_x(diagram, row->lane) - BAR, row_y(index) - lead, 2 * BAR,
            rows * ROW + 2 * lead);
}

static void write_arrow(const Out *out, const Diagram *diagram, const Row *row, int y) {
  int from = lane_x(diagram, row->lane);
  int to = lane_x(diagram, row->to);
  int side = to >= from ? BAR + 1 : -BAR - 1;
  if (from == to)
    out_print(out, "<path d=\"M%d %dh20v10h-18\"/>", from + side, y - 5);
  else
    out_print(out, "<path d=\"M%d %dH%d\"/>", from + side, y + 7, to - side);
}

static void write_row(const Out *out, const Diagram *diagram, int index) {
  const Row *row = &diagram->rows.items[index];
  const char *place = phrase_place(diagram->report, row->position);
  int y = row_y(index);
  html_open_link(out, diagram->report, row->class, row->position);
  out_print(out, "><title>%s%s%s</title><rect y=\"%d\" width=\"100%%\" height=\"%d\"/>",
            row->sentence, *place ? ", " : "", place, y - ROW / 2, ROW);
  if (row->step)
    out_print(out, "<text class=\"number\" x=\"%d\" y=\"%d\">%d</text>", diagram->gutter, y + 4,
              row->step);
  if (row->to != NO_LANE)
    write_arrow(out, diagram, row, y);
  out_print(out, "<text class=\"label\" x=\"%d\" y=\"%d\">%s</text></a>\n",
            lane_x(diagram, label_lane(row)) + label_offset(row),
            y + (row->to == NO_LANE || row->to == row->lane ? 4 : 1), row->label);
}

void html_sequence(const Out *out, const Report *report, const Deadlock *deadlock) {
  Diagram diagram = {.report = report};
  VECTOR_RESERVE(diagram.rows, deadlock->step_count);
  lay_out(&diagram, deadlock);
  int height = row_y(diagram.rows.count) - BAR;
  int end = row_y(diagram.first_wait) - ROW / 2;
  out_print(out, "<div class=\"sequence\">\n");
  write_heads(out, &diagram);
  out_print(out,
            "<svg class=\"rows\" role=\"group\" aria-label=\"Sequence diagram\" width=\"%d\" "
            "height=\"%d\">\n<rect class=\"end\" y=\"%d\" width=\"100%%\" height=\"%d\"/>\n",
            diagram.width, height, end, height - end);
  for (int i = 0; i < diagram.lanes.count; i++) {
    int born = diagram.lanes.items[i]->born;
    out_print(out, "<path class=\"lane\" d=\"M%d %dV%d\"/>\n", lane_x(&diagram, i),
              born ? row_y(born) : 0, height);
  }
  for (int i = 0; i < diagram.rows.count; i++)
    if (diagram.rows.items[i].bar_rows)
      write_bar(out, &diagram, i);
  for (int i = 0; i < diagram.rows.count; i++)
    write_row(out, &diagram, i);
  out_print(out, "</svg></div>\n");
  VECTOR_FREE(diagram.lanes);
  VECTOR_FREE(diagram.rows);
}
