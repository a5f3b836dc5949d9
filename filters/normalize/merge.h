/* Writes contexts in canonical form, equivalent ones as one, ordered by size and then by id.

   Equivalent contexts have one size, and gencontexts lists by size. So a long list is merged a
   size at a time and keeps flowing, while a short one is merged whole, in whatever order it came.
   A size that outgrows the memory set aside is merged in parts: no context is lost, but one may
   then stand twice. */
#ifndef NORMALIZE_MERGE_H
#define NORMALIZE_MERGE_H

#include "common/canonical.h"

typedef struct {
  Context context;
  bool unguided;    /* one of its copies named no cycle, which covers them all */
  IntVector cycles; /* indices, perhaps repeated */
} Merged;

/* Set the first three members; the rest starts zeroed. */
typedef struct {
  Writer *writer;
  const Program *program;
  const Cycles *cycles; /* or NULL */
  Arena arena;
  Names ids;
  VECTOR(Merged *) held;
  size_t cycle_count; /* of all that are held */
  int last_size;
  Text text;
  long read;
  long written;
} Merger;

void merger_add(Merger *merger, const Element *element);

/* Writes all that is held, and frees it. */
void merger_flush(Merger *merger);

#endif
