/* Copies of what a streamed element holds, since it lives only until the next is read. */
#ifndef REPORT_KEEP_H
#define REPORT_KEEP_H

#include "common/element.h"
#include "common/text.h"

static inline const char *keep(Arena *arena, const char *text) {
  return text ? arena_string(arena, text, strlen(text)) : NULL;
}

static inline const char *keep_optional(Arena *arena, const Element *element, const char *name) {
  return keep(arena, element_find(element, name));
}

static inline const char *keep_required(Arena *arena, const Element *element, const char *name) {
  return keep(arena, element_require(element, name));
}

static inline Position keep_position(Arena *arena, const Element *element, const char *file) {
  Position position = element_source_position(element, file);
  position.file = keep(arena, position.file);
  return position;
}

#endif
