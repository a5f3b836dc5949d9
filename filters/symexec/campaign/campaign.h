/* One run of symexec: the searches from main and from the contexts, and what they add up to. */
#ifndef SYMEXEC_CAMPAIGN_H
#define SYMEXEC_CAMPAIGN_H

#include "filters/symexec/search/search.h"
#include "filters/symexec/watch.h"

/* From best to worst, but for the last. */
typedef enum {
  VERDICT_FREE,
  VERDICT_BOUNDED,
  VERDICT_UNKNOWN,
  VERDICT_DEADLOCK,
  VERDICT_SKIPPED
} Verdict;

/* How far the searches from one start have come. */
typedef struct {
  int depth;     /* searched in full */
  bool proved;   /* a search was complete and met no bound */
  bool narrowed; /* it looked only for the cycles that were still open */
  bool has_gap, met_deadlock;
} Coverage;

typedef struct {
  const Plan *plan;
  const Settings *settings;
  const Cycles *cycles; /* or NULL */
  Crew *crew;
  Findings findings;
  Stop stopped;
  unsigned seen; /* by any search */
} Campaign;

/* Of two limits, where 0 is none. */
static inline int tighter(int a, int b) {
  return a && (!b || a < b) ? a : b;
}

/* The cycles that guide a start, or NULL. */
const Cycles *campaign_cycles(const Campaign *campaign, From start);

/* Whether the analysis of cycles proves a start free without a search. */
bool campaign_is_spared(const Campaign *campaign, From start);

/* Whether --max-deadlocks is reached. */
bool campaign_is_full(const Campaign *campaign);

/* The depth after `depth` (0 at first), or 0 if that is as deep as `deepest`. */
int campaign_deepen(int depth, long deepest);

/* Adds a search that is complete to what is covered. */
void coverage_add(Coverage *coverage, const Search *search);

#endif
