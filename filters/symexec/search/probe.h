/* Single runs that head for a deadlock. They store nothing and prove nothing, but they reach in one
   go what lies thousands of steps deep. */
#ifndef SYMEXEC_PROBE_H
#define SYMEXEC_PROBE_H

#include "filters/symexec/search/expand.h"

/* Makes runs until about `budget` work is done. Each is seeded by the next number in `runs`. */
void probe_run(Quest *quest, Worker *worker, long *runs, long budget);

#endif
