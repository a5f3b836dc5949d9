#include "filters/symexec/data/table.h"

Key table_key(const void *bytes, size_t length) {
  const uint8_t *next = bytes;
  uint64_t hash = length, word = 0;
  size_t left = length;
  for (; left >= sizeof word; left -= sizeof word, next += sizeof word) {
    memcpy(&word, next, sizeof word);
    hash = hash_mix(hash, word);
  }
  for (word = 0; left; left--)
    word = word << 8 | *next++;
  return (Key){bytes, (uint32_t)length, (uint32_t)(hash_mix(hash, word) >> 16)};
}

/* The slot that holds the key, or the empty one where it belongs. */
static uint64_t *probe(const Table *table, Key key) {
  for (size_t i = key.hash;; i++) {
    uint64_t *slot = &table->slots[i & (table->capacity - 1)];
    if (!*slot)
      return slot;
    if (*slot >> 32 != key.hash)
      continue;
    const Key *held = &table->keys.items[(uint32_t)*slot - 1];
    if (held->length == key.length && !memcmp(held->bytes, key.bytes, key.length))
      return slot;
  }
}

static void grow(Table *table) {
  free(table->slots);
  table->capacity = table->capacity ? 2 * table->capacity : 64;
  table->slots = memory_zeroed(table->capacity, sizeof *table->slots);
  for (int i = 0; i < table->keys.count; i++)
    *probe(table, table->keys.items[i]) = (uint64_t)table->keys.items[i].hash << 32 | (i + 1U);
}

int table_find(const Table *table, Key key) {
  return table->capacity ? (int)(uint32_t)*probe(table, key) - 1 : NO_INDEX;
}

int table_add(Table *table, Key key) {
  if (2 * (size_t)table->keys.count >= table->capacity)
    grow(table);
  uint64_t *slot = probe(table, key);
  if (!*slot) {
    key.bytes = arena_copy(&table->arena, key.bytes, key.length);
    VECTOR_PUSH(table->keys, key);
    *slot = (uint64_t)key.hash << 32 | (uint32_t)table->keys.count;
  }
  return (int)(uint32_t)*slot - 1;
}

void table_free(Table *table) {
  free(table->slots);
  VECTOR_FREE(table->keys);
  arena_free(&table->arena);
  *table = (Table){0};
}
