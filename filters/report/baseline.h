/* --baseline: the deadlocks of an earlier run, which no longer fail this one. */
#ifndef REPORT_BASELINE_H
#define REPORT_BASELINE_H

#include "filters/report/report.h"

/* A zeroed Baseline is empty. */
typedef struct {
  Arena arena;
  Names fingerprints;
} Baseline;

/* Reads what symexec wrote, or a JSON or SARIF report. Anything else is an error, as is a file
   that is cut short. */
Baseline baseline_read(const char *path);

/* Marks the known deadlocks, and frees the baseline. */
void baseline_apply(Baseline *baseline, Report *report);

#endif
