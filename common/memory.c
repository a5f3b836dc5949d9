#include "common/memory.h"

#include <limits.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { SMALLEST_BLOCK = 4096, LARGEST_BLOCK = 1 << 20, ALIGNMENT = alignof(void *) };

typedef struct ArenaBlock {
  struct ArenaBlock *next;
} ArenaBlock;

static void *checked(void *block) {
  if (!block)
    fail("out of memory");
  return block;
}

void *memory_zeroed(size_t count, size_t size) {
  return checked(calloc(count ? count : 1, size ? size : 1));
}

void *memory_resize(void *block, size_t count, size_t size) {
  return checked(reallocarray(block, count ? count : 1, size ? size : 1));
}

void *vector_grow(void *items, int *capacity, long needed, size_t size) {
  if (needed > INT_MAX / 2)
    fail("out of memory");
  int grown = *capacity ? *capacity : 8;
  while (grown < needed)
    grown *= 2;
  *capacity = grown;
  return memory_resize(items, (size_t)grown, size);
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
    fail("out of memory");
  bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (bytes > arena->left || !arena->next) {
    size_t room = arena->size < LARGEST_BLOCK ? arena->size + SMALLEST_BLOCK : LARGEST_BLOCK;
    room = room < bytes ? bytes : room;
    ArenaBlock *block = memory_zeroed(1, sizeof *block + room);
    block->next = arena->blocks;
    *arena = (Arena){block, (char *)(block + 1), room, arena->size + room};
  }
  char *start = arena->next;
  arena->next += bytes;
  arena->left -= bytes;
  return start;
}

void *arena_copy(Arena *arena, const void *data, size_t size) {
  void *copy = arena_alloc(arena, 1, size);
  return size && data ? memcpy(copy, data, size) : copy;
}

char *arena_string(Arena *arena, const char *text, size_t length) {
  char *copy = arena_alloc(arena, 1, length + 1);
  return length ? memcpy(copy, text, length) : copy;
}

char *arena_format(Arena *arena, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = arena_alloc(arena, 1, size);
  va_start(arguments, format);
  vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

void arena_free(Arena *arena) {
  for (ArenaBlock *block = arena->blocks, *next = NULL; block; block = next) {
    next = block->next;
    free(block);
  }
  *arena = (Arena){0};
}
