#include "filters/symexec/campaign/effort.h"

enum { FIRST_BUDGET = 400000, MAX_BUDGET = 1 << 30, LEAST_SHARE = 200 };

/* A context is deep enough at ENOUGH_DEPTH. It goes on to DEEPEST only until BASE_WORK is spent. */
enum { ENOUGH_DEPTH = 8, DEEPEST = 256, BASE_WORK = 20000000, WORK_PER_INSTRUCTION = 100000 };

/* Unless the user says how long or how deep to go, a small model does not get the whole minute. */
Effort effort_make(const Campaign *campaign) {
  const Settings *settings = campaign->settings;
  long enough = BASE_WORK + (long)WORK_PER_INSTRUCTION * campaign->plan->code_count;
  return (Effort){.max_depth = settings->max_depth,
                  .enough = settings->patient || settings->max_depth ? 0 : enough,
                  .budget = FIRST_BUDGET};
}

static bool has_done_enough(const Effort *effort) {
  return effort->enough && effort->work > effort->enough;
}

static bool is_below(const Entry *entry, long depth) {
  return entry_is_open(entry, MODE_CONSTRUCTED, depth) || entry_is_open(entry, MODE_FIELDS, depth);
}

/* Whether a verdict needs it: it is among the smallest of a cycle, and has no depth yet. */
static bool is_essential(Effort *effort, const Entry *entry) {
  const Context *context = &entry->context;
  bool smallest = false;
  for (int i = 0; i < context->cycle_count || !i; i++) {
    int index = context->cycle_count ? context->cycles[i]->index + 1 : 0;
    while (effort->least_sizes.count <= index)
      VECTOR_PUSH(effort->least_sizes, 0);
    int *least = &effort->least_sizes.items[index];
    *least = tighter(*least, context->task_count);
    smallest |= context->task_count == *least;
  }
  return smallest && is_below(entry, 1);
}

Allowance effort_allow(Effort *effort, const Entry *entry) {
  int begun = 1 + effort->costly[AIM_BEGIN], deepened = 1 + effort->costly[AIM_DEEPEN];
  int size = entry->context.task_count;
  Allowance allowance = {.deepest = effort->max_depth          ? effort->max_depth
                                    : effort->work < BASE_WORK ? DEEPEST
                                                               : ENOUGH_DEPTH};
  if (is_essential(effort, entry) || !has_done_enough(effort))
    allowance.budgets[AIM_BEGIN] = effort->budget / tighter(begun, LEAST_SHARE);
  if (deepened < LEAST_SHARE && !has_done_enough(effort))
    allowance.budgets[AIM_DEEPEN] = effort->budget / 4 / deepened;
  /* A list that was cut may end with one much larger context, which is worth a look of its own. */
  if (effort->largest && size > effort->largest + 1)
    allowance.budgets[AIM_BEGIN] = allowance.budgets[AIM_DEEPEN] = FIRST_BUDGET;
  effort->largest = size > effort->largest ? size : effort->largest;
  return allowance;
}

void effort_account(Effort *effort, const Entry *entry, const Allowance *allowance) {
  effort->work += allowance->work;
  for (int aim = 0; aim < AIM_COUNT; aim++)
    effort->costly[aim] += allowance->exhausted[aim];
  effort->lacks_essential |= is_essential(effort, entry);
  effort->lacks_depth |= is_below(entry, effort->max_depth ? effort->max_depth : ENOUGH_DEPTH);
  effort->can_deepen |= is_below(entry, effort->max_depth ? effort->max_depth : DEEPEST);
}

bool effort_next_pass(Effort *effort) {
  bool worth = has_done_enough(effort)
                   ? effort->lacks_essential
                   : effort->lacks_depth || (effort->can_deepen && effort->work < BASE_WORK);
  effort->budget *= effort->budget < MAX_BUDGET ? 4 : 1;
  effort->costly[AIM_BEGIN] = effort->costly[AIM_DEEPEN] = 0;
  effort->lacks_essential = effort->lacks_depth = effort->can_deepen = false;
  return worth;
}

void effort_free(Effort *effort) {
  VECTOR_FREE(effort->least_sizes);
}
