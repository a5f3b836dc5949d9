/* The primitives over numbers, floats and strings, as functions of their operands alone. Concrete
   operands give a concrete result; symbolic ones give a term that the solver can read. */
#ifndef SYMEXEC_OPERATION_H
#define SYMEXEC_OPERATION_H

#include "filters/symexec/data/value.h"

/* VALUE_NONE if it is undefined for these operands, or the solver has no term for it. A symbolic
   comparison is a constraint; there are none for PRIM_GT and PRIM_GE. */
Value operation_apply(Primitive primitive, const Value *operands, int count);
Value operation_binary(Primitive primitive, Value a, Value b);

Value constraint_negate(Value constraint);

/* If the constraint says that a symbol equals a term without it, that symbol; else VALUE_NONE. */
Value constraint_defines(Value constraint, Value *definition);

/* Replaces each object, future or symbol that `holds` selects, and folds what becomes concrete.
   VALUE_NONE if that makes an operation undefined. */
Value value_rewrite(Value value, unsigned holds, Value (*replace)(void *, Value), void *context);

#endif
