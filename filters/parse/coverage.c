/* The usual algorithm on a matrix of patterns: split on the constructors of the first column. */
#include "filters/parse/coverage.h"

enum { EFFORT_PER_PATTERN = 400, MAX_DEPTH = 200 };

/* What is left of one pattern. A NULL shape matches all. */
typedef struct Row {
  const Shape *shape;
  const struct Row *rest;
} Row;
typedef LIST(const Row *) Rows;

typedef struct {
  Arena *arena;
  long effort;
} Search;

static const Row *prepend(Search *search, const Shape *shape, const Row *rest) {
  search->effort--;
  return arena_copy(search->arena, &(Row){shape, rest}, sizeof(Row));
}

/* The rows that match `constructor`, with its parts in place of their first column. NULL stands for
   a value that only a wildcard matches. */
static Rows specialise(Search *search, Rows rows, const Decl *constructor) {
  Rows result = {0};
  for (int i = 0; i < rows.count && search->effort-- > 0; i++) {
    const Shape *first = rows.items[i]->shape;
    const Shape *parts = first && first->constructor ? first->parts : NULL;
    if (first && (first->test || (first->constructor && first->constructor != constructor)))
      continue;
    const Row *row = rows.items[i]->rest;
    for (int k = constructor ? constructor->parameters.count : 0; k-- > 0;)
      row = prepend(search, parts ? &parts[k] : NULL, row);
    PUSH(search->arena, result, row);
  }
  return result;
}

static bool covers(Search *search, Rows rows, int depth) {
  if (!rows.count || search->effort <= 0 || depth > MAX_DEPTH)
    return false;
  if (!rows.items[0])
    return true;
  const Decl *data = NULL;
  for (int i = 0; !data && i < rows.count; i++)
    if (rows.items[i]->shape && rows.items[i]->shape->constructor)
      data = rows.items[i]->shape->constructor->data;
  if (!data)
    return covers(search, specialise(search, rows, NULL), depth + 1);
  for (int i = 0; i < data->constructors.count; i++)
    if (!covers(search, specialise(search, rows, data->constructors.items[i]), depth + 1))
      return false;
  return true;
}

bool shapes_cover(Arena *arena, const Shape *shapes, int count) {
  Search search = {arena, (long)EFFORT_PER_PATTERN * count};
  Rows rows = {0};
  for (int i = 0; i < count; i++)
    PUSH(arena, rows, prepend(&search, &shapes[i], NULL));
  return covers(&search, rows, 0);
}
