/* Keeps the activations, and the skeleton of the heap over which they hold. */
#include "filters/symexec/machine/reach.h"
#include "filters/symexec/search/abstract.h"

enum { MAX_REMEMBERED_BYTES = 8 << 20 };

static Value abstract_value(const World *world, Value value, Value if_pending) {
  if (value_tag(value) == TAG_FUTURE)
    return future_is_pending(world, value) ? if_pending : VALUE_RESOLVED;
  return value_holds(value) & (HOLDS_FUTURE | HOLDS_SYMBOL) ? VALUE_ANY : value;
}

/* In a context, an unknown reference may yet turn out to be a fresh object of any class. */
static Value future_objects(const Activations *activations, const Class *class, const Bits *reach) {
  const Machine *machine = activations->machine;
  const World *world = activations->world;
  bool created = bits_has(reach, reach_creates(machine->plan, class));
  bool shares = created && bits_has(machine->plan->local_classes, class->index);
  for (int i = 0; machine->rules.context && i < world->objects.count; i++) {
    const Class *other = world->objects.items[i].class;
    shares |= other && sharing_possible(machine->plan->sharing, class, other);
  }
  return created || machine->rules.context ? abstract_new(class, shares ? COG_ANY : COG_NEW)
                                           : VALUE_NONE;
}

static void add_object(Activations *activations, int index, const Bits *reach) {
  const World *world = activations->world;
  const Object *object = &world->objects.items[index];
  VECTOR_PUSH(activations->skeleton, (Value)(uintptr_t)object->class);
  VECTOR_PUSH(activations->skeleton, (Value)object->cog);
  VECTOR_PUSH(activations->offsets, activations->skeleton.count);
  for (int i = 0; object->class && i < object->class->field_count; i++) {
    bool changes = object->initialising ||
                   bits_has(reach, reach_stores(activations->machine->plan, object->class, i));
    Value value = object_values(world, index)[OBJECT_FIELDS + i];
    VECTOR_PUSH(activations->skeleton,
                changes ? VALUE_ANY : abstract_value(world, value, VALUE_ANY));
  }
}

static void forget(Activations *activations) {
  table_free(&activations->skeletons);
  table_free(&activations->keys);
  arena_free(&activations->arena);
  activations->items.count = 0;
}

static int add_key(Table *table, const ValueVector *values) {
  return table_add(table, table_key(values->items, (size_t)values->count * sizeof(Value)));
}

void activations_focus(Activations *activations, Machine *machine, const World *world,
                       const Bits *reach) {
  const Program *program = machine->plan->program;
  if (activations->arena.size + activations->keys.arena.size + activations->skeletons.arena.size >
      MAX_REMEMBERED_BYTES)
    forget(activations);
  activations->machine = machine;
  activations->world = world;
  activations->skeleton.count = activations->offsets.count = 0;
  for (int i = 0; i < program->class_count; i++)
    VECTOR_PUSH(activations->skeleton, future_objects(activations, &program->classes[i], reach));
  for (int i = 0; i < world->objects.count; i++)
    add_object(activations, i, reach);
  activations->skeleton_number = add_key(&activations->skeletons, &activations->skeleton);
}

const Class *abstract_class(const Activations *activations, Value object) {
  if (value_tag(object) == TAG_OBJECT)
    return activations->world->objects.items[value_index(object)].class;
  uint64_t index = abstract_detail(object) & ((1U << ABSTRACT_CLASS_BITS) - 1);
  return &activations->machine->plan->program->classes[index];
}

int abstract_cog(const Activations *activations, Value object) {
  return value_tag(object) == TAG_OBJECT
             ? activations->world->objects.items[value_index(object)].cog
             : (int)(abstract_detail(object) >> ABSTRACT_CLASS_BITS) + COG_ANY;
}

Value abstract_field(const Activations *activations, Value object, int field) {
  return value_tag(object) == TAG_OBJECT
             ? activations->skeleton.items[activations->offsets.items[value_index(object)] + field]
             : VALUE_ANY;
}

Value abstract_future_objects(const Activations *activations, const Class *class) {
  return activations->skeleton.items[class->index];
}

/* Returns the frame of the key, all dead. */
static Value *begin_key(Activations *activations, const Routine *routine, bool resumes) {
  VECTOR_RESIZE(activations->key, KEY_FRAME + routine->size);
  Value *key = activations->key.items;
  memset(key, 0, (size_t)activations->key.count * sizeof(Value));
  key[KEY_SKELETON] = (Value)activations->skeleton_number;
  key[KEY_RESUMES] = resumes;
  return key + KEY_FRAME;
}

static Activation *find(Activations *activations) {
  int number = add_key(&activations->keys, &activations->key);
  if (number == activations->items.count) {
    Value this = activations->key.items[KEY_FRAME + SLOT_THIS];
    Activation *activation = ARENA_NEW(&activations->arena, Activation, 1);
    activation->key = (const void *)activations->keys.keys.items[number].bytes;
    activation->object = value_tag(this) == TAG_OBJECT ? value_index(this) : NO_INDEX;
    activation->cog = abstract_cog(activations, this);
    VECTOR_PUSH(activations->items, activation);
  }
  return activations->items.items[number];
}

Activation *activation_of_frame(Activations *activations, int task, int offset) {
  const World *world = activations->world;
  const Value *frame = task_values(world, task) + offset;
  const Routine *routine = plan_resting(activations->machine->plan, frame)->routine;
  Status status = world->tasks.items[task].status;
  Value *key = begin_key(activations, routine, status != TASK_QUEUED && status != TASK_STARTING);
  for (int i = 0; i < routine->size; i++)
    if (frame[i])
      key[i] = abstract_value(world, frame[i], ABSTRACT(ABSTRACT_HELD, i));
  return find(activations);
}

Activation *activation_of_call(Activations *activations, const Routine *routine, Value this,
                               const Value *args) {
  Value *key = begin_key(activations, routine, false);
  key[SLOT_PC] = value_small(routine->entry);
  key[SLOT_THIS] = this;
  for (int i = 0; i < routine->code->parameter_count; i++)
    if (bits_has(activations->machine->plan->codes[routine->entry].live, SLOT_VARIABLES + i))
      key[SLOT_VARIABLES + i] = args[i];
  return find(activations);
}

void activations_free(Activations *activations) {
  forget(activations);
  VECTOR_FREE(activations->skeleton);
  VECTOR_FREE(activations->offsets);
  VECTOR_FREE(activations->items);
  VECTOR_FREE(activations->key);
}
