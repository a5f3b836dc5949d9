/* Writes <results>. */
#ifndef SYMEXEC_RESULTS_H
#define SYMEXEC_RESULTS_H

#include "filters/symexec/campaign/from_main.h"
#include "filters/symexec/source.h"
#include "filters/symexec/witness/replay.h"

typedef struct {
  const Source *source;
  Campaign *campaign;
  From from;
  const MainSearch *main;  /* NULL if main is not part of this run or share */
  ContextSearch *contexts; /* likewise */
  Tally *tally;
} Results;

void results_write(const Results *results);
void results_write_replay(const Source *source, Campaign *campaign, const Departures *departures);

#endif
