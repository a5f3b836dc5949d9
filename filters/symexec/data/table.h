/* A set of byte strings, numbered from 0 in the order in which they were added. Any number of
   threads may read it while none adds. A zeroed Table is empty. */
#ifndef SYMEXEC_TABLE_H
#define SYMEXEC_TABLE_H

#include "filters/symexec/data/value.h"

typedef struct {
  const uint8_t *bytes;
  uint32_t length;
  uint32_t hash;
} Key;

typedef struct {
  uint64_t *slots; /* open addressing: a key's hash, then its number plus one */
  size_t capacity;
  VECTOR(Key) keys;
  Arena arena;
} Table;

Key table_key(const void *bytes, size_t length);

/* Its number, or NO_INDEX. */
int table_find(const Table *table, Key key);

/* Its number. A new key is copied, aligned for Values, and gets the last number. */
int table_add(Table *table, Key key);

static inline void table_prefetch(const Table *table, Key key) {
  if (table->capacity)
    __builtin_prefetch(&table->slots[key.hash & (table->capacity - 1)]);
}

void table_free(Table *table);

#endif
