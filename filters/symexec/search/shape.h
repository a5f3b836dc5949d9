/* Numbers the objects and tasks of a world by their place in it, so that worlds which differ only
   in names get the same numbers. What no task can reach gets none.

   Any numbering is sound, since a model can only tell references apart by `==`; a poor one merely
   keeps equal states apart. A model that orders references sees their ages: then they keep them. */
#ifndef SYMEXEC_SHAPE_H
#define SYMEXEC_SHAPE_H

#include "filters/symexec/machine/world.h"

enum { OBJECTS_BY_AGE = 1, FUTURES_BY_AGE = 2 };

typedef struct {
  Value who;
  uint64_t colour; /* equal for nodes that look alike */
  uint64_t next;
  int first_link; /* its links end where those of the next node start */
  int group;      /* the first of the linked nodes that all look like others */
  bool tied;
  int number;
} Node;

typedef struct {
  int from, to;
  uint64_t label;
} Link;

typedef struct {
  uint64_t major, colour;
  int group, node;
} Rank;

/* A zeroed Shape is ready. */
typedef struct {
  IntVector objects, tasks; /* the result: indexes in the world, by their new numbers */
  VECTOR(Node) nodes;
  VECTOR(Link) links;
  VECTOR(Rank) ranks;
  IntVector node_of[2]; /* for objects and for tasks: the node plus one */
  IntVector seen;
  int rounds;
  bool has_likes; /* two tasks look alike */
} Shape;

void shape_analyse(Shape *shape, const Plan *plan, const World *world, unsigned by_age);

static inline int shape_node(const Shape *shape, Value who) {
  return shape->node_of[value_tag(who) == TAG_FUTURE].items[value_index(who)] - 1;
}

/* The new number of an object or a future. */
static inline int shape_number(const Shape *shape, Value who) {
  return shape->nodes.items[shape_node(shape, who)].number;
}

void shape_free(Shape *shape);

#endif
