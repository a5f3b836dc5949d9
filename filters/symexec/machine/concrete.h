/* From a symbolic run to a concrete one: values for its unknowns, and a world to start from. */
#ifndef SYMEXEC_CONCRETE_H
#define SYMEXEC_CONCRETE_H

#include "filters/symexec/machine/machine.h"

/* Zero, null, the empty list and so on. VALUE_NONE if the type has no finite value. */
Value concrete_plainest(const Type *type);

/* Binds each symbol of a recorded world so that the path condition holds. False if it cannot. */
bool concrete_solve(Machine *machine, World *world);

/* The start of a solved run, as a new recorded world, and its inputs in terms of that world. */
bool concrete_start(Machine *machine, const World *solved, World *start, InputVector *inputs);

/* Each adds to a recorded world, for a concrete run. The values may refer to any member, so they
   are given afterwards, and then concrete_start_members makes the world ready to run. */
void concrete_start_main(const Plan *plan, World *world);
int concrete_add_object(World *world, const Class *class, const Interface *interface, int cog);
int concrete_add_task(const Plan *plan, World *world, const Code *method, int object);
int concrete_add_future(World *world, const Type *type, bool thrown);
void concrete_set_values(World *world, int member, const Value *values, int count);

bool concrete_start_members(Machine *machine, World *world);

/* Whether a constructed object of the class may share a cog. Its `init` must only compute its
   fields from its parameters, so that it does not matter when that runs. */
bool concrete_can_join(const Plan *plan, const Class *class);

/* Labels a task; gives an object its scheduler, and queues its `init` if the rules say so. Only
 * within a step. */
void concrete_start_member(Machine *machine, int member);

#endif
