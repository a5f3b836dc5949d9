/* Command lines. A program describes its options in a table, from which --help is printed too. */
#ifndef COMMON_OPTIONS_H
#define COMMON_OPTIONS_H

#include <stdbool.h>

#include "common/text.h"

typedef VECTOR(const char *) StringVector;

/* Exactly one of flag, number, choice, string and strings is set; it keeps its value unless the
   option is given. */
typedef struct {
  const char *name;
  const char *argument; /* as --help shows it; for a choice, the words joined by '|' */
  const char *help;
  bool *flag;
  long *number; /* between `least` and `most`; a `most` of 0 means no limit */
  long least;
  long most;
  int *choice; /* the index of the word */
  const char **string;
  StringVector *strings; /* repeatable */
} Option;

typedef struct {
  const char *name;
  const char *operands;  /* such as "[FILE]" */
  const char *summary;   /* what the program does, in lines of at most 80 columns */
  const Option *options; /* ends with a zeroed entry */
} Command;

/* Reads the options, serves --help and --version, and returns the operands. */
Words options_read(const Command *command, int argc, char **argv);

/* The one operand of a filter that reads one document, or NULL for standard input. */
const char *options_input(Words operands);

/* Where executions start: the choices of --from, in the order of FROM_WORDS. */
typedef enum { FROM_MAIN, FROM_CONTEXTS, FROM_ALL } From;
#define FROM_WORDS "main|contexts|all"

/* The index of `word` among `words`, which are joined by '|', or -1. */
int options_word_index(const char *words, const char *word);
const char *options_from_name(From from);

#endif
