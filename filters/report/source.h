/* The model's text, as <program> carries it. A document need not have any. */
#ifndef REPORT_SOURCE_H
#define REPORT_SOURCE_H

#include "common/element.h"
#include "common/names.h"

typedef struct {
  const char *file;
  const char **lines;
  int line_count;
} Source;

typedef struct {
  Source *items;
  int count;
  Names files;
} Sources;

Sources sources_read(Arena *arena, const Element *program);

/* The source that holds the position's line, and that line; NULL if the document lacks it. */
const Source *sources_find(const Sources *sources, Position position);
const char *sources_line(const Sources *sources, Position position);

/* The whole file, with a newline after each line. */
const char *source_text(Arena *arena, const Source *source);

/* Where a column starts in a line, and how many bytes the construct there takes. */
const char *source_column(const char *line, int column);
int source_extent(const char *start);

#endif
