/* Shared by the files that read <program>; no filter needs it. */
#ifndef COMMON_PROGRAM_READ_H
#define COMMON_PROGRAM_READ_H

#include "common/program.h"

/* The type that an attribute spells. Inside a data type, `owner` gives its parameters. */
const Type *type_read(Program *program, const Element *element, const char *attribute,
                      const Data *owner);

/* Reads the instructions of `code`, once everything is declared. */
void code_read(Program *program, Code *code, const Element *element);

#endif
