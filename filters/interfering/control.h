/* Control dependence: which branches decide whether an instruction runs. */
#ifndef INTERFERING_CONTROL_H
#define INTERFERING_CONTROL_H

#include "common/program.h"

/* The instructions from `first` to before `end` hold all that the branch decides on. */
typedef struct {
  const Instruction *branch;
  int first, end;
} Region;

typedef struct {
  Region *items;
  int count;
} Regions;

/* A region for each branch of the code. */
Regions control_regions(Arena *arena, const Code *code);

#endif
