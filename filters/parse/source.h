/* Source files, however they were saved, as UTF-8 with line feeds. */
#ifndef PARSE_SOURCE_H
#define PARSE_SOURCE_H

#include "filters/parse/list.h"

typedef struct {
  const char *name;
  const char *text;
  Strings lines; /* each ends at a line feed or at the end of the text */
  int index;     /* in the order of reading */
  bool library;
} Source;

typedef LIST(Source *) Sources;

/* A stretch of one line, in characters. */
typedef struct {
  const Source *source;
  int line;
  int column;
  int length;
} Span;

/* Decodes UTF-8, UTF-16 and UTF-32, and reads any byte that fits none as Windows-1252. */
Source *source_decode(Arena *arena, const char *name, const void *bytes, size_t size);

/* Reads files, the .abs files under folders, and "-"; with no path, standard input. A file that is
   named twice is read once. */
Sources source_read_all(Arena *arena, Words paths);

#endif
