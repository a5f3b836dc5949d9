/* What the user asked for. */
#ifndef SYMEXEC_SETTINGS_H
#define SYMEXEC_SETTINGS_H

#include "common/options.h"

/* In the order of REDUCTION_WORDS. */
enum {
  REDUCE_ORDER = 1,
  REDUCE_SYMMETRY = 2,
  REDUCE_SLICE = 4,
  REDUCE_PRUNE = 8,
  REDUCE_PROBE = 16,
  REDUCE_ALL = 31
};
#define REDUCTION_WORDS "order|symmetry|slice|prune|probe"

typedef struct {
  const char *input, *replay;
  From from;
  bool initial_fields;
  bool stuck;
  bool stats;
  unsigned reductions;
  long milliseconds;
  bool patient;                             /* --timeout was given */
  long max_deadlocks, max_depth, megabytes; /* 0 if not given */
  long jobs;
  long shard, shards; /* 0 if not given */
} Settings;

Settings settings_read(int argc, char **argv);

#endif
