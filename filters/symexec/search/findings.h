/* What searches have found. A deadlock is kept unless one at least as heavy lies within its sites.
 */
#ifndef SYMEXEC_FINDINGS_H
#define SYMEXEC_FINDINGS_H

#include "common/cycles.h"
#include "filters/symexec/witness/witness.h"

typedef enum { WEIGHT_UNCONSTRUCTED, WEIGHT_CONSTRUCTED, WEIGHT_MAIN } Weight;
#define WEIGHT_WORDS "unconstructed|constructed|main"

typedef struct {
  Witness *witness;
  Weight weight;
  char *context; /* its id, or NULL; owned, like the witness */
} Finding;

typedef VECTOR(Remark) RemarkVector;

/* A zeroed one is empty. */
typedef struct {
  VECTOR(Finding) deadlocks;
  RemarkVector gaps, bounds;
} Findings;

bool findings_cover(const Findings *findings, const Deadlock *deadlock, Weight weight);

/* Takes the witness, and copies the id. */
void findings_add(Findings *findings, Witness *witness, Weight weight, const char *context);
void findings_remark(RemarkVector *remarks, Remark remark);

/* Moves all of `from`, but no deadlock once there are `limit`; a `limit` of 0 is none. */
void findings_merge(Findings *findings, Findings *from, long limit);

/* A deadlock confirms the cycles that hold all its sites. If there are none, it is made of several
   cycles, and confirms those. */
bool deadlock_lies_on(const Deadlock *deadlock, const Cycle *cycle);
bool deadlock_confirms(const Deadlock *deadlock, const Cycle *cycle, const Cycles *cycles);

void findings_free(Findings *findings);

#endif
