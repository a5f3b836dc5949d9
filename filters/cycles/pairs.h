/* A hash table from pairs of numbers to a number. */
#ifndef CYCLES_PAIRS_H
#define CYCLES_PAIRS_H

#include <stddef.h>

/* A zeroed table is empty. */
typedef struct {
  struct PairEntry *entries;
  size_t capacity;
  size_t count;
} Pairs;

/* The value of the pair, at first 0. The pointer is good until the next call. */
int *pairs_slot(Pairs *pairs, int first, int second);

/* A positive number that no other pair has. A table serves either this or pairs_slot. */
int pairs_number(Pairs *pairs, int first, int second);

void pairs_free(Pairs *pairs);

#endif
