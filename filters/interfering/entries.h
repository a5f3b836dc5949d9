/* The entries: the methods that a context may hold. */
#ifndef INTERFERING_ENTRIES_H
#define INTERFERING_ENTRIES_H

#include "common/options.h"
#include "filters/interfering/model.h"

typedef struct {
  bool *allowed;   /* for each code */
  bool restricted; /* the user has left out one of the default entries */
} Entries;

/* By default: what a caller can invoke, and what such calls or an init can leave pending, outside
   the standard library. Names are those of methods or classes; an unknown one is an error. Any
   `named` take the place of the default. */
Entries entries_choose(Arena *arena, const Model *model, StringVector named, StringVector excluded);

#endif
