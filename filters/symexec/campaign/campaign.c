#include "filters/symexec/campaign/campaign.h"

#include "filters/symexec/machine/reach.h"

const Cycles *campaign_cycles(const Campaign *campaign, From start) {
  return campaign->cycles && from_includes(campaign->cycles->from, start) ? campaign->cycles : NULL;
}

/* That analysis passes over a construct without a model, and knows nothing of Boolean guards. */
bool campaign_is_spared(const Campaign *campaign, From start) {
  const Plan *plan = campaign->plan;
  const Cycles *cycles = campaign_cycles(campaign, start);
  for (int i = 0; cycles && i < cycles->count; i++)
    if (from_includes(cycles->items[i].from, start))
      return false;
  const Routine *main = start == FROM_MAIN ? plan_routine(plan, plan->program->main) : NULL;
  bool unsupported =
      plan->effects & EFFECT_UNSUPPORTED &&
      (!main || bits_has(reach_from(plan, &plan->codes[main->entry]), reach_unsupported(plan)));
  return cycles && !unsupported && !(campaign->settings->stuck && plan->effects & EFFECT_CONDITION);
}

bool campaign_is_full(const Campaign *campaign) {
  long limit = campaign->settings->max_deadlocks;
  return limit && campaign->findings.deadlocks.count >= limit;
}

int campaign_deepen(int depth, long deepest) {
  long next = depth ? 2L * depth : 1;
  return depth >= deepest ? 0 : (int)(next < deepest ? next : deepest);
}

void coverage_add(Coverage *coverage, const Search *search) {
  coverage->proved |= !search->met_bound;
  coverage->depth = search->depth > coverage->depth ? search->depth : coverage->depth;
}
