/* Sets of small numbers, as arrays of words. */
#ifndef SYMEXEC_BITS_H
#define SYMEXEC_BITS_H

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t Bits;

static inline int bits_words(int count) {
  return count / 64 + 1;
}
static inline bool bits_has(const Bits *bits, int i) {
  return bits[i / 64] >> i % 64 & 1;
}
static inline void bits_add(Bits *bits, int i) {
  bits[i / 64] |= (Bits)1 << i % 64;
}
static inline void bits_remove(Bits *bits, int i) {
  bits[i / 64] &= ~((Bits)1 << i % 64);
}

/* Returns whether `bits` grew. */
static inline bool bits_join(Bits *bits, const Bits *more, int words) {
  Bits added = 0;
  for (int i = 0; i < words; i++) {
    added |= more[i] & ~bits[i];
    bits[i] |= more[i];
  }
  return added;
}

/* One word for any set: numbers that differ by 64 share a bit, which can only add overlaps. */
static inline Bits bits_folded(int i) {
  return (Bits)1 << i % 64;
}

#endif
