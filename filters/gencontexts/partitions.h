/* Counts the partitions of multisets, without listing them. */
#ifndef GENCONTEXTS_PARTITIONS_H
#define GENCONTEXTS_PARTITIONS_H

#include <gmp.h>

#include "filters/gencontexts/task_set.h"

/* The number of minimal contexts of some tasks of one class, the empty one included; groups are
   not heeded. Takes its work from `steps_left`, and fails when that runs out. */
void partitions_count(mpz_t count, const Task *tasks, int task_count, long *steps_left);

/* Takes `steps` from `steps_left`, or fails. */
void partitions_spend(long *steps_left, long steps);

#endif
