/* Sleep sets. Once a task has been run from a state, it sleeps in the states that its siblings lead
   to, until a step on its own cog wakes it: till then, running it would only repeat that search.

   Say a deadlock can be reached from a state, but not by first running a task that sleeps there.
   Take the first task of the stubborn set by which it can. The same then holds of the next state,
   because steps on different cogs commute. So the search gets there, if it cannot go round in a
   circle: search.c starts again without sleep sets when its graph has a cycle. A state that is met
   twice keeps only the tasks that sleep both times. */
#ifndef SYMEXEC_SLEEP_H
#define SYMEXEC_SLEEP_H

#include "filters/symexec/machine/world.h"

/* A set of places in World.pending. Tasks past the first 64 never sleep. */
typedef Bits Sleepers;

static inline Sleepers sleep_only(int place) {
  return place >= 0 && place < 64 ? bits_folded(place) : 0;
}

/* Those that sleep on after a step on `cog`. */
Sleepers sleep_wake(const World *world, Sleepers sleepers, int cog);

/* The same tasks, by their places in a world that was copied from `before` and then moved on. */
Sleepers sleep_carry(const World *before, const World *after, Sleepers sleepers);

#endif
