#include "filters/symexec/data/types.h"

#include <pthread.h>

#include "filters/symexec/data/table.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Table known;
static VECTOR(const Type *) interned;

const Type *type_plain(TypeKind kind) {
  static const Type plain[] = {{TYPE_UNIT, .name = "Unit"},   {TYPE_BOOL, .name = "Bool"},
                               {TYPE_INT, .name = "Int"},     {TYPE_RAT, .name = "Rat"},
                               {TYPE_FLOAT, .name = "Float"}, {TYPE_STRING, .name = "String"},
                               {TYPE_ANY, .name = "Any"}};
  return &plain[kind];
}

static const char *spell(const Type *type) {
  const char *name = type->data ? type->data->id : type->interface ? type->interface->id : "Fut";
  for (int i = 0; i < type->argument_count; i++)
    name = arena_format(&known.arena, "%.2000s%c%.2000s%s", name, i ? ',' : '<',
                        type->arguments[i]->name, i + 1 == type->argument_count ? ">" : "");
  return name;
}

const Type *type_intern(const Type *type, const Type *instance) {
  if (type->kind <= TYPE_ANY)
    return type_plain(type->kind);
  if (type->kind == TYPE_PARAMETER)
    return instance ? instance->arguments[type->index] : type_plain(TYPE_ANY);
  const void *key[type->argument_count + 1];
  key[0] = type->data ? (const void *)type->data : type->interface;
  for (int i = 0; i < type->argument_count; i++)
    key[i + 1] = type_intern(type->arguments[i], instance);
  pthread_mutex_lock(&lock);
  int number = table_add(&known, table_key(key, sizeof key));
  if (number == interned.count) {
    Type *copy = arena_copy(&known.arena, type, sizeof *type);
    copy->arguments = arena_copy(&known.arena, key + 1, sizeof key - sizeof *key);
    copy->name = spell(copy);
    VECTOR_PUSH(interned, copy);
  }
  type = interned.items[number];
  pthread_mutex_unlock(&lock);
  return type;
}

Sort type_sort(const Type *type) {
  return type->kind >= TYPE_INT && type->kind <= TYPE_STRING ? (Sort)(type->kind - TYPE_INT)
                                                             : SORT_OTHER;
}

bool type_fits(const Type *a, const Type *b) {
  if (b->kind == TYPE_ANY || (a->kind == TYPE_INT && b->kind == TYPE_RAT))
    return true;
  if (a->kind != b->kind || a->data != b->data)
    return false;
  if (a->kind == TYPE_OBJECT && a->interface != b->interface) {
    for (int i = 0; i < a->interface->class_count; i++)
      if (!class_implements(a->interface->classes[i], b->interface))
        return false;
    return a->interface->class_count > 0;
  }
  for (int i = 0; i < a->argument_count; i++)
    if (!type_fits(a->arguments[i], b->arguments[i]))
      return false;
  return true;
}
