#include "common/names.h"

#include "common/text.h"

typedef struct NameEntry {
  const char *name;
  void *value;
} NameEntry;

static NameEntry *entry_for(const Names *names, const char *name) {
  uint64_t hash = text_hash(name, strlen(name));
  for (size_t i = hash ^ hash >> 32;; i++) {
    NameEntry *entry = &names->entries[i & (names->capacity - 1)];
    if (!entry->name || text_equal(entry->name, name))
      return entry;
  }
}

void *names_find(const Names *names, const char *name) {
  return names->count ? entry_for(names, name)->value : NULL;
}

bool names_add(Names *names, Arena *arena, const char *name, void *value) {
  if (2 * names->count >= names->capacity) {
    Names old = *names;
    names->capacity = old.capacity ? 2 * old.capacity : 16;
    names->entries = ARENA_NEW(arena, NameEntry, names->capacity);
    for (size_t i = 0; i < old.capacity; i++)
      if (old.entries[i].name)
        *entry_for(names, old.entries[i].name) = old.entries[i];
  }
  NameEntry *entry = entry_for(names, name);
  if (entry->name)
    return false;
  *entry = (NameEntry){name, value};
  names->count++;
  return true;
}
