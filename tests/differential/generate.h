/* Makes random models. Each draws on a random few of the language's features, since a model that
   has them all is too large to explore and hides one fault behind another. */
#ifndef DIFFERENTIAL_GENERATE_H
#define DIFFERENTIAL_GENERATE_H

#include "tests/differential/dice.h"
#include "tests/differential/model.h"

enum { MAX_FLAT_TASKS = 3 };

typedef enum {
  SHAPE_ANY,
  SHAPE_INPUT, /* main has an input */
  SHAPE_FLAT   /* main only sets up a context: new cogs, and at most two calls of each method */
} Shape;

/* The model is linked. Free it with model_free. */
Model model_generate(Dice *dice, Shape shape);

#endif
