/* Seeded chance, the same on every machine. */
#ifndef DIFFERENTIAL_DICE_H
#define DIFFERENTIAL_DICE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  uint64_t state;
} Dice;

/* Scatters the bits of a number, with the constants of SplitMix64. */
static inline uint64_t scramble(uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
  x = (x ^ x >> 27) * 0x94d049bb133111ebU;
  return x ^ x >> 31;
}

/* From 0 to below `sides`. */
static inline int roll(Dice *dice, int sides) {
  dice->state += 0x9e3779b97f4a7c15U;
  return (int)(scramble(dice->state) % (uint64_t)sides);
}

static inline bool chance(Dice *dice, int percent) {
  return roll(dice, 100) < percent;
}

#endif
