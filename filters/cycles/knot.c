#include "filters/cycles/knot.h"

#include "filters/cycles/digraph.h"
#include "filters/cycles/parallel.h"

/* Waits times arcs, up to which each wait is tried against all others. */
enum { MAX_PAIRWISE_WORK = 2000000 };

static void knot_free(Knot *knot) {
  VECTOR_FREE(knot->waits);
  VECTOR_FREE(knot->arcs);
}

void knots_free(Knots *knots) {
  for (int i = 0; i < knots->count; i++)
    knot_free(&knots->items[i]);
  VECTOR_FREE(*knots);
}

static bool arc_kept(Arc arc, const bool *keep) {
  return arc.ages && (!keep || (keep[arc.from] && keep[arc.to]));
}

static int *components(const Knot *knot, const bool *keep) {
  Digraph graph = digraph_make(knot->waits.count);
  for (int i = 0; i < knot->arcs.count; i++)
    if (arc_kept(knot->arcs.items[i], keep))
      digraph_add(&graph, knot->arcs.items[i].from, knot->arcs.items[i].to);
  int *component = digraph_components(&graph);
  digraph_free(&graph);
  return component;
}

void knot_split(const Knot *knot, const bool *keep, Knots *parts) {
  int *component = components(knot, keep);
  /* Both count from 1: the part of each component, and the place of each wait in its part. */
  int *part_of = memory_zeroed(knot->waits.count, sizeof(int));
  int *place = memory_zeroed(knot->waits.count, sizeof(int));
  for (int i = 0; i < knot->arcs.count; i++) {
    Arc arc = knot->arcs.items[i];
    if (!arc_kept(arc, keep) || component[arc.from] != component[arc.to])
      continue;
    if (!part_of[component[arc.from]]) {
      VECTOR_PUSH(*parts, (Knot){0});
      part_of[component[arc.from]] = parts->count;
    }
    Knot *part = &parts->items[part_of[component[arc.from]] - 1];
    int *ends[] = {&arc.from, &arc.to};
    for (size_t k = 0; k < COUNT_OF(ends); k++) {
      if (!place[*ends[k]]) {
        VECTOR_PUSH(part->waits, knot->waits.items[*ends[k]]);
        place[*ends[k]] = part->waits.count;
      }
      *ends[k] = place[*ends[k]] - 1;
    }
    VECTOR_PUSH(part->arcs, arc);
  }
  free(component);
  free(part_of);
  free(place);
}

static bool narrow(Arc *arc, Ages allowed) {
  bool changed = arc->ages & ~allowed;
  arc->ages &= allowed;

  return changed;
}

static bool leads_both_ways(Ages ages) {
  return ages & AGE_OLDER && ages & AGE_YOUNGER;
}

/* A walk cannot close if each step leads to a younger task, or each to an older one. Nor can it
   come back to a cog if all its steps between cogs lead one way. */
static bool cut_by_age(Knot *knot) {
  Ages ages = 0;
  Ages task_ages = 0;
  for (int i = 0; i < knot->arcs.count; i++) {
    ages |= knot->arcs.items[i].ages;
    task_ages |= knot->arcs.items[i].task_ages;
  }
  Ages allowed = leads_both_ways(ages) ? AGE_ANY : AGE_SAME;
  bool changed = false;
  for (int i = 0; i < knot->arcs.count; i++)
    changed |= narrow(&knot->arcs.items[i], leads_both_ways(task_ages) ? allowed : 0);
  return changed;
}

/* A wait that does not overlap itself can still be one task that waits for itself. */
static bool cut_arcs_apart(Knot *knot, const Parallel *parallel) {
  bool changed = false;
  for (int i = 0; i < knot->arcs.count; i++) {
    Arc *arc = &knot->arcs.items[i];
    if (!parallel_possible(parallel, knot->waits.items[arc->from], knot->waits.items[arc->to]))
      changed |= narrow(arc, arc->from == arc->to ? arc->task_ages & AGE_SAME : 0);
  }
  return changed;
}

/* All waits of a deadlock overlap, so each lies on a cycle among those that overlap it. */
static bool cut_waits_apart(Knot *knot, const Parallel *parallel) {
  if ((long)knot->waits.count * knot->arcs.count > MAX_PAIRWISE_WORK)
    return false;
  bool changed = false;
  bool *keep = memory_zeroed(knot->waits.count, sizeof *keep);
  for (int at = 0; at < knot->waits.count; at++) {
    for (int i = 0; i < knot->waits.count; i++)
      keep[i] = i == at || parallel_possible(parallel, knot->waits.items[at], knot->waits.items[i]);
    int *component = components(knot, keep);
    for (int i = 0; i < knot->arcs.count; i++) {
      Arc *arc = &knot->arcs.items[i];
      if (arc->from == at && component[arc->to] != component[at])
        changed |= narrow(arc, 0);
    }
    free(component);
  }
  free(keep);
  return changed;
}

void knots_tighten(Knots *knots, const Parallel *parallel) {
  Knots pending = *knots;
  *knots = (Knots){0};
  while (pending.count) {
    Knot knot = pending.items[--pending.count];
    if (cut_by_age(&knot) ||
        (parallel && (cut_arcs_apart(&knot, parallel) || cut_waits_apart(&knot, parallel)))) {
      knot_split(&knot, NULL, &pending);
      knot_free(&knot);
    } else {
      VECTOR_PUSH(*knots, knot);
    }
  }
  VECTOR_FREE(pending);
}
