/* Small changes to a generated model, which can be taken back. */
#ifndef DIFFERENTIAL_MUTATE_H
#define DIFFERENTIAL_MUTATE_H

#include "tests/differential/dice.h"
#include "tests/differential/model.h"

typedef struct {
  Node **places[2];
  Node *originals[2];
  int count;
} Mutation;

/* Makes a wait depend on a condition, and lets some method change what the condition reads. That
   turns a common deadlock into a rare one, or into a near miss. */
Mutation model_mutate(Model *model, Dice *dice, Node *wait);
void model_revert(Model *model, Mutation mutation);

#endif
