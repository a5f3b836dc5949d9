/* The reference's expressions, in the top frame of the machine's task. */
#ifndef DIFFERENTIAL_EVALUATE_H
#define DIFFERENTIAL_EVALUATE_H

#include "tests/differential/state.h"

Value *variable_place(Machine *machine, int variable);

/* Notes an exception in the machine, unless one is there already. The value is then void. */
Value raise_exception(Machine *machine, Exception exception);

Value evaluate(Machine *machine, const Node *expression);

#endif
