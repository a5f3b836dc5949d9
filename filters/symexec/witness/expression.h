#ifndef SYMEXEC_EXPRESSION_H
#define SYMEXEC_EXPRESSION_H

#include "filters/symexec/witness/cast.h"

/* Reads a value as print_value wrote it. VALUE_NONE if it is none of this program and cast. */
Value expression_read(const Program *program, const Cast *cast, const char *text);

#endif
