/* T_ini: the methods that a context may start with, each with its cardinalities. */
#ifndef GENCONTEXTS_TASK_SET_H
#define GENCONTEXTS_TASK_SET_H

#include "common/cycles.h"

enum { MAX_INSTANCES = 1000, MAX_CONTEXT_SIZE = 10000, NO_GROUP = -1 };

typedef struct {
  const Code *method;
  int min;
  int max;   /* at least 1 */
  int group; /* a context holds at least one task of each group; or NO_GROUP */
} Task;

typedef struct {
  Task *tasks; /* in canonical order, so those of one class stand together */
  int task_count;
  int group_count; /* only groups that no `min` satisfies anyway; one may have no task */
  int least;       /* tasks in the smallest context */
  int most;        /* in the largest; below `least` if there is no context */
  VECTOR(const char *) cycles; /* the ids of all that have this set; none for the user's own */
} TaskSet;

typedef VECTOR(TaskSet *) TaskSets;

/* The one set that the values of --task give. */
TaskSets task_sets_from_options(Program *program, StringVector specifications);

/* The distinct sets of <interfering>. */
TaskSets task_sets_read(Program *program, const Cycles *cycles, const Element *section);

void task_sets_free(TaskSets *sets);

/* The index after the last task of the class of task `first`. */
int task_set_class_end(const TaskSet *set, int first);

/* How many locations Def. 1 gives the class of task `index`: one for each possible instance. */
int task_set_locations(const TaskSet *set, int index);

#endif
