/* Reads <results>, and merges the shards of one run. */
#ifndef REPORT_RESULTS_H
#define REPORT_RESULTS_H

#include "filters/report/report.h"

/* Reads the start tag, which is enough to tell whether a shard belongs to a run. */
Results results_begin(Arena *arena, const Element *section);

/* Reads the children from `document`, and refuses a verdict that they contradict. */
void results_finish(Results *results, const Report *report, Document *document);

void results_free(Results *results);

/* Fails unless `shard` is of the same run as `first`. */
void shards_check_kin(const Results *first, const Results *shard);

/* The results of the whole run, whatever the order of the shards, which it frees. A shard that is
   missing or doubled is an error. */
Results shards_merge(const Report *report, Results *shards, int count);

#endif
