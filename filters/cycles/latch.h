/* A latch is a Boolean guard of a single object that is false until a store changes a field, as in
   `await ready`. What lies behind it happens only after such a store. */
#ifndef CYCLES_LATCH_H
#define CYCLES_LATCH_H

#include "filters/cycles/world.h"

typedef struct {
  const Frame *frame;
  const Instruction *instruction;
} Step;

typedef struct {
  VECTOR(Step) openers; /* the stores that can open it, and the calls that lead to them */
  bool **before;        /* for each frame and instruction: whether it can run while it is shut */
} Latch;

typedef struct {
  Arena arena;
  VECTOR(Latch) items;
} Latches;

/* As many latches of the world as a budget of work allows. */
Latches latches_find(const World *world);
void latches_free(Latches *latches);

static inline bool latch_precedes(const Latch *latch, Step step) {
  const bool *before = latch->before[step.frame->index];
  return !before || !before[instruction_index(step.instruction)];
}

#endif
