/* A concrete run that ends in a deadlock. It has been run by the machine with nothing sliced away
   and no reduction, so it does not rest on the search that found it. */
#ifndef SYMEXEC_WITNESS_H
#define SYMEXEC_WITNESS_H

#include "filters/symexec/machine/machine.h"
#include "filters/symexec/search/waits.h"

typedef struct {
  bool constructed; /* its setup objects are made by `new` */
  World world;      /* recorded, at the end of the run */
  Script script;    /* its events */
  Deadlock deadlock;
  Arena arena;
} Witness;

/* Gives values to a symbolic run that ends in `deadlock`, replays it, and drops the steps that it
   can do without. NULL if the deadlock does not happen. `run` is a recorded world, and is used up.
 */
Witness *witness_make(const Plan *plan, Rules rules, World *run, const Deadlock *deadlock);

void witness_free(Witness *witness);

#endif
