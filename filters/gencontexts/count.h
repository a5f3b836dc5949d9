/* Counts contexts without listing them. */
#ifndef GENCONTEXTS_COUNT_H
#define GENCONTEXTS_COUNT_H

#include "filters/gencontexts/task_set.h"

/* Prints how many contexts the sets have in all, or `most` if that is less and not 0. */
void count_print(TaskSets sets, bool superset, long most);

#endif
