/* Errors in a model. They are gathered, then printed in the order of the source, each with its line
   and a caret. */
#ifndef PARSE_DIAGNOSTICS_H
#define PARSE_DIAGNOSTICS_H

#include <stdio.h>

#include "filters/parse/source.h"

typedef struct {
  Span at;
  const char *message;
  Span note_at;
  const char *note;
} Diagnostic;

typedef struct {
  Arena *arena;
  FILE *stream; /* NULL for silence */
  LIST(Diagnostic) errors;
  int repeats; /* errors that were left out as no news */
  bool dropped_last;
  Span blame;         /* the user's call that answers for an error within the library */
  const char *advice; /* a last line, for any error */
} Diagnostics;

/* Only the first error at one place is kept. */
void diagnose(Diagnostics *diagnostics, Span at, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same, but a message that was given before, anywhere, is not repeated. */
void diagnose_once(Diagnostics *diagnostics, Span at, const char *message);

/* Adds a second place to the last error. */
void diagnose_note(Diagnostics *diagnostics, Span at, const char *note);

void diagnose_duplicate(Diagnostics *diagnostics, const char *what, const char *name, Span at,
                        Span first);

/* Whether further errors would go unseen. */
bool diagnostics_full(const Diagnostics *diagnostics);

/* If there are errors, prints them and leaves through fail_exit. */
void diagnostics_check(Diagnostics *diagnostics);

/* Finds the name that is nearest to a misspelt one. Start it as {.wanted = name}. */
typedef struct {
  const char *wanted;
  const char *best;
  int distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *name);

/* "; did you mean 'NAME'?", or nothing. */
const char *suggestion_text(Arena *arena, const Suggestion *suggestion);

#endif
