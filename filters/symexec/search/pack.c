/* Everything is a number in base 128. A value is its own word, with references renumbered; the
   private tag starts either a run of dead slots or a term that is spelt out because it holds some.
 */
#include "filters/symexec/search/pack.h"

enum { MAX_NUMBER_BYTES = 10, STATUS_BITS = 3, GUARD_BITS = 2 };

static inline void put(Packer *packer, uint64_t number) {
  VECTOR_RESERVE(packer->bytes, packer->bytes.count + MAX_NUMBER_BYTES);
  uint8_t *next = &packer->bytes.items[packer->bytes.count];
  for (; number >= 0x80; number >>= 7)
    *next++ = (uint8_t)(number | 0x80);
  *next++ = (uint8_t)number;
  packer->bytes.count = (int)(next - packer->bytes.items);
  packer->numbers++;
}

static Value renumber_symbol(Packer *packer, Value symbol) {
  int *number = &packer->symbol_numbers.items[symbol_index(symbol)];
  if (!*number) {
    VECTOR_PUSH(packer->symbols, symbol_index(symbol));
    *number = packer->symbols.count;
  }
  return value_symbol(*number - 1, value_sort(symbol));
}

static void put_value(Packer *packer, Value value) {
  const Term *term = value_term(value);
  if (!value_holds(value)) {
    put(packer, value);
  } else if (term) {
    put(packer, VALUE_OF(TAG_PRIVATE, (Value)term->count << 1 | 1));
    put(packer, ((uint64_t)term->index << SORT_BITS | term->sort) << 1 | term->kind);
    for (int i = 0; i < term->count; i++)
      put_value(packer, term->parts[i]);
  } else if (value_tag(value) == TAG_SYMBOL) {
    put(packer, renumber_symbol(packer, value));
  } else {
    put(packer, VALUE_OF(value_tag(value), shape_number(&packer->shape, value)));
  }
}

static void put_values(Packer *packer, const Value *values, int count) {
  put(packer, (uint64_t)count);
  for (int i = 0; i < count;) {
    int dead = 0;
    while (i + dead < count && !values[i + dead])
      dead++;
    if (dead)
      put(packer, VALUE_OF(TAG_PRIVATE, (Value)dead << 1));
    else
      put_value(packer, values[i]);
    i += dead ? dead : 1;
  }
}

static void put_object(Packer *packer, const World *world, int index) {
  const Object *object = &world->objects.items[index];
  int kind = object->class ? 2 * object->class->index + 1
                           : 2 * (object->interface ? object->interface->index + 1 : 0);
  put(packer, (uint64_t)kind);
  put(packer, 4U * (object->scheduler + 1) + 2U * object->dead + object->initialising);
  put_values(packer, object_values(world, index), object->count);
}

static void put_task(Packer *packer, const World *world, int index) {
  const Task *task = &world->tasks.items[index];
  put(packer, ((uint64_t)task->age << GUARD_BITS | task->guard) << STATUS_BITS | task->status);
  put_values(packer, task_values(world, index), task->count);
}

static void find_least_number(void *context, Value symbol) {
  struct {
    const Packer *packer;
    int least;
  } *search = context;
  int number = search->packer->symbol_numbers.items[symbol_index(symbol)];
  search->least = number && (!search->least || number < search->least) ? number : search->least;
}

/* The first of its symbols that has been written, or 0. */
static int least_symbol(const Packer *packer, Value constraint) {
  struct {
    const Packer *packer;
    int least;
  } search = {packer, 0};
  value_visit(constraint, HOLDS_SYMBOL, find_least_number, &search);
  return search.least;
}

static int compare_constraints(const void *left, const void *right, void *packer) {
  Value a = *(const Value *)left, b = *(const Value *)right;
  int order = least_symbol(packer, b) - least_symbol(packer, a);
  return order ? order : (value_shape(a) > value_shape(b)) - (value_shape(a) < value_shape(b));
}

/* A constraint matters if it is linked to a symbol of the state. The others have a solution
   whatever happens next. */
static void put_path(Packer *packer, const World *world) {
  ValueVector *left = &packer->constraints;
  left->count = 0;
  for (int i = 0; i < world->path.count; i++)
    VECTOR_PUSH(*left, world->path.items[i]);
  for (int known = 0; left->count && known < packer->symbols.count;) {
    known = packer->symbols.count;
    qsort_r(left->items, (size_t)left->count, sizeof(Value), compare_constraints, packer);
    int kept = 0;
    for (int i = 0; i < left->count; i++)
      if (least_symbol(packer, left->items[i]))
        put_value(packer, left->items[i]);
      else
        left->items[kept++] = left->items[i];
    left->count = kept;
  }
  put(packer, VALUE_NONE);
}

static void put_unknowns(Packer *packer, const World *world) {
  put(packer, (uint64_t)world->setup.count);
  for (int i = 0; i < world->setup.count; i++) {
    put_value(packer, world->setup.items[i].who);
    put(packer, (uintptr_t)world->setup.items[i].type);
    put(packer, world->setup.items[i].needs);
  }
  put_path(packer, world);
  for (int i = 0; i < packer->symbols.count; i++) {
    const Symbol *symbol = &world->symbols.items[packer->symbols.items[i]];
    put(packer, (uintptr_t)symbol->type);
    put(packer, 4U * (symbol->owner + 1) + 2U * symbol->not_null + symbol->trusted);
    packer->symbol_numbers.items[packer->symbols.items[i]] = 0;
  }
}

Key pack_world(Packer *packer, const Plan *plan, World *world, unsigned by_age) {
  const Shape *shape = &packer->shape;
  shape_analyse(&packer->shape, plan, world, by_age);
  packer->bytes.count = packer->numbers = packer->symbols.count = world->pending.count = 0;
  while (packer->symbol_numbers.count < world->symbols.count)
    VECTOR_PUSH(packer->symbol_numbers, 0);
  put(packer, (uint64_t)shape->objects.count);
  put(packer, (uint64_t)shape->tasks.count);
  put(packer, 2U * world->fresh_objects + shape->has_likes);
  put_value(packer, world->clock);
  for (int i = 0; i < shape->objects.count; i++)
    put_object(packer, world, shape->objects.items[i]);
  for (int i = 0; i < shape->tasks.count; i++) {
    put_task(packer, world, shape->tasks.items[i]);
    if (!task_has_ended(world, shape->tasks.items[i]))
      VECTOR_PUSH(world->pending, shape->tasks.items[i]);
  }
  put_unknowns(packer, world);
  return table_key(packer->bytes.items, (size_t)packer->bytes.count);
}

void packer_free(Packer *packer) {
  shape_free(&packer->shape);
  VECTOR_FREE(packer->bytes);
  VECTOR_FREE(packer->symbol_numbers);
  VECTOR_FREE(packer->symbols);
  VECTOR_FREE(packer->constraints);
}

typedef struct {
  const uint8_t *next;
  const Plan *plan;
  World *world;
} Unpacker;

static inline uint64_t take(Unpacker *unpacker) {
  uint64_t number = 0;
  for (int shift = 0;; shift += 7) {
    uint8_t byte = *unpacker->next++;
    number |= (uint64_t)(byte & 0x7f) << shift;
    if (byte < 0x80)
      return number;
  }
}

static const Type *take_type(Unpacker *unpacker) {
  return (const Type *)(uintptr_t)take(unpacker); /* NOLINT(performance-no-int-to-ptr) */
}

static Value finish_value(Unpacker *unpacker, Value word) {
  if (value_tag(word) == TAG_FUTURE)
    unpacker->world->tasks.items[value_index(word)].referenced = true;
  if (value_tag(word) != TAG_PRIVATE)
    return word;
  int count = value_index(word) >> 1;
  uint64_t head = take(unpacker);
  Value parts[count];
  for (int i = 0; i < count; i++)
    parts[i] = finish_value(unpacker, take(unpacker));
  return value_compound((TermKind)(head & 1), (int)(head >> (1 + SORT_BITS)),
                        (Sort)(head >> 1 & ((1 << SORT_BITS) - 1)), parts, count);
}

static void take_values(Unpacker *unpacker, int *first, int *count) {
  *count = (int)take(unpacker);
  *first = world_add_slots(unpacker->world, *count);
  for (int i = 0; i < *count;) {
    Value word = take(unpacker);
    if (value_tag(word) == TAG_PRIVATE && !(value_index(word) & 1))
      i += value_index(word) >> 1;
    else
      unpacker->world->slots.items[*first + i++] = finish_value(unpacker, word);
  }
}

static void take_object(Unpacker *unpacker, int index) {
  const Program *program = unpacker->plan->program;
  Object *object = &unpacker->world->objects.items[index];
  uint64_t kind = take(unpacker), flags = take(unpacker);
  *object = (Object){.class = kind & 1 ? &program->classes[kind / 2] : NULL,
                     .interface = kind && !(kind & 1) ? &program->interfaces[kind / 2 - 1] : NULL,
                     .holder = NO_INDEX,
                     .scheduler = (int)(flags / 4) - 1,
                     .dead = flags & 2,
                     .initialising = flags & 1};
  take_values(unpacker, &object->first, &object->count);
  Value cog = object_values(unpacker->world, index)[OBJECT_COG];
  object->cog = cog ? value_index(cog) : index;
}

static void take_task(Unpacker *unpacker, int index) {
  World *world = unpacker->world;
  Task *task = &world->tasks.items[index];
  uint64_t head = take(unpacker);
  task->status = head & ((1 << STATUS_BITS) - 1);
  task->guard = head >> STATUS_BITS & ((1 << GUARD_BITS) - 1);
  task->age = (int)(head >> (STATUS_BITS + GUARD_BITS));
  take_values(unpacker, &task->first, &task->count);
  if (task_has_ended(world, index))
    return;
  const Value *values = task_values(world, index);
  task->object = value_index(values[TASK_FRAMES + SLOT_THIS]);
  for (int offset = TASK_FRAMES; offset < task->count;
       offset += plan_resting(unpacker->plan, values + offset)->routine->size)
    task->top = offset;
  if (task->status >= TASK_STARTING)
    world->objects.items[task_cog(world, index)].holder = index;
  VECTOR_PUSH(world->pending, index);
}

static void take_unknowns(Unpacker *unpacker, const uint8_t *end) {
  World *world = unpacker->world;
  for (uint64_t left = take(unpacker); left; left--) {
    Member member = {.who = finish_value(unpacker, take(unpacker))};
    member.type = take_type(unpacker);
    member.needs = take(unpacker);
    VECTOR_PUSH(world->setup, member);
  }
  for (Value word = take(unpacker); word; word = take(unpacker))
    VECTOR_PUSH(world->path, finish_value(unpacker, word));
  while (unpacker->next < end) {
    const Type *type = take_type(unpacker);
    uint64_t flags = take(unpacker);
    VECTOR_PUSH(world->symbols,
                (Symbol){type, VALUE_NONE, (int)(flags / 4) - 1, flags & 2, flags & 1});
  }
}

void unpack_world(const Plan *plan, Key key, World *world) {
  Unpacker unpacker = {key.bytes, plan, world};
  world_clear(world, false);
  int objects = (int)take(&unpacker), tasks = (int)take(&unpacker);
  VECTOR_RESIZE(world->objects, objects);
  VECTOR_RESIZE(world->tasks, tasks);
  memset(world->tasks.items, 0, (size_t)tasks * sizeof(Task));
  uint64_t flags = take(&unpacker);
  world->fresh_objects = (int)(flags / 2);
  world->has_likes = flags & 1;
  world->clock = finish_value(&unpacker, take(&unpacker));
  for (int i = 0; i < objects; i++)
    take_object(&unpacker, i);
  for (int i = 0; i < tasks; i++)
    take_task(&unpacker, i);
  take_unknowns(&unpacker, key.bytes + key.length);
}
