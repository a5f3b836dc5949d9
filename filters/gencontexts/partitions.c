/* With N locations, one for each possible task, the minimal set is the superset up to renaming the
   locations. By Burnside's lemma its size is the mean, over the N! renamings, of the number of
   contexts that a renaming leaves as they are.

   Such a context gives the same tasks to all locations on one orbit of the renaming. So c instances
   of a method can be dealt in as many ways as the coefficient of x^c in the product, over the
   orbits, of 1 / (1 - x^length). Renamings are enumerated by their numbers of short orbits; an
   orbit is long if it can hold no method but the one with the highest maximum, and a table sums
   over all ways to arrange those. */
#include "filters/gencontexts/partitions.h"

typedef mpz_t *Series; /* the coefficients up to `degree` */

typedef struct {
  const Task *tasks;
  int task_count;
  const Task *highest;
  int degree;         /* the highest maximum */
  int longest_short;  /* the second highest */
  Series long_orbits; /* for each r, the sum of the products over renamings of r locations */
  Series products;    /* for each short length, the product so far */
  mpz_t total;
  mpz_t term;
  mpz_t ways;
  long *steps_left;
} Counter;

void partitions_spend(long *steps_left, long steps) {
  *steps_left -= steps;
  if (*steps_left < 0)
    fail("these contexts are too many even to count; lower the maxima, or list the first ones "
         "with --max-contexts");
}

static Series series_new(const Counter *counter, int rows) {
  size_t count = (size_t)rows * (counter->degree + 1);
  Series series = memory_zeroed(count, sizeof *series);
  for (size_t i = 0; i < count; i++)
    mpz_init(series[i]);
  return series;
}

static void series_free(const Counter *counter, Series series, int rows) {
  for (size_t i = 0; i < (size_t)rows * (counter->degree + 1); i++)
    mpz_clear(series[i]);
  free(series);
}

static Series row(const Counter *counter, Series table, int index) {
  return table + (size_t)index * (counter->degree + 1);
}

static void series_copy(const Counter *counter, Series to, Series from) {
  for (int i = 0; i <= counter->degree; i++)
    mpz_set(to[i], from[i]);
}

/* Divides by 1 - x^length. */
static void add_orbit(const Counter *counter, Series series, int length) {
  for (int i = length; i <= counter->degree; i++)
    mpz_add(series[i], series[i], series[i - length]);
}

/* The orbit of the first of r locations is one of (r-1)! / (r-length)! of its length. */
static void tabulate_long_orbits(Counter *counter, int locations) {
  Series product = series_new(counter, 1);
  mpz_set_ui(counter->long_orbits[0], 1);
  for (int r = 1; r <= locations; r++) {
    Series sum = row(counter, counter->long_orbits, r);
    mpz_set_ui(counter->ways, 1);
    for (int length = 1; length <= r; length++) {
      if (length > counter->longest_short) {
        series_copy(counter, product, row(counter, counter->long_orbits, r - length));
        add_orbit(counter, product, length);
        for (int i = 0; i <= counter->degree; i++)
          mpz_addmul(sum[i], product[i], counter->ways);
      }
      mpz_mul_ui(counter->ways, counter->ways, (unsigned long)(r - length));
    }
  }
  series_free(counter, product, 1);
}

/* Adds the contexts that are fixed by `renamings` choices of short orbits, all with this product,
   each completed in every way by long orbits over the `left` other locations. */
static void add_fixed(Counter *counter, Series product, mpz_t renamings, int left) {
  Series rest = row(counter, counter->long_orbits, left);
  if (mpz_sgn(rest[0]) == 0)
    return;
  mpz_set(counter->term, renamings);
  for (const Task *task = counter->tasks; task < counter->tasks + counter->task_count; task++) {
    mpz_set_ui(counter->ways, 0);
    for (int count = task->min; count <= task->max; count++) {
      if (task != counter->highest)
        mpz_add(counter->ways, counter->ways, product[count]);
      for (int i = 0; task == counter->highest && i <= count; i++)
        mpz_addmul(counter->ways, product[count - i], rest[i]);
    }
    mpz_mul(counter->term, counter->term, counter->ways);
    partitions_spend(counter->steps_left,
                     (task->max - task->min + 1L) * (task == counter->highest ? task->max : 1));
  }
  mpz_add(counter->total, counter->total, counter->term);
}

/* Chooses how many orbits of `length`, and then of each shorter length, `left` locations form. */
static void choose_orbits(Counter *counter, int length, mpz_t renamings_before, int left) {
  Series before = row(counter, counter->products, length);
  if (!length) {
    add_fixed(counter, before, renamings_before, left);
    return;
  }
  Series product = row(counter, counter->products, length - 1);
  series_copy(counter, product, before);
  mpz_t renamings;
  mpz_init_set(renamings, renamings_before);
  for (int orbits = 1;; orbits++) {
    partitions_spend(counter->steps_left, counter->degree + length);
    choose_orbits(counter, length - 1, renamings, left);
    if (left < length)
      break;
    for (int i = 0; i < length; i++)
      mpz_mul_ui(renamings, renamings, (unsigned long)left--);
    mpz_divexact_ui(renamings, renamings, (unsigned long)length * orbits);
    add_orbit(counter, product, length);
  }
  mpz_clear(renamings);
}

void partitions_count(mpz_t count, const Task *tasks, int task_count, long *steps_left) {
  Counter counter = {tasks, task_count, .steps_left = steps_left};
  int locations = 0;
  for (const Task *task = tasks; task < tasks + task_count; task++) {
    int lower = task->max > counter.degree ? counter.degree : task->max;
    counter.longest_short = lower > counter.longest_short ? lower : counter.longest_short;
    if (task->max > counter.degree) {
      counter.degree = task->max;
      counter.highest = task;
    }
    locations += task->max;
  }
  /* The numbers grow with N!, and so does the cost of a step. */
  partitions_spend(steps_left,
                   (locations + 1L) * locations / 2 * (counter.degree + 1) * (1 + locations / 32));

  mpz_inits(counter.total, counter.term, counter.ways, NULL);
  counter.long_orbits = series_new(&counter, locations + 1);
  counter.products = series_new(&counter, counter.longest_short + 1);
  tabulate_long_orbits(&counter, locations);
  mpz_set_ui(row(&counter, counter.products, counter.longest_short)[0], 1);
  mpz_set_ui(count, 1);
  choose_orbits(&counter, counter.longest_short, count, locations);
  mpz_fac_ui(count, (unsigned long)locations);
  mpz_divexact(count, counter.total, count);

  series_free(&counter, counter.long_orbits, locations + 1);
  series_free(&counter, counter.products, counter.longest_short + 1);
  mpz_clears(counter.total, counter.term, counter.ways, NULL);
}
