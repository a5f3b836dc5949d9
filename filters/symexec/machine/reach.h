/* What a task that stands at an instruction, and all tasks that descend from it, may yet do, by the
   text of the program alone. Worked out on demand; any thread may ask. */
#ifndef SYMEXEC_REACH_H
#define SYMEXEC_REACH_H

#include "filters/symexec/machine/plan.h"

typedef struct Reach Reach;

Reach *reach_make(const Plan *plan);
void reach_free(Reach *reach);

/* A set of reach_words words. It holds the number of each site that may be passed, and these. */
const Bits *reach_from(const Plan *plan, const Bytecode *code);

static inline int reach_kills(const Plan *plan) {
  return plan->program->site_count;
}

static inline int reach_unsupported(const Plan *plan) {
  return reach_kills(plan) + 1;
}

static inline int reach_creates(const Plan *plan, const Class *class) {
  return reach_unsupported(plan) + 1 + class->index;
}

/* Leaves out an `init`'s own stores: they are on an object that says it is being initialised. */
static inline int reach_stores(const Plan *plan, const Class *class, int field) {
  return reach_unsupported(plan) + 1 + plan->program->class_count + plan_field(plan, class, field);
}

static inline int reach_words(const Plan *plan) {
  return bits_words(reach_unsupported(plan) + 1 + plan->program->class_count + plan->field_count);
}

#endif
