/* The contexts of a multiset are its partitions into locations of one class each. Only canonical
   ones are built: a location starts with the first task that is left, takes its tasks in order,
   and does not come before the location that precedes it. No choice is a dead end, since what is
   left can always go one task to a location. */
#include "filters/gencontexts/contexts.h"
#include "filters/gencontexts/multisets.h"

typedef struct {
  const Multiset *multiset;
  int *left;           /* for each member, the instances that have no location yet */
  const Code **placed; /* the tasks of all locations, end to end */
  int *members;        /* beside it: the member of each */
  Context context;
  ContextVisitor *visit;
  void *data;
} Partition;

static bool open_location(Partition *partition, int first);
static bool extend(Partition *partition, int member, bool tied);

/* Adds a task to the last location, and goes on. `tied` says that this location so far repeats
   the one before it. */
static bool place(Partition *partition, int member, bool tied) {
  Context *context = &partition->context;
  Location *location = &context->locations[context->location_count - 1];
  partition->placed[context->task_count] = partition->multiset->members[member].task->method;
  partition->members[context->task_count++] = member;
  location->task_count++;
  partition->left[member]--;
  bool more = extend(partition, member, tied);
  partition->left[member]++;
  location->task_count--;
  context->task_count--;
  return more;
}

/* Gives the last location a further task, of `member` or a later one, or closes it. */
static bool extend(Partition *partition, int member, bool tied) {
  const Multiset *multiset = partition->multiset;
  const Context *context = &partition->context;
  const Location *location = &context->locations[context->location_count - 1];
  int least = member;
  if (tied && location->task_count == location[-1].task_count)
    least = multiset->member_count; /* A longer one would come first. */
  else if (tied)
    least = partition->members[context->task_count - location[-1].task_count];
  for (int next = least; next < multiset->member_count; next++) {
    if (multiset->members[next].task->method->class != location->class)
      break;
    if (partition->left[next] && !place(partition, next, tied && next == least))
      return false;
  }
  return open_location(partition, partition->members[context->task_count - location->task_count]);
}

/* No task is left of the members before `first`, with which the last location starts. */
static bool open_location(Partition *partition, int first) {
  Context *context = &partition->context;
  if (context->task_count == partition->multiset->size)
    return partition->visit(context, partition->data);
  int member = first;
  while (!partition->left[member])
    member++;
  bool tied = context->location_count > 0 && member == first;
  context->locations[context->location_count++] =
      (Location){partition->multiset->members[member].task->method->class,
                 partition->placed + context->task_count, 0};
  bool more = place(partition, member, tied);
  context->location_count--;
  return more;
}

static bool visit_partitions(const Multiset *multiset, void *data) {
  Partition *partition = data;
  partition->multiset = multiset;
  for (int i = 0; i < multiset->member_count; i++)
    partition->left[i] = multiset->members[i].count;
  return open_location(partition, 0);
}

bool minimal_generate(const TaskSet *set, int size, ContextVisitor *visit, void *data) {
  Arena arena = {0};
  Partition partition = {.left = ARENA_NEW(&arena, int, size),
                         .placed = ARENA_NEW(&arena, const Code *, size),
                         .members = ARENA_NEW(&arena, int, size),
                         .context.locations = ARENA_NEW(&arena, Location, size),
                         .visit = visit,
                         .data = data};
  bool whole = multisets_visit(set, size, visit_partitions, &partition);
  arena_free(&arena);
  return whole;
}
