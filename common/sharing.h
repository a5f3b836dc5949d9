/* Which classes can have objects in one cog: only those that a `new local` can bring together. */
#ifndef COMMON_SHARING_H
#define COMMON_SHARING_H

#include "common/program.h"

typedef struct Sharing Sharing;

/* Lives as long as the program. */
const Sharing *sharing_analyse(Program *program);

/* Whether two different objects, one of each class, can share a cog. */
bool sharing_possible(const Sharing *sharing, const Class *a, const Class *b);

#endif
