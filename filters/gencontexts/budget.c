#include "filters/gencontexts/budget.h"

/* Each round hands on what the last one left over; later ones would gain little. */
enum { ROUNDS = 4, BYTES_OF_A_CONTEXT = 512 };

/* A context that names many cycles costs the later stages as much as several. */
static long cost_of(const TaskSet *set) {
  size_t bytes = 0;
  for (int i = 0; i < set->cycles.count; i++)
    bytes += strlen(set->cycles.items[i]);
  return 1 + (long)(bytes / BYTES_OF_A_CONTEXT);
}

static bool take_one(const Context *context, void *data) {
  (void)context;
  return --*(long *)data >= 0;
}

/* Sets the quota to as many whole sizes as `share` holds. True if those are all. */
static bool fit(const TaskSet *set, Generator *generate, long share, long *quota) {
  long left = share;
  *quota = 0;
  for (int size = set->least; size <= set->most; size++) {
    if (!generate(set, size, take_one, &left)) {
      *quota = *quota ? *quota : share;
      return false;
    }
    *quota = share - left;
  }
  return true;
}

void budget_share(TaskSets sets, Generator *generate, long budget, long *quotas) {
  bool *whole = memory_zeroed((size_t)sets.count, sizeof *whole);
  int wanting = sets.count;
  for (int round = 0, before = 0; round < ROUNDS && wanting && wanting != before; round++) {
    long share = budget / wanting;
    before = wanting;
    for (int i = 0; i < sets.count; i++) {
      if (whole[i])
        continue;
      long cost = cost_of(sets.items[i]);
      whole[i] = fit(sets.items[i], generate, share > cost ? share / cost : 1, &quotas[i]);
      if (whole[i]) {
        budget -= quotas[i] * cost;
        wanting--;
      }
    }
  }
  free(whole);
}
