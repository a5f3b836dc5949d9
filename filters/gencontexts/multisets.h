/* The multisets of tasks that a set allows: which methods start, and how often. */
#ifndef GENCONTEXTS_MULTISETS_H
#define GENCONTEXTS_MULTISETS_H

#include "filters/gencontexts/task_set.h"

typedef struct {
  const Task *task;
  int count;
} Member;

typedef struct {
  const TaskSet *set;
  Member *members; /* in the order of the set; each count is at least 1 */
  int member_count;
  int size; /* the sum of the counts */
} Multiset;

/* Returns false to stop. */
typedef bool MultisetVisitor(const Multiset *multiset, void *data);

/* Visits each multiset of `size` tasks once. False if the visitor stopped it. */
bool multisets_visit(const TaskSet *set, int size, MultisetVisitor *visit, void *data);

#endif
