/* The searches from the contexts. Each context is searched to growing depths within a budget of
   work as it arrives. Later passes go over those that are not done, with more each time. The n-th
   context that uses up its budget gets one n-th of that of the first: contexts come smallest first,
   and a verdict needs all the small ones.

   Threads take the contexts of a window, and all see only what was found before it. What they find
   is then added in the order of the contexts, so the number of threads changes nothing. */
#ifndef SYMEXEC_FROM_CONTEXTS_H
#define SYMEXEC_FROM_CONTEXTS_H

#include "filters/symexec/campaign/spool.h"

/* A first search of a context and the deeper ones have budgets of their own. */
enum { AIM_BEGIN, AIM_DEEPEN, AIM_COUNT };

typedef struct {
  Campaign *campaign;
  Spool spool;
  VECTOR(struct Errand) window;
  Arena arena; /* of the window's contexts */
  int window_size;
  long budget;           /* of this pass */
  int costly[AIM_COUNT]; /* how many contexts have used up their work in it */
  long work;
  int last_size;   /* the most tasks of a context so far */
  bool goes_deep;  /* it also deepens what is deep enough */
  bool unfinished; /* some context is not yet deep enough */
  bool can_deepen, lacks_essential;
  IntVector least_sizes; /* of the contexts without a cycle, and then of those of each cycle */
} ContextSearch;

void context_search_begin(ContextSearch *search, Campaign *campaign);

/* The context must live in search->arena. It may be searched now or later. */
void context_search_add(ContextSearch *search, const Context *context);

/* Makes the later passes. */
void context_search_finish(ContextSearch *search);

/* What a context says of its cycles that are not confirmed. `depth` is set for VERDICT_BOUNDED. */
Verdict entry_coverage(const Entry *entry, int *depth);

void context_search_free(ContextSearch *search);

#endif
