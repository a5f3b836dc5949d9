/* What unknown values need to know of types. */
#ifndef SYMEXEC_TYPES_H
#define SYMEXEC_TYPES_H

#include "filters/symexec/data/value.h"

/* The one Type that stands for all equal ones, with the parameters of a data type replaced by the
   arguments of `instance`, which may be NULL. It lives for ever. */
const Type *type_intern(const Type *type, const Type *instance);
const Type *type_plain(TypeKind kind);

Sort type_sort(const Type *type);

/* Whether each value of type `a` is one of type `b`. */
bool type_fits(const Type *a, const Type *b);

#endif
