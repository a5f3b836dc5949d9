/* The search from main. Three means take turns, each with more work every round: a search without
   bounds, which alone can prove a model that runs for ever; probes; and searches to growing depths,
   which leave something to say when the first does not end. */
#ifndef SYMEXEC_FROM_MAIN_H
#define SYMEXEC_FROM_MAIN_H

#include "filters/symexec/campaign/campaign.h"

typedef struct {
  Campaign *campaign;
  Quest quest;
  Findings none;
  Search whole, bounded;
  long probes, budget;
  Coverage coverage;
  bool finished;      /* more work would add nothing */
  const char *reason; /* why there was no need to search */
} MainSearch;

void main_search_begin(MainSearch *search, Campaign *campaign);

/* Goes on until it is finished or the watch says stop; if `briefly`, for a fraction of a second. */
void main_search_run(MainSearch *search, bool briefly);

/* What is known of the cycles that main has not confirmed. */
Verdict main_search_verdict(const MainSearch *search);

void main_search_free(MainSearch *search);

#endif
