/* The wait-for graph as SVG. It is one ring, drawn clockwise in two columns: the first task at the
   top left, then down the right and up the left. */
#include "filters/report/html.h"

enum { MARGIN = 2, PADDING = 14, BOX_HEIGHT = 46, ROW_GAP = 40, COLUMN_GAP = 84, NAME_WIDTH = 36 };
enum { TWIN_OFFSET = 9, LOOP_REACH = 36, LABEL_GAP = 7, TIP = 2 };

typedef struct {
  const Out *out;
  const Report *report;
  const Deadlock *deadlock;
  int box_width, rows;
} Graph;

typedef struct {
  int x, y;
} Point;

static const char *name_of(const Graph *graph, const Wait *wait) {
  return out_clip(graph->report->arena, wait->task.name, NAME_WIDTH);
}

static const char *caption_of(const Graph *graph, const Wait *wait) {
  const char *place = wait->site ? phrase_place(graph->report, wait->position) : "";
  const char *caption =
      arena_format(graph->report->arena, "%s%s%s", phrase_state(wait), *place ? ", " : "", place);
  return out_clip(graph->report->arena, caption, NAME_WIDTH);
}

/* The top left corner. With an odd count the bottom left place stays empty. */
static Point corner(const Graph *graph, int index) {
  bool right = index >= 1 && index <= graph->rows;
  int row = !index ? 0 : right ? index - 1 : graph->deadlock->wait_count - index;
  return (Point){MARGIN + (right ? graph->box_width + COLUMN_GAP : 0),
                 MARGIN + row * (BOX_HEIGHT + ROW_GAP)};
}

static void write_box(const Graph *graph, int index) {
  const Wait *wait = &graph->deadlock->waits[index];
  Point at = corner(graph, index);
  int middle = at.x + graph->box_width / 2;
  html_open_link(graph->out, graph->report, wait->site ? "task waits" : "task", wait->position);
  out_print(graph->out,
            " data-wait=\"%d\"><title>%s %s</title>"
            "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"8\"/>"
            "<text class=\"name\" x=\"%d\" y=\"%d\">%s</text>"
            "<text class=\"faint\" x=\"%d\" y=\"%d\">%s</text></a>\n",
            index, wait->task.name, phrase_wait(graph->report, wait), at.x, at.y, graph->box_width,
            BOX_HEIGHT, middle, at.y + 19, name_of(graph, wait), middle, at.y + 36,
            caption_of(graph, wait));
}

/* Returns where its label goes. */
static Point trace_edge(const Graph *graph, Point from, Point to) {
  const Out *out = graph->out;
  int width = graph->box_width;
  int middle = from.x + width / 2;
  int level = from.y + BOX_HEIGHT / 2;
  if (from.x == to.x && from.y == to.y) {
    out_print(out, "M%d %dh%dv%dh%d", from.x + width, level - TWIN_OFFSET, LOOP_REACH,
              2 * TWIN_OFFSET, TIP - LOOP_REACH);
    return (Point){from.x + width + LOOP_REACH + 3 * LABEL_GAP, level + 4};
  }
  if (from.x == to.x) {
    bool down = to.y > from.y;
    out_print(out, "M%d %dv%d", middle, down ? from.y + BOX_HEIGHT : from.y,
              down ? ROW_GAP - TIP : TIP - ROW_GAP);
    return (Point){middle + 4 * LABEL_GAP, (from.y + to.y + BOX_HEIGHT) / 2 + 4};
  }
  bool rightward = to.x > from.x;
  if (graph->rows == 1)
    level += rightward ? -TWIN_OFFSET : TWIN_OFFSET;
  out_print(out, "M%d %d", rightward ? from.x + width : from.x, level);
  if (from.y == to.y)
    out_print(out, "h%d", rightward ? COLUMN_GAP - TIP : TIP - COLUMN_GAP);
  else
    out_print(out, "H%dV%d", to.x + width / 2, to.y + BOX_HEIGHT + TIP);
  return (Point){MARGIN + width + COLUMN_GAP / 2, level + (rightward ? -LABEL_GAP : 2 * LABEL_GAP)};
}

static void write_edge(const Graph *graph, int index) {
  const Wait *wait = &graph->deadlock->waits[index];
  out_print(graph->out, "<path class=\"%s\" d=\"", wait->site ? "wait" : "wait cog");
  Point label = trace_edge(graph, corner(graph, index),
                           corner(graph, (index + 1) % graph->deadlock->wait_count));
  out_print(graph->out, "\"/><text class=\"faint\" x=\"%d\" y=\"%d\">%s</text>\n", label.x, label.y,
            phrase_word(graph->report, WAIT_WORDS, wait->kind));
}

void html_graph(const Out *out, const Report *report, const Deadlock *deadlock) {
  Graph graph = {out, report, deadlock, .rows = (deadlock->wait_count + 1) / 2};
  int columns = 0;
  for (const Wait *wait = deadlock->waits; wait < deadlock->waits + deadlock->wait_count; wait++)
    columns = out_wider(out_wider(columns, name_of(&graph, wait)), caption_of(&graph, wait));
  graph.box_width = columns * CHARACTER_WIDTH + 2 * PADDING;
  out_print(out,
            "<div class=\"graph\"><svg role=\"group\" aria-label=\"Wait-for graph\" width=\"%d\" "
            "height=\"%d\">\n",
            2 * MARGIN + COLUMN_GAP + graph.box_width * (deadlock->wait_count > 1 ? 2 : 1),
            2 * MARGIN + graph.rows * (BOX_HEIGHT + ROW_GAP) - ROW_GAP + LABEL_GAP);
  for (int i = 0; i < deadlock->wait_count; i++) {
    write_box(&graph, i);
    if (!deadlock->stuck)
      write_edge(&graph, i);
  }
  out_print(out, "</svg></div>\n");
}
