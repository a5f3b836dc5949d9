#include "filters/symexec/witness/cast.h"

#include <ctype.h>

static void enter(Cast *cast, const char *name, Value who) {
  if (name)
    names_add(&cast->named, &cast->arena, name, arena_copy(&cast->arena, &who, sizeof who));
}

void cast_name_object(Cast *cast, const char *name) {
  if (!text_equal(name, "main")) /* that is the task */
    enter(cast, name, value_object(cast->naming.objects.count));
  VECTOR_PUSH(cast->naming.objects, name);
}

void cast_name_task(Cast *cast, const char *task, const char *future) {
  enter(cast, task, value_future(cast->tasks.count));
  enter(cast, future, value_future(cast->tasks.count));
  VECTOR_PUSH(cast->tasks, task);
  VECTOR_PUSH(cast->naming.futures, future);
}

Value cast_find(const Cast *cast, const char *name) {
  const Value *who = names_find(&cast->named, name);
  return who ? *who : VALUE_NONE;
}

/* The stem with the next number that gives a new name. With a `mark`, the first has no number. */
static const char *next_name(Cast *cast, const char *stem, const char *mark) {
  int *count = names_find(&cast->stems, stem);
  if (!count)
    names_add(&cast->stems, &cast->arena, stem, count = ARENA_NEW(&cast->arena, int, 1));
  const char *name = NULL;
  while (!name || cast_find(cast, name))
    name = ++*count == 1 && *mark ? stem : arena_format(&cast->arena, "%s%s%d", stem, mark, *count);
  return name;
}

static const char *object_name(Cast *cast, const Object *object) {
  const char *type = object->class       ? object->class->id
                     : object->interface ? object->interface->id
                                         : NULL;
  if (!type)
    return "main";
  type = strrchr(type, '.') ? strrchr(type, '.') + 1 : type;
  int length = (int)strlen(type), suffix = (int)strlen("Impl");
  length -= length > suffix && text_equal(type + length - suffix, "Impl") ? suffix : 0;
  bool ends_in_digit = length && isdigit((unsigned char)type[length - 1]);
  char *stem = arena_format(&cast->arena, "%.*s%s", length, type, ends_in_digit ? "_" : "");
  /* DB becomes db, and DBServer dbServer. */
  for (int i = 0; isupper((unsigned char)stem[i]) && (!i || !islower((unsigned char)stem[i + 1]));
       i++)
    stem[i] = (char)tolower((unsigned char)stem[i]);
  return next_name(cast, stem, "");
}

static const char *task_name(Cast *cast, const Task *task) {
  if (!task->method || task->method->kind == CODE_MAIN)
    return task->method ? "main" : NULL;
  const char *method = task->method->kind == CODE_INIT ? "init" : task->method->name;
  return next_name(
      cast, arena_format(&cast->arena, "%s.%s", cast->naming.objects.items[task->object], method),
      "#");
}

void cast_extend(Cast *cast, const World *world) {
  while (cast->naming.objects.count < world->objects.count)
    cast_name_object(cast, object_name(cast, &world->objects.items[cast->naming.objects.count]));
  while (cast->tasks.count < world->tasks.count) {
    bool is_member = false;
    for (int i = 0; i < world->setup.count; i++)
      is_member |= world->setup.items[i].who == value_future(cast->tasks.count);
    cast_name_task(cast, task_name(cast, &world->tasks.items[cast->tasks.count]),
                   is_member ? next_name(cast, "future", "") : NULL);
  }
}

void cast_free(Cast *cast) {
  VECTOR_FREE(cast->naming.objects);
  VECTOR_FREE(cast->naming.futures);
  VECTOR_FREE(cast->tasks);
  arena_free(&cast->arena);
}
