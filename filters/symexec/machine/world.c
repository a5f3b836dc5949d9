#include "filters/symexec/machine/world.h"

#include "filters/symexec/machine/reach.h"

#define EACH_ARRAY(DO)                                                                             \
  DO(objects);                                                                                     \
  DO(tasks);                                                                                       \
  DO(pending);                                                                                     \
  DO(slots);                                                                                       \
  DO(symbols);                                                                                     \
  DO(path);                                                                                        \
  DO(setup);                                                                                       \
  DO(origins);                                                                                     \
  DO(steps);                                                                                       \
  DO(inputs)

void world_clear(World *world, bool recorded) {
#define CLEAR(array) world->array.count = 0
  EACH_ARRAY(CLEAR);
  world->clock = VALUE_ZERO;
  world->fresh_objects = 0;
  world->recorded = recorded;
}

static void copy_items(void *to, const void *from, int count, size_t size) {
  if (count)
    memcpy(to, from, (size_t)count * size);
}

void world_copy(World *to, const World *from) {
#define COPY(array)                                                                                \
  VECTOR_RESIZE(to->array, from->array.count);                                                     \
  copy_items(to->array.items, from->array.items, from->array.count, sizeof *to->array.items)
  EACH_ARRAY(COPY);
  to->clock = from->clock;
  to->fresh_objects = from->fresh_objects;
  to->recorded = from->recorded;
}

void world_free(World *world) {
#define FREE(array) VECTOR_FREE(world->array)
  EACH_ARRAY(FREE);
}

int world_add_slots(World *world, int count) {
  int first = world->slots.count;
  VECTOR_RESIZE(world->slots, first + count);
  memset(&world->slots.items[first], 0, (size_t)count * sizeof(Value));
  return first;
}

int world_add_object(World *world, const Class *class, int cog) {
  int index = world->objects.count, count = OBJECT_FIELDS + (class ? class->field_count : 0);
  Object object = {.class = class,
                   .first = world_add_slots(world, count),
                   .count = count,
                   .cog = cog == NO_INDEX ? index : cog,
                   .holder = NO_INDEX,
                   .scheduler = NO_INDEX};
  VECTOR_PUSH(world->objects, object);
  Value *values = object_values(world, index);
  values[OBJECT_COG] = cog == NO_INDEX ? VALUE_NONE : value_object(cog);
  for (int i = OBJECT_FIELDS; i < count; i++)
    values[i] = VALUE_NULL;
  return index;
}

int world_add_task(World *world, const Routine *routine, int object) {
  int index = world->tasks.count, count = TASK_FRAMES + routine->size;
  Task task = {.object = object,
               .first = world_add_slots(world, count),
               .count = count,
               .top = TASK_FRAMES,
               .method = routine->code};
  VECTOR_PUSH(world->tasks, task);
  VECTOR_PUSH(world->pending, index);
  Value *frame = task_frame(world, index);
  frame[SLOT_PC] = value_small(routine->entry);
  frame[SLOT_THIS] = value_object(object);
  return index;
}

int world_add_future(World *world, Status status, Value result) {
  Task future = {.status = status, .first = world->slots.count, .count = 1};
  VECTOR_PUSH(world->slots, result);
  VECTOR_PUSH(world->tasks, future);
  return world->tasks.count - 1;
}

void world_end_task(World *world, int task, Status status, Value result) {
  Object *cog = &world->objects.items[task_cog(world, task)];
  if (cog->holder == task)
    cog->holder = NO_INDEX;
  Task *ended = &world->tasks.items[task];
  *ended = (Task){.status = status,
                  .object = ended->object,
                  .first = ended->first,
                  .count = 1,
                  .label = ended->label,
                  .method = ended->method};
  task_values(world, task)[TASK_RESULT] = result;
  int kept = 0;
  for (int i = 0; i < world->pending.count; i++)
    if (world->pending.items[i] != task)
      world->pending.items[kept++] = world->pending.items[i];
  world->pending.count = kept;
}

Value guard_future(const World *world, const Bytecode *await, const Value *frame, int i) {
  const Instruction *source = await->source;
  if (i < source->future_count)
    return operand_value(frame, await->futures[i]);
  const Value *fields = object_values(world, value_index(frame[SLOT_THIS])) + OBJECT_FIELDS;
  return fields[source->fields[i - source->future_count]];
}

void task_add_reach(const Plan *plan, const World *world, int task, Bits *set) {
  const Value *values = task_values(world, task);
  for (int offset = TASK_FRAMES; offset < world->tasks.items[task].count;) {
    const Bytecode *code = plan_resting(plan, values + offset);
    bits_join(set, reach_from(plan, code), reach_words(plan));
    offset += code->routine->size;
  }
}
