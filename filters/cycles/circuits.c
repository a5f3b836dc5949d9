/* Seen by sites alone, a deadlock is a closed walk, and so a connected union of elementary
   circuits. A circuit that cannot close by itself may still be part of such a union. So it is not
   dropped, but extended until it can close. */
#include "filters/cycles/circuits.h"

#include "filters/cycles/parallel.h"
#include "filters/cycles/site_graph.h"
#include "filters/cycles/wait_graph.h"

/* For one knot: the sets of sites that are tried for each cycle allowed, and the arcs looked at. */
enum { SETS_PER_CYCLE = 16, MAX_WORK = 4000000 };

/* Past this many components, the remaining knots make one. */
enum { MAX_COMPONENTS = 256 };

typedef struct {
  Listing *listing;
  From from;
  long max_cycles;
  const Parallel *parallel;
} Lister;

/* Keeps the knots that pass through every site of the set. Returns whether there is one. */
static bool keep_covering(Knots *knots, const SiteSet *set) {
  Knots lesser = {0};
  int kept = 0;
  for (int i = 0; i < knots->count; i++) {
    Knot knot = knots->items[i];
    if (site_graph_site_count(&knot) == set->size)
      knots->items[kept++] = knot;
    else
      VECTOR_PUSH(lesser, knot);
  }
  knots->count = kept;
  knots_free(&lesser);
  return kept > 0;
}

/* Adds to the empty `parts` the knots where a walk over just these sites may close. If there are
   none, returns why. */
static Discard judge(const Lister *lister, const SiteSet *set, Knots *parts) {
  knot_split(set->knot, set->waits, parts);
  if (!keep_covering(parts, set))
    return DISCARD_OBJECTS;
  knots_tighten(parts, NULL);
  if (!keep_covering(parts, set))
    return DISCARD_AGE;
  knots_tighten(parts, lister->parallel);
  return keep_covering(parts, set) ? DISCARD_NOT : DISCARD_PARALLEL;
}

static long set_limit(const Lister *lister, const Knot *knot) {
  long affordable = MAX_WORK / (knot->arcs.count + 1) + 1;
  return lister->max_cycles < affordable / SETS_PER_CYCLE
             ? (lister->max_cycles + 1) * SETS_PER_CYCLE
             : affordable;
}

typedef struct {
  const Lister *lister;
  long room;
  Knots closed; /* some for each cycle */
} Harvest;

static Ruling harvest_set(void *data, const SiteSet *set) {
  Harvest *harvest = data;
  Knots parts = {0};
  bool closes = judge(harvest->lister, set, &parts) == DISCARD_NOT;
  for (int i = 0; i < parts.count; i++) {
    if (i == 0 && !listing_has(harvest->lister->listing, harvest->lister->from, &parts.items[i]))
      harvest->room--;
    VECTOR_PUSH(harvest->closed, parts.items[i]);
  }
  VECTOR_FREE(parts);
  if (harvest->room < 0)
    return SEARCH_STOPPED;
  return closes ? SET_ACCEPTED : SET_REJECTED;
}

/* Lists the cycles of the knot, unless they are too many. */
static bool list_cycles(const Lister *lister, const Knot *knot, bool frugal) {
  long room = lister->max_cycles - listing_count(lister->listing, lister->from);
  Harvest harvest = {.lister = lister, .room = room > 0 ? room : 0};
  bool whole =
      site_graph_search(knot, (SiteSearch){harvest_set, &harvest, set_limit(lister, knot), frugal});
  for (int i = 0; whole && i < harvest.closed.count; i++)
    listing_keep(lister->listing, lister->from, &harvest.closed.items[i], false);
  knots_free(&harvest.closed);
  return whole;
}

static void list_kept(const Lister *lister, const Knot *knot) {
  if (list_cycles(lister, knot, false))
    return;
  if (list_cycles(lister, knot, true))
    listing_tie(lister->listing, knot);
  else
    listing_keep(lister->listing, lister->from, knot, true);
}

static Ruling note_if_discarded(void *data, const SiteSet *set) {
  const Lister *lister = data;
  Knots parts = {0};
  Discard discard = judge(lister, set, &parts);
  if (discard != DISCARD_NOT)
    listing_discard(lister->listing, lister->from, set->sites, set->size, discard);
  knots_free(&parts);
  return SET_ACCEPTED;
}

static void list_knot(Lister lister, const Knot *knot, const World *world, Futures *futures,
                      const Latches *latches) {
  /* The tasks of a context start in any order, so there all waits can overlap. */
  Parallel *parallel =
      lister.from == FROM_MAIN ? parallel_analyse(world, futures, latches, knot) : NULL;
  lister.parallel = parallel;
  Knots parts = {0};
  knot_split(knot, NULL, &parts);
  knots_tighten(&parts, parallel);
  for (int i = 0; i < parts.count; i++)
    list_kept(&lister, &parts.items[i]);
  /* Discarded cycles only explain, so their search may stop short. */
  site_graph_search(knot, (SiteSearch){note_if_discarded, &lister,
                                       set_limit(&lister, knot) / SETS_PER_CYCLE + 1, false});
  knots_free(&parts);
  parallel_free(parallel);
}

static void list_every_wait(Listing *listing, const World *world) {
  Knot all = {.vast = true};
  for (int i = 0; i < world->program->site_count; i++) {
    const Instruction *site = world->program->sites[i];
    if (instruction_waits(site) && (world->from == FROM_MAIN || site->code->class))
      VECTOR_PUSH(all.waits, (Wait){.site = site});
  }
  if (all.waits.count)
    listing_keep(listing, world->from, &all, true);
  VECTOR_FREE(all.waits);
}

void circuits_list(Listing *listing, const World *world, Futures *futures, long max_cycles) {
  if (world->unfinished) {
    list_every_wait(listing, world);
    return;
  }
  Knots knots = wait_graph_knots(world);
  Latches latches = {0};
  if (knots.count && world->from == FROM_MAIN)
    latches = latches_find(world);
  Knot rest = {.vast = true};
  for (int i = 0; i < knots.count; i++) {
    const Knot *knot = &knots.items[i];
    if (listing_count(listing, world->from) - MAX_COMPONENTS >= max_cycles)
      for (int k = 0; k < knot->waits.count; k++)
        VECTOR_PUSH(rest.waits, knot->waits.items[k]);
    else if (knot->vast)
      listing_keep(listing, world->from, knot, true);
    else
      list_knot((Lister){listing, world->from, max_cycles, NULL}, knot, world, futures, &latches);
  }
  if (rest.waits.count)
    listing_keep(listing, world->from, &rest, true);
  VECTOR_FREE(rest.waits);
  latches_free(&latches);
  knots_free(&knots);
}
