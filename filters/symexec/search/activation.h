/* What one frame may yet do, found by running its code on abstract values over the part of the heap
   that can no longer change. It over-approximates every run from the state, and depends only on the
   frame and that part, so it is remembered from state to state. */
#ifndef SYMEXEC_ACTIVATION_H
#define SYMEXEC_ACTIVATION_H

#include "filters/symexec/machine/machine.h"

/* In place of the number of a cog: one that does not exist yet, or any at all. */
enum { COG_NEW = -1, COG_ANY = -2 };

typedef struct {
  Bits reads, writes; /* fields of `this`, folded */
  bool blocks, creates;
} Footprint;

typedef struct Activation Activation;

typedef struct {
  Activation *activation;
  int pc;
  bool in_place;
  bool first; /* it may run before the task next releases its cog */
} Callee;

typedef enum { TARGET_SENT, TARGET_HELD, TARGET_ANY } TargetKind;

/* A wait for the future of the call at bytecode `index`, for that in slot `index`, or for any. */
typedef struct {
  int site;
  TargetKind kind;
  int index;
  bool blocks;
} Dependence;

struct Activation {
  int object; /* NO_INDEX if it does not exist yet */
  int cog;
  Footprint whole, first;
  const Callee *callees;
  int callee_count;
  const Dependence *waits;
  int wait_count;

  const Value *key;
  bool analysed;
  long stamps[3]; /* for its users */
  int vertex;
};

/* A zeroed one is ready. */
typedef struct {
  Machine *machine;
  const World *world;
  ValueVector skeleton; /* each object's class and cog and what it will always hold */
  IntVector offsets;    /* of each object in the skeleton */
  int skeleton_number;
  Table skeletons, keys;
  VECTOR(Activation *) items;
  Arena arena;
  ValueVector key;
} Activations;

/* Turns to a state. `reach` is that of all its tasks. Earlier activations may be freed. */
void activations_focus(Activations *activations, Machine *machine, const World *world,
                       const Bits *reach);

/* That of one of a pending task's frames. */
Activation *activation_of_frame(Activations *activations, int task, int offset);

/* Fills it in, if that is not yet done. */
void activation_analyse(Activations *activations, Activation *activation);

void activations_free(Activations *activations);

#endif
