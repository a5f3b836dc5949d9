/* Evaluates a Boolean guard on the values that its class gives to the fields. */
#ifndef CYCLES_GUARD_H
#define CYCLES_GUARD_H

#include "common/flow.h"

/* Whether the query is sure to be false until one of some fields loses its first value. Marks those
   in `watched`, which has a flag for each field of the class. */
bool guard_starts_false(Flow *flow, const Code *query, bool *watched);

/* Whether a task can find the field still null, as it is before init sets it. */
bool guard_starts_null(Flow *flow, const Class *class, int field);

/* Whether the store can give its field another value than the first. */
bool guard_store_changes(Flow *flow, const Instruction *store);

#endif
