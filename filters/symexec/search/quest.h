/* The hunt for deadlocks from one start, which several searches and probes may serve: what is still
   worth finding there, and what has been found. */
#ifndef SYMEXEC_QUEST_H
#define SYMEXEC_QUEST_H

#include "filters/symexec/search/findings.h"
#include "filters/symexec/settings.h"

typedef struct {
  const Plan *plan;
  const Settings *settings;
  const Cycles *cycles;   /* NULL if it is unguided */
  const Context *context; /* NULL for main */
  bool constructed;
  const Findings *known; /* from elsewhere; they do not change while it runs */
  Findings *found;

  /* Set by quest_refresh. */
  VECTOR(const Cycle *) open; /* the cycles on which a new deadlock may lie */
  VECTOR(Bits) sites;         /* theirs */
  bool narrowed;              /* some cycle is no longer open */
  bool full;                  /* --max-deadlocks is reached */
  bool settled;               /* there is no need to go on */

  unsigned seen;
  bool has_gap;
  bool met_deadlock; /* also one that was known */
  int failed_replays;
} Quest;

/* Must follow each change to the findings. */
void quest_refresh(Quest *quest);

Rules quest_rules(const Quest *quest, int depth);
Weight quest_weight(const Quest *quest);

/* Whether steps may be reordered. Deaths, schedulers and the order of futures all tell schedules
   apart that otherwise commute. */
static inline bool quest_reorders(const Quest *quest) {
  return quest->settings->reductions & REDUCE_ORDER &&
         !(quest->seen & (SEEN_KILL | SEEN_SCHEDULER | SEEN_FUTURE_ORDER));
}

/* Whether states from which no open cycle can close may be left. */
static inline bool quest_prunes(const Quest *quest) {
  return quest->settings->reductions & REDUCE_PRUNE && !quest->settings->stuck;
}

/* Whether one of the deadlocks that `waits` holds would be news. */
bool quest_wants(const Quest *quest, const Waits *waits);

/* Makes a witness for each of those in a recorded world. */
void quest_claim(Quest *quest, const World *run, const Waits *waits);

void quest_add_gap(Quest *quest, Remark remark);
void quest_free(Quest *quest);

#endif
