/* The contexts with their progress, kept in a temporary file once they are many, so that any number
   can be gone over again in constant memory. */
#ifndef SYMEXEC_SPOOL_H
#define SYMEXEC_SPOOL_H

#include <stdio.h>

#include "filters/symexec/campaign/campaign.h"

/* A context is searched from constructed objects, and then from unknown fields. */
enum { MODE_CONSTRUCTED, MODE_FIELDS, MODE_COUNT };

typedef struct {
  Context context;
  Coverage coverage[MODE_COUNT];
  bool needless[MODE_COUNT]; /* its cycles are settled, or the user did not ask for it */
} Entry;

/* Whether it is still to be searched to that depth. */
static inline bool entry_is_open(const Entry *entry, int mode, long depth) {
  return !entry->needless[mode] && !entry->coverage[mode].proved &&
         entry->coverage[mode].depth < depth;
}

/* A zeroed Spool is empty. It is written to its end, and then read any number of times. */
typedef struct {
  Text memory;
  int position;
  FILE *file;
  long count, left;
} Spool;

void spool_write(Spool *spool, const Entry *entry);
void spool_rewind(Spool *spool);

/* False after the last. The context lives in `arena`. */
bool spool_read(Spool *spool, Arena *arena, Entry *entry);

void spool_free(Spool *spool);

#endif
