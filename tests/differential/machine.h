/* The reference's semantics of ABS: it runs the statements of the tree as they stand. */
#ifndef DIFFERENTIAL_MACHINE_H
#define DIFFERENTIAL_MACHINE_H

#include "tests/differential/state.h"

/* The state in which main is about to start. */
void machine_start(const Model *model, Value input, State *state);

/* The task that holds the cog, or NULL. */
Task *machine_blocker(State *state, int cog);

/* Whether the machine's task can take a step. */
bool machine_can_run(Machine *machine);

/* Runs the machine's task until it ends, releases its cog or blocks it. */
void machine_step(Machine *machine);

/* Advances the clock as far as it can without passing the end of a duration. False if none runs. */
bool machine_tick(State *state);

/* The futures at which the machine's task waits, resolved or not. Returns how many. */
enum { MAX_AWAITED = 2 };
int machine_awaited(Machine *machine, Value futures[MAX_AWAITED]);

/* Whether the machine's task is suspended at a Boolean guard that is false. */
bool machine_guard_is_false(Machine *machine);

#endif
