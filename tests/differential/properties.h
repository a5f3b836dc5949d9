/* What must hold of impasse on every model, given the reference's answer. */
#ifndef DIFFERENTIAL_PROPERTIES_H
#define DIFFERENTIAL_PROPERTIES_H

#include "tests/differential/generate.h"
#include "tests/differential/trial.h"

typedef struct {
  const char *name;
  int share; /* of a mixed run */
  Shape shape;
  void (*check)(Trial *trial);
} Property;

/* Ends with a zeroed entry. */
extern const Property properties[];

#endif
