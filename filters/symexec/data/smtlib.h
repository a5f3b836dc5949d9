/* Constraints and values in SMT-LIB. Integers are Int; rationals and floats are Real. */
#ifndef SYMEXEC_SMTLIB_H
#define SYMEXEC_SMTLIB_H

#include "filters/symexec/data/solver.h"

/* Declares the symbols and asserts the constraints. */
void smtlib_write_problem(Text *text, const Problem *problem);

/* Whether that is what the symbol is called. */
bool smtlib_names(const char *name, Value symbol);

/* VALUE_NONE if ABS has no such value. */
Value smtlib_read_value(const char *reply, Sort sort);

#endif
