/* What the generator knows while it writes one routine, and the expressions that it can write. */
#ifndef DIFFERENTIAL_SCOPE_H
#define DIFFERENTIAL_SCOPE_H

#include "tests/differential/dice.h"
#include "tests/differential/model.h"

typedef enum {
  USE_CORE, /* always on */
  USE_LOCAL_COGS,
  USE_SYNC_CALLS,
  USE_FIELD_FUTURES,
  USE_PASSED_FUTURES,
  USE_CONDITIONS,
  USE_MANY_AWAITS,
  USE_LOOPS,
  USE_INIT,
  USE_RUN,
  USE_LATE_NEW,
  USE_LISTS,
  USE_BOXES,
  USE_ARITHMETIC,
  USE_EXCEPTIONS,
  USE_RECOVER,
  USE_DIE,
  USE_RANDOM,
  USE_DESTINY,
  USE_TIME,
  USE_DEADLINES,
  USE_RECURSION,
  USE_ENDLESS,
  USE_AGE,
  USE_CROWD,
  FEATURE_COUNT
} Feature;

typedef struct {
  Model *model;
  Dice *dice;

  int class;    /* NONE in main */
  int routine;  /* a method, or one of ROUTINE_INIT and its like; NONE in main */
  unsigned set; /* the variables that probably hold something by now */
  int depth;    /* of blocks */
  bool atomic;  /* init, recover or finally: no `await` or `get` here */
  bool in_guard;
} Scope;

/* An entry of a table to draw from. It counts only where its feature is on. */
typedef struct {
  int value;
  int weight;
  Feature feature;
} Choice;

int scope_draw(Scope *scope, const Choice *choices, int count);
#define DRAW(scope, choices) scope_draw(scope, choices, (int)COUNT_OF(choices))

static inline bool scope_uses(const Scope *scope, Feature feature) {
  return scope->model->features >> feature & 1;
}

static inline bool scope_in_method(const Scope *scope) {
  return scope->routine >= 0 && scope->routine < MAX_METHODS;
}

/* A variable of the sort to read; and one to write, which then counts as set. */
Var scope_source(Scope *scope, Sort sort);
Var scope_target(Scope *scope, Sort sort);

Node *scope_expression(Scope *scope, Sort sort, int depth);
Node *scope_guard(Scope *scope);
int scope_duration(Scope *scope);

/* A node with the given arguments. */
Node *scope_apply(Scope *scope, Kind kind, Node *first, Node *second);

#endif
