/* The solutions of the integer system of Def. 1. Each instance gets the number of a location;
   the instances of one method are alike, so their numbers never fall. */
#include "filters/gencontexts/contexts.h"
#include "filters/gencontexts/multisets.h"

typedef struct {
  const Code *method;
  int order;     /* of the method */
  int locations; /* of its class */
  int location;
} Instance;

typedef struct {
  Instance *instances;
  Instance *sorted;
  const Code **placed;
  Context context;
  ContextVisitor *visit;
  void *data;
} Solver;

static int compare_instances(const void *first, const void *second) {
  const Instance *a = first;
  const Instance *b = second;
  if (a->method->class == b->method->class && a->location != b->location)
    return a->location - b->location;
  return a->order - b->order;
}

static bool visit_solution(Solver *solver) {
  Context *context = &solver->context;
  Instance *sorted = solver->sorted;
  memcpy(sorted, solver->instances, (size_t)context->task_count * sizeof *sorted);
  qsort(sorted, (size_t)context->task_count, sizeof *sorted, compare_instances);
  context->location_count = 0;
  for (int i = 0; i < context->task_count; i++) {
    const Class *class = sorted[i].method->class;
    if (!i || class != sorted[i - 1].method->class || sorted[i].location != sorted[i - 1].location)
      context->locations[context->location_count++] = (Location){class, solver->placed + i, 0};
    context->locations[context->location_count - 1].task_count++;
    solver->placed[i] = sorted[i].method;
  }
  return solver->visit(context, solver->data);
}

static bool deal(Solver *solver, int index) {
  if (index == solver->context.task_count)
    return visit_solution(solver);
  Instance *instance = &solver->instances[index];
  int least = index && instance[-1].method == instance->method ? instance[-1].location : 0;
  for (instance->location = least; instance->location < instance->locations; instance->location++)
    if (!deal(solver, index + 1))
      return false;
  return true;
}

static bool visit_solutions(const Multiset *multiset, void *data) {
  Solver *solver = data;
  Instance *next = solver->instances;
  for (int i = 0; i < multiset->member_count; i++) {
    const Member *member = &multiset->members[i];
    int locations = task_set_locations(multiset->set, (int)(member->task - multiset->set->tasks));
    for (int k = 0; k < member->count; k++)
      *next++ = (Instance){member->task->method, i, locations, 0};
  }
  return deal(solver, 0);
}

bool superset_generate(const TaskSet *set, int size, ContextVisitor *visit, void *data) {
  Arena arena = {0};
  Solver solver = {.instances = ARENA_NEW(&arena, Instance, size),
                   .sorted = ARENA_NEW(&arena, Instance, size),
                   .placed = ARENA_NEW(&arena, const Code *, size),
                   .context = {.locations = ARENA_NEW(&arena, Location, size), .task_count = size},
                   .visit = visit,
                   .data = data};
  bool whole = multisets_visit(set, size, visit_solutions, &solver);
  arena_free(&arena);
  return whole;
}
