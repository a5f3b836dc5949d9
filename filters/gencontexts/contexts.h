/* Generates the contexts of a set of tasks, in memory that does not grow with their number. */
#ifndef GENCONTEXTS_CONTEXTS_H
#define GENCONTEXTS_CONTEXTS_H

#include "common/context.h"
#include "filters/gencontexts/task_set.h"

/* The context has no id, and lives until the visitor returns: false to stop. */
typedef bool ContextVisitor(const Context *context, void *data);

/* Visits the contexts of `size` tasks. False if the visitor stopped it. */
typedef bool Generator(const TaskSet *set, int size, ContextVisitor *visit, void *data);

/* Def. 3 and 4: one context of each equivalence class, in canonical form. */
Generator minimal_generate;

/* Def. 1: every way to deal the tasks to numbered locations. */
Generator superset_generate;

#endif
