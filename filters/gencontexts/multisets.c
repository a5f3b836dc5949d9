/* Chooses a count for one task after another. A choice is made only if the tasks after it can
   complete it, so the time between two multisets is bounded. */
#include "filters/gencontexts/multisets.h"

typedef struct {
  Multiset multiset;
  int *least_from; /* for each index, the sum of the minima from there on */
  int *most_from;
  int *last_of_group;
  int *held_of_group; /* how many of its methods are chosen */
  MultisetVisitor *visit;
  void *data;
} Chooser;

/* `wanted` more tasks are to be chosen, and `open` groups have none yet. */
static bool choose(Chooser *chooser, int index, int wanted, int open) {
  Multiset *multiset = &chooser->multiset;
  if (wanted < chooser->least_from[index] + open || wanted > chooser->most_from[index])
    return true;
  if (!wanted)
    return chooser->visit(multiset, chooser->data);

  const Task *task = &multiset->set->tasks[index];
  bool grouped = task->group != NO_GROUP;
  bool fills = grouped && chooser->held_of_group[task->group]++ == 0;
  Member *member = &multiset->members[multiset->member_count++];
  for (int count = task->min ? task->min : 1; count <= task->max && count <= wanted; count++) {
    *member = (Member){task, count};
    if (!choose(chooser, index + 1, wanted - count, open - fills))
      return false;
  }
  multiset->member_count--;
  if (grouped)
    chooser->held_of_group[task->group]--;

  bool needed = task->min > 0 || (fills && chooser->last_of_group[task->group] == index);
  return needed || choose(chooser, index + 1, wanted, open);
}

bool multisets_visit(const TaskSet *set, int size, MultisetVisitor *visit, void *data) {
  Arena arena = {0};
  Chooser chooser = {.multiset = {set, ARENA_NEW(&arena, Member, set->task_count), 0, size},
                     .least_from = ARENA_NEW(&arena, int, set->task_count + 1),
                     .most_from = ARENA_NEW(&arena, int, set->task_count + 1),
                     .last_of_group = ARENA_NEW(&arena, int, set->group_count),
                     .held_of_group = ARENA_NEW(&arena, int, set->group_count),
                     .visit = visit,
                     .data = data};
  for (int i = set->task_count - 1; i >= 0; i--) {
    chooser.least_from[i] = chooser.least_from[i + 1] + set->tasks[i].min;
    chooser.most_from[i] = chooser.most_from[i + 1] + set->tasks[i].max;
  }
  for (int i = 0; i < set->task_count; i++)
    if (set->tasks[i].group != NO_GROUP)
      chooser.last_of_group[set->tasks[i].group] = i;
  bool whole = choose(&chooser, 0, size, set->group_count);
  arena_free(&arena);
  return whole;
}
