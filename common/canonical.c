#include "common/canonical.h"

int canonical_compare_methods(const Code *a, const Code *b) {
  return a->class == b->class ? strcmp(a->name, b->name) : strcmp(a->class->id, b->class->id);
}

static int compare_tasks(const void *a, const void *b) {
  return canonical_compare_methods(*(const Code *const *)a, *(const Code *const *)b);
}

static int compare_locations(const void *first, const void *second) {
  const Location *a = first;
  const Location *b = second;
  if (a->class != b->class)
    return strcmp(a->class->id, b->class->id);
  for (int i = 0; i < a->task_count && i < b->task_count; i++)
    if (a->tasks[i] != b->tasks[i])
      return canonical_compare_methods(a->tasks[i], b->tasks[i]);
  return b->task_count - a->task_count;
}

void canonical_sort(Context *context) {
  for (int i = 0; i < context->location_count; i++) {
    Location *location = &context->locations[i];
    qsort(location->tasks, (size_t)location->task_count, sizeof *location->tasks, compare_tasks);
  }
  qsort(context->locations, (size_t)context->location_count, sizeof(Location), compare_locations);
}

const char *canonical_id(Text *id, const Context *context) {
  id->count = 0;
  for (int i = 0; i < context->location_count; i++) {
    const Location *location = &context->locations[i];
    if (i)
      VECTOR_PUSH(*id, '+');
    text_add(id, location->class->id);
    VECTOR_PUSH(*id, '(');
    for (int k = 0; k < location->task_count; k++) {
      if (k)
        VECTOR_PUSH(*id, ',');
      text_add(id, location->tasks[k]->name);
    }
    VECTOR_PUSH(*id, ')');
  }
  return text_string(id);
}

void canonical_write(Writer *writer, const Context *context, const char *cycles) {
  writer_begin(writer, "context");
  writer_attribute(writer, "id", context->id);
  writer_attribute(writer, "cycles", cycles);
  for (int i = 0; i < context->location_count; i++) {
    const Location *location = &context->locations[i];
    writer_begin(writer, "location");
    writer_attribute(writer, "class", location->class->id);
    for (int k = 0; k < location->task_count; k++) {
      writer_begin(writer, "task");
      writer_attribute(writer, "method", location->tasks[k]->id);
      writer_end(writer);
    }
    writer_end(writer);
  }
  writer_end(writer);
}
