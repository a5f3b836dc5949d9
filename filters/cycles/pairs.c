#include "filters/cycles/pairs.h"

#include <stdbool.h>
#include <stdint.h>

#include "common/memory.h"

typedef struct PairEntry {
  uint64_t key;
  int value;
  bool used;
} PairEntry;

static PairEntry *probe(const Pairs *pairs, uint64_t key) {
  uint64_t hash = (key ^ key >> 29) * 0x9E3779B97F4A7C15U;
  size_t at = hash >> 32 & (pairs->capacity - 1);
  while (pairs->entries[at].used && pairs->entries[at].key != key)
    at = (at + 1) & (pairs->capacity - 1);
  return &pairs->entries[at];
}

static void grow(Pairs *pairs) {
  Pairs old = *pairs;
  pairs->capacity = old.capacity ? 2 * old.capacity : 32;
  pairs->entries = memory_zeroed(pairs->capacity, sizeof(PairEntry));
  for (size_t i = 0; i < old.capacity; i++)
    if (old.entries[i].used)
      *probe(pairs, old.entries[i].key) = old.entries[i];
  free(old.entries);
}

int *pairs_slot(Pairs *pairs, int first, int second) {
  if (3 * pairs->count >= 2 * pairs->capacity)
    grow(pairs);
  uint64_t key = (uint64_t)(uint32_t)first << 32 | (uint32_t)second;
  PairEntry *entry = probe(pairs, key);
  if (!entry->used) {
    *entry = (PairEntry){.key = key, .used = true};
    pairs->count++;
  }
  return &entry->value;
}

int pairs_number(Pairs *pairs, int first, int second) {
  int *slot = pairs_slot(pairs, first, second);
  if (!*slot)
    *slot = (int)pairs->count;
  return *slot;
}

void pairs_free(Pairs *pairs) {
  free(pairs->entries);
  *pairs = (Pairs){0};
}
