/* Keeps the list for the inferred tasks short enough to be searched. */
#ifndef GENCONTEXTS_BUDGET_H
#define GENCONTEXTS_BUDGET_H

#include "filters/gencontexts/contexts.h"

enum { DEFAULT_BUDGET = 20000 };

/* Shares `budget` contexts evenly among the sets; what one does not need goes to the others.
   Gives each set's quota, which ends with a whole size unless its smallest size is too large. */
void budget_share(TaskSets sets, Generator *generate, long budget, long *quotas);

#endif
