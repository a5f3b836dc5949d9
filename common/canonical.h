/* The canonical form of a context: equivalent contexts (Def. 2) have the same one.

   Tasks are ordered by method name. Locations are ordered by class id, then by their tasks; where
   the tasks of one begin with all those of another, the longer comes first. */
#ifndef COMMON_CANONICAL_H
#define COMMON_CANONICAL_H

#include "common/context.h"
#include "common/writer.h"

/* Negative, zero or positive: by class id, then by name. */
int canonical_compare_methods(const Code *a, const Code *b);

void canonical_sort(Context *context);

/* Puts the id, such as "DB(getData,register)+Worker(work)", in place of what `id` held. */
const char *canonical_id(Text *id, const Context *context);

/* Writes <context>. `cycles` is the value of that attribute, or NULL. */
void canonical_write(Writer *writer, const Context *context, const char *cycles);

#endif
