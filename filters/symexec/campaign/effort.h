/* How much work each context gets, and when there has been enough.

   Each pass over the contexts has four times the budget of the last. The n-th context that uses up
   its budget gets one n-th of that of the first: contexts come smallest first, and a verdict needs
   all the small ones. Work is counted, not timed, so the shares are the same in every run. */
#ifndef SYMEXEC_EFFORT_H
#define SYMEXEC_EFFORT_H

#include "filters/symexec/campaign/spool.h"

/* The first search of a context and the deeper ones have budgets of their own. */
enum { AIM_BEGIN, AIM_DEEPEN, AIM_COUNT };

/* For one context in one pass. With no budget to begin it is not searched. */
typedef struct {
  long budgets[AIM_COUNT];
  long deepest;

  long work; /* this and the next are set by its search */
  bool exhausted[AIM_COUNT];
} Allowance;

typedef struct {
  long max_depth; /* the user's, or 0 */
  long enough;    /* work, or 0 for no limit */
  long work;
  int largest;           /* the most tasks of a context so far */
  IntVector least_sizes; /* of the contexts without a cycle, and then of those of each cycle */

  /* Of this pass. */
  long budget;
  int costly[AIM_COUNT]; /* how many contexts have used up their budgets */
  bool lacks_essential, lacks_depth, can_deepen;
} Effort;

Effort effort_make(const Campaign *campaign);
Allowance effort_allow(Effort *effort, const Entry *entry);

/* Takes in what a context has used, and how far it has come. */
void effort_account(Effort *effort, const Entry *entry, const Allowance *allowance);

/* Begins another pass, unless none is worth it. */
bool effort_next_pass(Effort *effort);

static inline int effort_costly(const Effort *effort) {
  return effort->costly[AIM_BEGIN] + effort->costly[AIM_DEEPEN];
}

void effort_free(Effort *effort);

#endif
