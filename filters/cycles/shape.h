/* What references a value of some type can hold, at any depth of its data. */
#ifndef CYCLES_SHAPE_H
#define CYCLES_SHAPE_H

#include "common/program.h"

typedef struct {
  bool any;
  bool environment; /* it names an interface that no class implements */
  const Interface **interfaces;
  int interface_count;
  const Type **results; /* of its futures */
  int result_count;
} Shape;

/* The shapes that are known so far. Set `arena`, and zero the rest. */
typedef struct {
  Arena *arena;
  Names by_type;
} Shapes;

/* NULL if a value of the type holds no reference. */
const Shape *shape_of(Shapes *shapes, const Type *type);

/* The shape that admits everything. */
const Shape *shape_any(void);

bool shape_admits_object(const Shape *shape, const Class *class);

/* Whether it admits the future of a task that runs `code`. */
bool shape_admits_future(const Shape *shape, const Code *code);

#endif
