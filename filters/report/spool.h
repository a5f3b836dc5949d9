/* Holds contexts in constant memory until the document is known to be whole: the first megabyte
   in memory, the rest in an unnamed file under TMPDIR. A zeroed Spool is empty. */
#ifndef REPORT_SPOOL_H
#define REPORT_SPOOL_H

#include <stdio.h>

#include "common/context.h"

typedef struct {
  Text pending;
  FILE *file;
  int error; /* an errno, which counts only if the contexts are wanted */
} Spool;

void spool_add(Spool *spool, const Context *context);

/* Ends the adding, and fails if some context was lost. */
void spool_rewind(Spool *spool);

/* The next context after spool_rewind, without its cycles. It lives in `arena`. */
Context spool_next(const Spool *spool, Arena *arena, const Program *program);

void spool_free(Spool *spool);

#endif
