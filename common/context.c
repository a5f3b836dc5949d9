#include "common/context.h"

enum { MAX_TASKS = 10000 };

static Location read_location(Arena *arena, const Program *program, const Element *element) {
  if (!element_is(element, "location"))
    element_refuse(element);
  Location location = {program_class(program, element, "class"),
                       ARENA_NEW(arena, const Code *, element_count(element, "task")), 0};
  ELEMENT_EACH (task, element) {
    if (!element_is(task, "task"))
      element_refuse(task);
    const Code *method = program_method(program, task, "method");
    if (method->class != location.class)
      fail_at(task->position, "'%s' is not a method of class '%s'", method->id, location.class->id);
    location.tasks[location.task_count++] = method;
  }
  return location;
}

Context context_read(Arena *arena, const Program *program, const Cycles *cycles,
                     const Element *element) {
  if (!element_is(element, "context"))
    element_refuse(element);
  const char *id = element_find(element, "id");
  Context context = {.id = id ? arena_string(arena, id, strlen(id)) : NULL,
                     .locations = ARENA_NEW(arena, Location, element_count(element, "location"))};
  ELEMENT_EACH (child, element) {
    context.locations[context.location_count] = read_location(arena, program, child);
    context.task_count += context.locations[context.location_count++].task_count;
  }
  if (!context.task_count || context.task_count > MAX_TASKS || context.location_count > MAX_TASKS)
    fail_at(element->position, "a context needs from 1 to %d tasks", MAX_TASKS);

  Words ids = text_words(arena, element_find(element, "cycles"));
  context.cycles = ARENA_NEW(arena, const Cycle *, ids.count);
  for (int i = 0; i < ids.count; i++)
    context.cycles[context.cycle_count++] = cycles_require(cycles, element, ids.items[i]);
  return context;
}
