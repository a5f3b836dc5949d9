#ifndef SYMEXEC_WITNESS_WRITE_H
#define SYMEXEC_WITNESS_WRITE_H

#include "common/writer.h"
#include "filters/symexec/witness/witness.h"

/* Writes <setup>, <schedule> and <waits>. */
void witness_write(Writer *writer, const Program *program, const Witness *witness);

#endif
