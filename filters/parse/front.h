/* The front end as a whole: from sources to <program>. All its memory is in the caller's arena, so
   a fuzzer can call source_decode and front_translate under fail_catch, and then free that. */
#ifndef PARSE_FRONT_H
#define PARSE_FRONT_H

#include <stdio.h>

#include "filters/parse/source.h"

typedef enum { NEW_AUTO, NEW_COG, NEW_LOCAL } NewMeaning;
typedef enum { UNCAUGHT_SURVIVE, UNCAUGHT_KILL } Uncaught;

typedef struct {
  const char *product;
  int new_meaning; /* a NewMeaning */
  int uncaught;    /* an Uncaught */
  FILE *messages;  /* for errors in the model; NULL for silence */
} FrontOptions;

/* Writes the whole document and returns its number of instructions; or writes nothing, and leaves
   through fail_exit. */
int front_translate(Arena *arena, Sources sources, const FrontOptions *options, FILE *output);

#endif
