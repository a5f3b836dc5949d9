#include "filters/symexec/data/value.h"

#include <pthread.h>

enum {
  SHARDS = 16,
  RECENT = 2048,
  MAX_DEPTH = 100000,
  MAX_OPEN_SIZE = 1000000, /* only a term that holds something is ever walked as a tree */
  MAX_BYTES = 1 << 20
};

typedef struct {
  pthread_mutex_t lock;
  Term **buckets;
  size_t capacity, count;
  Arena arena;
} Shard;

static Shard shards[SHARDS];

/* Most terms are made again and again: this spares them the lock. */
static _Thread_local const Term *recent[RECENT];

static size_t payload_size(const Term *term) {
  return (size_t)term->count * (term->kind <= TERM_OPERATION ? sizeof(Value) : 1);
}

static bool matches(const Term *term, const Term *head, const void *payload) {
  return term->hash == head->hash && term->kind == head->kind && term->index == head->index &&
         term->count == head->count && !memcmp(term->parts, payload, payload_size(head));
}

static void grow(Shard *shard) {
  size_t capacity = shard->capacity ? 2 * shard->capacity : 64;
  Term **buckets = memory_zeroed(capacity, sizeof *buckets);
  for (size_t i = 0; i < shard->capacity; i++)
    for (Term *term = shard->buckets[i], *next = NULL; term; term = next) {
      next = term->chain;
      term->chain = buckets[term->hash & (capacity - 1)];
      buckets[term->hash & (capacity - 1)] = term;
    }
  free(shard->buckets);
  shard->buckets = buckets;
  shard->capacity = capacity;
}

static const Term *find_or_add(Shard *shard, const Term *head, const void *payload) {
  if (shard->count == shard->capacity)
    grow(shard);
  Term **bucket = &shard->buckets[head->hash & (shard->capacity - 1)];
  for (const Term *term = *bucket; term; term = term->chain)
    if (matches(term, head, payload))
      return term;
  Term *term = arena_alloc(&shard->arena, 1, sizeof *term + payload_size(head) + 1);
  *term = *head;
  memcpy(term->parts, payload, payload_size(head));
  term->chain = *bucket;
  shard->count++;
  return *bucket = term;
}

static Value intern(const Term *head, const void *payload) {
  const Term **cached = &recent[head->hash % RECENT];
  if (!*cached || !matches(*cached, head, payload)) {
    Shard *shard = &shards[(head->hash >> 48) % SHARDS];
    pthread_mutex_lock(&shard->lock);
    *cached = find_or_add(shard, head, payload);
    pthread_mutex_unlock(&shard->lock);
  }
  return (Value)(uintptr_t)*cached;
}

Value value_compound(TermKind kind, int index, Sort sort, const Value *parts, int count) {
  Term head = {.kind = kind, .index = index, .sort = sort, .count = count, .size = 1};
  head.hash = head.shape = hash_mix(kind, (uint64_t)index + 1);
  for (int i = 0; i < count; i++) {
    const Term *part = value_term(parts[i]);
    head.hash = hash_mix(head.hash, part ? part->hash : parts[i]);
    head.shape = hash_mix(head.shape, value_shape(parts[i]));
    head.holds |= value_holds(parts[i]);
    head.size += part && part->holds ? part->size : 1;
    head.size = head.size > MAX_OPEN_SIZE ? MAX_OPEN_SIZE + 1 : head.size;
    if (part && part->depth >= head.depth)
      head.depth = part->depth + 1;
  }
  return intern(&head, parts);
}

Value value_data(int constructor, const Value *parts, int count) {
  return count ? value_compound(TERM_DATA, constructor, SORT_OTHER, parts, count)
               : VALUE_OF(TAG_CONSTANT, constructor);
}

Value value_bytes(TermKind kind, Sort sort, const void *bytes, size_t length) {
  Term head = {.kind = kind, .sort = sort, .count = (int)length, .size = 1};
  head.hash = head.shape = hash_mix(kind, text_hash(bytes, length));
  return intern(&head, bytes);
}

Value value_string(const char *string) {
  return value_bytes(TERM_STRING, SORT_STRING, string, strlen(string));
}

Value value_float(double number) {
  number += 0.0; /* makes -0.0 the same word as 0.0, which it equals */
  return value_bytes(TERM_FLOAT, SORT_FLOAT, &number, sizeof number);
}

double value_as_float(Value value) {
  double number = 0;
  const Term *term = value_term_of(value, TERM_FLOAT);
  if (term)
    memcpy(&number, term->parts, sizeof number);
  return number;
}

Sort value_sort(Value value) {
  const Term *term = value_term(value);
  if (term)
    return (Sort)term->sort;
  if (value_tag(value) == TAG_SYMBOL)
    return (Sort)(value >> TAG_BITS & ((1 << SORT_BITS) - 1));
  return value_tag(value) == TAG_INTEGER ? SORT_INT : SORT_OTHER;
}

int value_constructor(Value value) {
  const Term *term = value_term_of(value, TERM_DATA);
  return term ? term->index : value_tag(value) == TAG_CONSTANT ? value_index(value) : NO_INDEX;
}

bool value_oversized(Value value) {
  const Term *term = value_term(value);
  return term && (term->depth > MAX_DEPTH || term->size > MAX_OPEN_SIZE || term->count > MAX_BYTES);
}

void value_visit(Value value, unsigned holds, void (*visit)(void *, Value), void *context) {
  if (!(value_holds(value) & holds))
    return;
  const Term *term = value_term(value);
  if (!term)
    visit(context, value);
  for (int i = 0; term && i < term->count; i++)
    value_visit(term->parts[i], holds, visit, context);
}
