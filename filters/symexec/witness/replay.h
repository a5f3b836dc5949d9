/* Runs the witnesses of saved results again, on a program that may have changed since. */
#ifndef SYMEXEC_REPLAY_H
#define SYMEXEC_REPLAY_H

#include "filters/symexec/search/findings.h"

typedef struct {
  const char *deadlock;
  int step; /* from 1; 0 for the setup */
  const char *what;
} Departure;

/* A zeroed one is empty. */
typedef struct {
  VECTOR(Departure) items;
  Arena arena;
} Departures;

/* Each saved deadlock ends up among the findings or the departures. */
void replay_file(const Plan *plan, const char *path, Findings *findings, Departures *departures);

void departures_free(Departures *departures);

#endif
