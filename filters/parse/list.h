/* Arrays that grow within an arena, so that a refused model leaves nothing to free. */
#ifndef PARSE_LIST_H
#define PARSE_LIST_H

#include "common/text.h"

/* A zeroed list is empty. Its capacity is the power of two at or above its count. */
#define LIST(Type)                                                                                 \
  struct {                                                                                         \
    __typeof__(Type) *items;                                                                       \
    int count;                                                                                     \
  }

static inline void *list_room(Arena *arena, void *items, int count, size_t size) {
  if (count & (count - 1))
    return items;
  void *grown = arena_alloc(arena, count ? 2 * (size_t)count : 1, size);
  return count ? memcpy(grown, items, (size_t)count * size) : grown;
}

/* The item is computed first, so it may itself push to the list. */
#define PUSH(arena, list, ...)                                                                     \
  do {                                                                                             \
    __typeof__(*(list).items) pushed = (__VA_ARGS__);                                              \
    (list).items = list_room(arena, (list).items, (list).count, sizeof pushed);                    \
    (list).items[(list).count++] = pushed;                                                         \
  } while (0)

typedef LIST(const char *) Strings;

/* Moves a text into the arena. */
static inline const char *text_keep(Arena *arena, Text *text) {
  const char *kept = arena_string(arena, text->items, (size_t)text->count);
  VECTOR_FREE(*text);
  return kept;
}

#endif
