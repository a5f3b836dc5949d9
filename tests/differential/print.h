/* Writes a model as ABS source, in one of several styles that all mean the same. */
#ifndef DIFFERENTIAL_PRINT_H
#define DIFFERENTIAL_PRINT_H

#include "tests/differential/model.h"

typedef enum {
  MAIN_BLOCK,
  MAIN_OMITTED,
  MAIN_AS_METHOD /* Driver.go, with the input as its parameter */
} MainStyle;

typedef struct {
  MainStyle main;
  bool renamed;
  bool reordered;
  bool dead_code;
  bool old_syntax; /* `new cog`, `~` and `if` as an expression */
} Style;

/* Appends the source, and notes in each statement its line; no two wait sites share one. */
void model_print(Model *model, Style style, Text *source);

/* Appends the lines of the sites, joined by "+". */
void sites_print(const Model *model, Sites sites, Text *text);

#endif
