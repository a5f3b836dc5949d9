/* Adds up, for each cycle, how far its contexts were searched. Contexts that name no cycle count
   for one more, after the last. */
#ifndef SYMEXEC_TALLY_H
#define SYMEXEC_TALLY_H

#include "filters/symexec/campaign/spool.h"

typedef struct {
  int cut;        /* the list is whole only below this many tasks, or 0 */
  int unsearched; /* the fewest tasks of a context that was not searched, or 0 */
  int largest;    /* of all its contexts, whichever share they fell to */
  int searched;   /* how many smaller ones were */
  int depth;      /* the least to which they were, or 0 if none met a bound */
  bool has_gap;
} Score;

typedef struct {
  Score *scores;
  int count;
} Tally;

Tally tally_make(const Cycles *cycles);
void tally_add_context(Tally *tally, const Context *context);

/* `cycle` is NULL for a cut of the whole list. */
void tally_add_cut(Tally *tally, const Cycle *cycle, int tasks);
void tally_add_results(Tally *tally, Spool *spool);

/* VERDICT_BOUNDED, with the most tasks up to which every context was searched; or VERDICT_UNKNOWN.
 */
Verdict score_verdict(const Score *score, int *tasks);

#endif
