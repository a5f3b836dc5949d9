/* The tasks of one cycle, and the three ways to select them. */
#ifndef INTERFERING_TASKS_H
#define INTERFERING_TASKS_H

#include "common/cycles.h"
#include "filters/interfering/model.h"

typedef struct {
  const char *reason; /* NULL if the method is not selected */
  Position position;
  int min;
  const char *group; /* a context holds at least one task of it */
} Task;

typedef struct {
  Arena arena;
  const Model *model;
  const bool *entries; /* for each code: whether it may be selected */
  Task *tasks;         /* for each code */
} Selection;

/* Selects the method, unless it is no entry or has a reason already. */
static inline void selection_add(Selection *selection, const Code *method, const char *reason,
                                 Position position) {
  if (selection->entries[method->index] && !selection->tasks[method->index].reason)
    selection->tasks[method->index] = (Task){.reason = reason, .position = position};
}

/* All that can matter to the cycle; docs/analysis.md gives the argument. */
void select_sound(Selection *selection, const Cycles *cycles, const Cycle *cycle);

/* Definition 5 of the paper. */
void select_paper(Selection *selection, const Cycle *cycle);

#endif
