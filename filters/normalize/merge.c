#include "filters/normalize/merge.h"

enum { SHORT_LIST = 1024, MAX_HELD_BYTES = 24 << 20 };

static int compare_merged(const void *first, const void *second) {
  const Context *a = &(*(Merged *const *)first)->context;
  const Context *b = &(*(Merged *const *)second)->context;
  return a->task_count != b->task_count ? a->task_count - b->task_count : strcmp(a->id, b->id);
}

static int compare_indices(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

static const char *join_cycles(Merger *merger, Merged *merged) {
  if (merged->unguided)
    return NULL;
  int *indices = merged->cycles.items;
  qsort(indices, (size_t)merged->cycles.count, sizeof *indices, compare_indices);
  merger->text.count = 0;
  for (int i = 0; i < merged->cycles.count; i++) {
    if (i && indices[i] == indices[i - 1])
      continue;
    text_add(&merger->text, i ? " " : "");
    text_add(&merger->text, merger->cycles->items[indices[i]].id);
  }
  return text_string(&merger->text);
}

void merger_flush(Merger *merger) {
  if (merger->held.count)
    qsort(merger->held.items, (size_t)merger->held.count, sizeof(Merged *), compare_merged);
  for (int i = 0; i < merger->held.count; i++) {
    Merged *merged = merger->held.items[i];
    canonical_write(merger->writer, &merged->context, join_cycles(merger, merged));
    VECTOR_FREE(merged->cycles);
  }
  writer_flush(merger->writer);
  merger->written += merger->held.count;
  merger->ids = (Names){0};
  merger->cycle_count = 0;
  VECTOR_FREE(merger->held);
  VECTOR_FREE(merger->text);
  arena_free(&merger->arena);
}

static Merged *hold(Merger *merger, const Context *context, const char *id) {
  Arena *arena = &merger->arena;
  Location *locations =
      arena_copy(arena, context->locations, (size_t)context->location_count * sizeof *locations);
  for (Location *location = locations; location < locations + context->location_count; location++)
    location->tasks =
        arena_copy(arena, location->tasks, (size_t)location->task_count * sizeof(Code *));
  Merged *merged = ARENA_NEW(arena, Merged, 1);
  merged->context = (Context){arena_string(arena, id, strlen(id)), locations,
                              context->location_count, .task_count = context->task_count};
  names_add(&merger->ids, arena, merged->context.id, merged);
  VECTOR_PUSH(merger->held, merged);
  return merged;
}

static bool must_flush(const Merger *merger, const Context *next) {
  return (merger->held.count >= SHORT_LIST && next->task_count > merger->last_size) ||
         merger->arena.size + merger->cycle_count * sizeof(int) > MAX_HELD_BYTES;
}

void merger_add(Merger *merger, const Element *element) {
  Arena scratch = {0};
  Context context = context_read(&scratch, merger->program, merger->cycles, element);
  if (must_flush(merger, &context))
    merger_flush(merger);
  merger->last_size = context.task_count;
  merger->read++;

  canonical_sort(&context);
  const char *id = canonical_id(&merger->text, &context);
  Merged *merged = names_find(&merger->ids, id);
  if (!merged)
    merged = hold(merger, &context, id);
  merged->unguided |= !context.cycle_count;
  for (int i = 0; i < context.cycle_count; i++)
    VECTOR_PUSH(merged->cycles, context.cycles[i]->index);
  merger->cycle_count += (size_t)context.cycle_count;
  arena_free(&scratch);
}
