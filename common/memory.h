/* Allocation that never returns NULL: arenas, freed at once, and arrays that grow. */
#ifndef COMMON_MEMORY_H
#define COMMON_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

#include "common/fail.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* calloc and realloc, which fail with "out of memory". */
void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* A zeroed Arena is empty and ready. */
typedef struct {
  struct ArenaBlock *blocks;
  char *next;
  size_t left;
  size_t size; /* bytes held */
} Arena;

/* Zeroed memory that lives until arena_free. */
void *arena_alloc(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *data, size_t size) __attribute__((returns_nonnull));
char *arena_string(Arena *arena, const char *text, size_t length) __attribute__((returns_nonnull));
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
void arena_free(Arena *arena);

#define ARENA_NEW(arena, Type, count) ((Type *)arena_alloc(arena, count, sizeof(Type)))

/* An array on the heap that grows. A zeroed one is empty. A push may move the items, so its
   argument must not itself push to the same vector. */
#define VECTOR(Type)                                                                               \
  struct {                                                                                         \
    __typeof__(Type) *items;                                                                       \
    int count;                                                                                     \
    int capacity;                                                                                  \
  }

void *vector_grow(void *items, int *capacity, long needed, size_t size)
    __attribute__((returns_nonnull));

#define VECTOR_RESERVE(vector, needed)                                                             \
  ((vector).items && (long)(needed) <= (vector).capacity                                           \
       ? (void)0                                                                                   \
       : (void)((vector).items = vector_grow((vector).items, &(vector).capacity, (long)(needed),   \
                                             sizeof *(vector).items)))
#define VECTOR_PUSH(vector, ...)                                                                   \
  (VECTOR_RESERVE(vector, (vector).count + 1L), (vector).items[(vector).count] = (__VA_ARGS__),    \
   (void)(vector).count++)
/* Sets the count; new items are not initialised. */
#define VECTOR_RESIZE(vector, size) (VECTOR_RESERVE(vector, size), (void)((vector).count = (size)))
#define VECTOR_FREE(vector)                                                                        \
  (free((vector).items), (vector).items = NULL, (void)((vector).count = (vector).capacity = 0))
/* A copy of the items in an arena. */
#define VECTOR_KEEP(arena, vector)                                                                 \
  arena_copy(arena, (vector).items, (size_t)(vector).count * sizeof *(vector).items)

typedef VECTOR(int) IntVector;

#endif
