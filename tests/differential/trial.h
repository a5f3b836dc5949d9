/* Runs impasse's filters on one model, as real processes, and reads what they answer. Each stage
   reads a file and writes one, in the current directory. */
#ifndef DIFFERENTIAL_TRIAL_H
#define DIFFERENTIAL_TRIAL_H

#include "tests/differential/print.h"
#include "tests/differential/reference.h"

typedef struct {
  Model *model;
  const Truth *truth;
  uint64_t seed;   /* for the choices that a property makes */
  const char *bin; /* where the filters are */
  Text source;
  Text commands;         /* those that were run */
  const char *complaint; /* what is wrong, in fixed words; NULL if nothing is */
  Text detail;
  bool inconclusive; /* impasse met a bound or its time limit */
} Trial;

typedef enum { FREE, BOUNDED, UNKNOWN, DEADLOCK } Verdict;

typedef struct {
  Sites sites;
  bool component;
} StaticCycle;

typedef struct {
  Verdict verdict;
  bool cut_short;  /* by time or memory */
  bool has_bound;  /* some part of the search is bounded or unknown */
  int whole_up_to; /* no context of so many tasks is left out */
  SitesVector deadlocks;
  VECTOR(StaticCycle) cycles;
} Answer;

/* Keeps the first complaint, with the lines of `sites` if there are any. */
void trial_complain(Trial *trial, const char *complaint, Sites sites);

/* Each of these does nothing once there is a complaint, and makes one if its stage fails. */

/* Prints the model and parses it into the file "program". */
void trial_parse(Trial *trial, Style style);

/* `command` is a filter and its options, as words. */
void trial_run(Trial *trial, const char *input, const char *output, const char *command, ...)
    PRINTF_LIKE(4, 5);

/* Drops the larger contexts from a document, as a user's script might. */
void trial_keep_small_contexts(Trial *trial, const char *document, int most_tasks);

/* Reads the cycles and the results, as far as the document has them. */
Answer trial_read(Trial *trial, const char *document);

void answer_free(Answer *answer);
void trial_free(Trial *trial);

/* Appends a file's bytes. */
void file_read(const char *path, Text *contents);
void file_write(const char *path, const char *contents);

#endif
