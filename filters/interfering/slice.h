/* A backward slice from some waits, over data and control dependence through fields, calls, futures
   and guards. It finds the codes whose start can decide whether a task comes to wait there. */
#ifndef INTERFERING_SLICE_H
#define INTERFERING_SLICE_H

#include "filters/interfering/model.h"

/* Why something is in the slice. */
typedef struct {
  const Instruction *wait;   /* the wait that it bears on */
  bool guards;               /* on whether the wait is reached; else on what it waits for */
  const Instruction *effect; /* a store, die or timed step that others notice, or NULL */
  const Instruction *read;   /* what reads the field that `effect` stores */
  const Instruction *step;   /* in a started code: the wait, the effect, or a call towards one */
} Cause;

typedef struct Slice Slice;

Slice *slice_make(const Model *model);
void slice_free(Slice *slice);

/* Extends the slice by all that these waits depend on. What is in it already keeps its cause. */
void slice_extend(Slice *slice, const Instruction *const *waits, int count);

/* Why a start of the code matters, or NULL if it does not. */
const Cause *slice_start(const Slice *slice, const Code *code);

/* Whether an object of the class matters just by being made: its init does more than send `run`. */
bool slice_needs_object(const Slice *slice, const Class *class);

#endif
