/* Sets of abstract references, and constraints that one set includes another. A set is a node: a
   variable, field or result. Each member carries the age of its cog, as the node's cog sees it. */
#ifndef CYCLES_INCLUSION_H
#define CYCLES_INCLUSION_H

#include "filters/cycles/shape.h"
#include "filters/cycles/world.h"

typedef enum {
  REFERENCE_OBJECT,      /* `index` in World.objects */
  REFERENCE_FUTURE,      /* `index` in World.frames */
  REFERENCE_ENVIRONMENT, /* an object without code */
  REFERENCE_RESOLVED,    /* the future of no task: it holds an unknown value */
  REFERENCE_NULL,
  REFERENCE_FAILURE, /* as a result: the frame can end with an exception */
  REFERENCE_KINDS
} ReferenceKind;

typedef struct {
  ReferenceKind kind;
  int index;
  Ages ages;
} Reference;

/* As the age of a target: its cog is younger than all that exist. */
enum { AGE_NEWEST = 8 };

/* Takes each member of a node to the node `to`, or else to the instruction `site` of `frame`. */
typedef struct {
  int to;
  const Shape *shape; /* only what this admits */
  Ages target;        /* how the cog of `to` stands to that of the source */
  Frame *frame;
  const Instruction *site;

} Constraint;

typedef struct Inclusion Inclusion;

Inclusion *inclusion_make(const World *world);
void inclusion_free(Inclusion *inclusion);

/* Adds `count` empty nodes, and returns the first. */
int inclusion_nodes(Inclusion *inclusion, int count);

/* Adds the reference to the node `to` of the constraint, as if it had come through it. */
void inclusion_pass(Inclusion *inclusion, Reference reference, Constraint constraint);

void inclusion_constrain(Inclusion *inclusion, int from, Constraint constraint);

/* Propagates until a reference reaches a constraint with a site, and gives both. False when all
   constraints hold, or when the work done exceeds `budget`. */
bool inclusion_next(Inclusion *inclusion, long budget, Reference *reference,
                    Constraint *constraint);

bool inclusion_is_empty(const Inclusion *inclusion, int node);

/* The nodes, constraints and steps so far. */
long inclusion_work(const Inclusion *inclusion);

/* How a cog stands to another, given how that one stands to it. */
static inline Ages ages_reversed(Ages ages) {
  return (ages & AGE_SAME) | (ages & AGE_OLDER ? AGE_YOUNGER : 0) |
         (ages & AGE_YOUNGER ? AGE_OLDER : 0);
}

#endif
