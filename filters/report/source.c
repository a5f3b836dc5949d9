#include "filters/report/source.h"

#include <ctype.h>

#include "common/text.h"

Sources sources_read(Arena *arena, const Element *program) {
  Sources sources = {.items = ARENA_NEW(arena, Source, element_count(program, "source"))};
  ELEMENT_EACH (element, program) {
    if (!element_is(element, "source"))
      continue;
    Source *source = &sources.items[sources.count++];
    source->file = element_require(element, "file");
    source->lines = ARENA_NEW(arena, const char *, element_count(element, "line"));
    ELEMENT_EACH (line, element) {
      if (!element_is(line, "line"))
        element_refuse(line);
      char *text = text_unescape(arena, line->text ? line->text : "");
      if (strchr(text, '\n'))
        fail_at(line->position, "a <line> cannot hold a line break");
      source->lines[source->line_count++] = text;
    }
    names_add(&sources.files, arena, source->file, source);
  }
  return sources;
}

const Source *sources_find(const Sources *sources, Position position) {
  const Source *source = position.file ? names_find(&sources->files, position.file) : NULL;
  return source && position.line > 0 && position.line <= source->line_count ? source : NULL;
}

const char *sources_line(const Sources *sources, Position position) {
  const Source *source = sources_find(sources, position);
  return source ? source->lines[position.line - 1] : NULL;
}

const char *source_text(Arena *arena, const Source *source) {
  Text text = {0};
  for (int i = 0; i < source->line_count; i++)
    text_format(&text, "%s\n", source->lines[i]);
  const char *whole = arena_format(arena, "%s", text_string(&text));
  VECTOR_FREE(text);
  return whole;
}

const char *source_column(const char *line, int column) {
  for (; *line && column > 1; column--) {
    uint32_t code = 0;
    int length = text_character(line, &code);
    line += length ? length : 1;
  }
  return line;
}

int source_extent(const char *start) {
  int length = 0;
  while (isalnum((unsigned char)start[length]) || (start[length] && strchr("_.!", start[length])))
    length++;
  if (length == (int)strlen("await") && strncmp(start, "await", (size_t)length) == 0)
    return (int)strcspn(start, ";");
  return length;
}
