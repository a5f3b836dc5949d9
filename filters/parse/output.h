/* Writes a lowered model as <program>, in the form that docs/core.md gives. */
#ifndef PARSE_OUTPUT_H
#define PARSE_OUTPUT_H

#include "filters/parse/model.h"

/* Returns the number of instructions. */
int output_write(Model *model, FILE *stream);

#endif
