#include "filters/symexec/search/quest.h"

#include "filters/symexec/watch.h"

enum { MAX_FAILED_REPLAYS = 50 };

Rules quest_rules(const Quest *quest, int depth) {
  return (Rules){quest->context, quest->constructed, depth};
}

Weight quest_weight(const Quest *quest) {
  return !quest->context                                               ? WEIGHT_MAIN
         : quest->constructed && machine_can_be_called(quest->context) ? WEIGHT_CONSTRUCTED
                                                                       : WEIGHT_UNCONSTRUCTED;
}

/* By default one deadlock settles a cycle. A user who asks for a number of them gets all that a
   cycle can give: it closes only when any further deadlock on it would hold a known one. */
static bool closes(const Quest *quest, const Findings *findings, const Cycle *cycle) {
  for (int i = 0; i < findings->deadlocks.count; i++) {
    const Deadlock *deadlock = &findings->deadlocks.items[i].witness->deadlock;
    if (findings->deadlocks.items[i].weight >= quest_weight(quest) &&
        (quest->settings->max_deadlocks ? !cycle->component && deadlock_lies_on(deadlock, cycle)
                                        : deadlock_confirms(deadlock, cycle, quest->cycles)))
      return true;
  }
  return false;
}

static bool is_own(const Quest *quest, const Cycle *cycle) {
  for (int i = 0; quest->context && i < quest->context->cycle_count; i++)
    if (quest->context->cycles[i] == cycle)
      return true;
  return !quest->context;
}

void quest_refresh(Quest *quest) {
  VECTOR_RESIZE(quest->sites, bits_words(quest->plan->program->site_count));
  memset(quest->sites.items, 0, (size_t)quest->sites.count * sizeof(Bits));
  quest->open.count = 0;
  int own = 0, own_open = 0;
  for (int i = 0; quest->cycles && i < quest->cycles->count; i++) {
    const Cycle *cycle = &quest->cycles->items[i];
    if (!from_includes(cycle->from, quest->context ? FROM_CONTEXTS : FROM_MAIN))
      continue;
    own += is_own(quest, cycle);
    if (closes(quest, quest->known, cycle) || closes(quest, quest->found, cycle)) {
      quest->narrowed = true;
      continue;
    }
    own_open += is_own(quest, cycle);
    VECTOR_PUSH(quest->open, cycle);
    for (int j = 0; j < cycle->wait_count; j++)
      bits_add(quest->sites.items, cycle->waits[j]->site);
  }
  long limit = quest->settings->max_deadlocks;
  bool guards_matter = quest->settings->stuck && quest->plan->effects & EFFECT_CONDITION;
  quest->full = limit && quest->found->deadlocks.count &&
                quest->known->deadlocks.count + quest->found->deadlocks.count >= limit;
  quest->settled = quest->full || (own && !own_open && !guards_matter);
}

static bool is_news(const Quest *quest, const Deadlock *deadlock) {
  return quest->failed_replays < MAX_FAILED_REPLAYS &&
         !findings_cover(quest->known, deadlock, quest_weight(quest)) &&
         !findings_cover(quest->found, deadlock, quest_weight(quest));
}

bool quest_wants(const Quest *quest, const Waits *waits) {
  for (int i = 0; i < waits->deadlocks.count; i++)
    if (is_news(quest, &waits->deadlocks.items[i]))
      return true;
  return false;
}

void quest_claim(Quest *quest, const World *run, const Waits *waits) {
  World copy = {0};
  for (int i = 0; i < waits->deadlocks.count && !quest->settled; i++) {
    const Deadlock *deadlock = &waits->deadlocks.items[i];
    if (!is_news(quest, deadlock))
      continue;
    world_copy(&copy, run);
    Witness *witness = witness_make(quest->plan, quest_rules(quest, 0), &copy, deadlock);
    if (witness) {
      findings_add(quest->found, witness, quest_weight(quest),
                   quest->context ? quest->context->id : NULL);
      quest->met_deadlock = true;
      watch_count(COUNT_DEADLOCKS, 1);
      quest_refresh(quest);
    } else {
      quest->failed_replays++;
      quest_add_gap(quest,
                    (Remark){"a possible deadlock for which the solver found no values that replay",
                             quest->plan->program->sites[deadlock->sites[0]]->position});
    }
  }
  world_free(&copy);
}

void quest_add_gap(Quest *quest, Remark remark) {
  quest->has_gap = true;
  findings_remark(&quest->found->gaps, remark);
}

void quest_free(Quest *quest) {
  VECTOR_FREE(quest->open);
  VECTOR_FREE(quest->sites);
}
