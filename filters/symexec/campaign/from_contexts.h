/* The searches from the contexts. Each context is searched to growing depths, within its allowance,
   as it arrives. Later passes go over those that are not done.

   Threads take the contexts of a window, and all see only what was found before it. What they find
   is then added in the order of the contexts, so the number of threads changes nothing. */
#ifndef SYMEXEC_FROM_CONTEXTS_H
#define SYMEXEC_FROM_CONTEXTS_H

#include "filters/symexec/campaign/effort.h"

typedef struct {
  Campaign *campaign;
  Effort effort;
  Spool spool;
  VECTOR(struct Errand) window;
  Arena arena; /* of the window's contexts */
  int window_size;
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
