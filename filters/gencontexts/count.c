#include "filters/gencontexts/count.h"

#include <errno.h>
#include <stdio.h>

#include "filters/gencontexts/partitions.h"

/* A few seconds' worth. */
static const long max_steps = 100000000;

typedef struct {
  const TaskSet *set;
  bool superset;
  bool *barred; /* for each group: none of its tasks may start */
  Task *allowed;
  mpz_t total;
  long steps_left;
} Tally;

/* c like instances go to n locations in C(n + c - 1, c) ways. */
static void count_superset(mpz_t count, const Task *tasks, int task_count, int locations) {
  mpz_t most;
  mpz_t fewer;
  mpz_inits(most, fewer, NULL);
  mpz_set_ui(count, 1);
  for (const Task *task = tasks; task < tasks + task_count; task++) {
    /* The sum for c up to k is C(n + k, n). */
    mpz_bin_uiui(most, (unsigned long)locations + task->max, (unsigned long)locations);
    mpz_bin_uiui(fewer, (unsigned long)locations + task->min - 1, (unsigned long)locations);
    mpz_sub(most, most, fewer);
    mpz_mul(count, count, most);
  }
  mpz_clears(most, fewer, NULL);
}

/* Def. 4: the product over the classes. */
static void count_unbarred(mpz_t count, Tally *tally) {
  const TaskSet *set = tally->set;
  bool may_be_empty = true;
  mpz_t factor;
  mpz_init(factor);
  mpz_set_ui(count, 1);
  for (int first = 0, end = 0; first < set->task_count; first = end) {
    end = task_set_class_end(set, first);
    int allowed = 0;
    for (const Task *task = set->tasks + first; task < set->tasks + end; task++) {
      if (task->group == NO_GROUP || !tally->barred[task->group])
        tally->allowed[allowed++] = *task;
      may_be_empty &= task->min == 0;
    }
    partitions_spend(&tally->steps_left, 50 + set->task_count);
    if (tally->superset)
      count_superset(factor, tally->allowed, allowed, task_set_locations(set, first));
    else
      partitions_count(factor, tally->allowed, allowed, &tally->steps_left);
    mpz_mul(count, count, factor);
  }
  mpz_sub_ui(count, count, may_be_empty);
  mpz_clear(factor);
}

/* Inclusion and exclusion: those with a task of a group are all, less those without. */
static void add_by_groups(Tally *tally, int group, bool subtract) {
  if (group < tally->set->group_count) {
    tally->barred[group] = false;
    add_by_groups(tally, group + 1, subtract);
    tally->barred[group] = true;
    add_by_groups(tally, group + 1, !subtract);
    return;
  }
  mpz_t count;
  mpz_init(count);
  count_unbarred(count, tally);
  (subtract ? mpz_sub : mpz_add)(tally->total, tally->total, count);
  mpz_clear(count);
}

void count_print(TaskSets sets, bool superset, long most) {
  Arena arena = {0};
  Tally tally = {.superset = superset, .steps_left = max_steps};
  mpz_init(tally.total);
  for (int i = 0; i < sets.count; i++) {
    tally.set = sets.items[i];
    tally.barred = ARENA_NEW(&arena, bool, tally.set->group_count);
    tally.allowed = ARENA_NEW(&arena, Task, tally.set->task_count);
    if (tally.set->least <= tally.set->most)
      add_by_groups(&tally, 0, false);
  }
  if (most && mpz_cmp_si(tally.total, most) > 0)
    mpz_set_si(tally.total, most);
  if (gmp_printf("%Zd\n", tally.total) < 0 || fflush(stdout) != 0)
    fail("cannot write the output: %s", strerror(errno));
  mpz_clear(tally.total);
  arena_free(&arena);
}
