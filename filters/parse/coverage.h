/* Whether some patterns match every value of their type. */
#ifndef PARSE_COVERAGE_H
#define PARSE_COVERAGE_H

#include "filters/parse/syntax.h"

/* A pattern, resolved. With no constructor it matches all, unless it is a `test`: a literal or a
   name that is already bound. */
typedef struct Shape {
  const Expr *pattern;
  Decl *constructor;
  bool test;
  struct Shape *parts;
} Shape;

/* May say no, for patterns so many that the question is not worth its time. */
bool shapes_cover(Arena *arena, const Shape *shapes, int count);

#endif
