#include "tests/differential/scope.h"

static const Choice variables[] = {
    {VAR_N, 4, USE_CORE},     {VAR_P, 10, USE_CORE},    {VAR_G, 5, USE_PASSED_FUTURES},
    {VAR_I, 3, USE_CORE},     {VAR_B, 1, USE_CORE},     {VAR_O, 4, USE_CORE},
    {VAR_Q, 4, USE_CORE},     {VAR_R, 4, USE_CORE},     {VAR_F, 6, USE_CORE},
    {VAR_H, 3, USE_CORE},     {VAR_LIST, 2, USE_CORE},  {VAR_BOX, 1, USE_CORE},
    {VAR_ID, 2, USE_CORE},    {VAR_PEER, 4, USE_CORE},  {VAR_LEVEL, 6, USE_CORE},
    {VAR_FLAG, 6, USE_CORE},  {VAR_OTHER, 2, USE_CORE}, {VAR_PENDING, 9, USE_FIELD_FUTURES},
    {VAR_OWNER, 1, USE_CORE}, {VAR_KNOWN, 5, USE_CORE}, {VAR_SLOT, 5, USE_CORE},
};

static const Choice operators[] = {
    {ADD, 4, USE_CORE},
    {SUBTRACT, 2, USE_ARITHMETIC},
    {MULTIPLY, 1, USE_ARITHMETIC},
    {DIVIDE, 2, USE_ARITHMETIC},
    {REMAINDER, 2, USE_ARITHMETIC},
    {SQUARE, 1, USE_ARITHMETIC},
    {WHEN_INT, 1, USE_CORE},
    {NOW, 6, USE_TIME},
    {TIME_LEFT, 8, USE_DEADLINES},
    {LENGTH, 4, USE_LISTS},
    {UNBOX_INT, 4, USE_BOXES},
    {LESS, 6, USE_CORE},
    {SAME_INT, 8, USE_CORE},
    {SAME_OBJECT, 2, USE_CORE},
    {SAME_FUTURE, 1, USE_FIELD_FUTURES},
    {SAME_DESTINY, 5, USE_DESTINY},
    {SAME_BOX, 3, USE_BOXES},
    {IS_NULL, 1, USE_CORE},
    {IMPLEMENTS, 1, USE_CORE},
    {OLDER, 12, USE_AGE},
    {AND, 1, USE_CORE},
    {OR, 1, USE_CORE},
    {NOT, 6, USE_CORE},
    {MEMBER, 4, USE_LISTS},
    {WHEN_OBJECT, 1, USE_CORE},
    {FIRST, 4, USE_LISTS},
    {HEAD, 1, USE_LISTS},
    {UNBOX_OBJECT, 2, USE_BOXES},
    {UNBOX_FUTURE, 1, USE_BOXES},
    {PREPEND, 3, USE_CORE},
    {APPEND, 2, USE_CORE},
    {REST, 2, USE_CORE},
    {EMPTY_BOX, 1, USE_CORE},
    {BOX_INT, 3, USE_CORE},
    {BOX_OBJECT, 3, USE_CORE},
    {BOX_FUTURE, 3, USE_CORE},
};

int scope_draw(Scope *scope, const Choice *choices, int count) {
  int drawn = NONE;
  int total = 0;
  for (int i = 0; i < count; i++) {
    if (!scope_uses(scope, choices[i].feature))
      continue;
    total += choices[i].weight;
    if (roll(scope->dice, total) < choices[i].weight)
      drawn = choices[i].value;
  }
  return drawn;
}

static int draw_variable(Scope *scope, Sort sort, unsigned among) {
  Choice fitting[COUNT_OF(variables)];
  int count = 0;
  for (size_t i = 0; i < COUNT_OF(variables); i++) {
    int variable = variables[i].value;
    bool visible = variable < FIRST_FIELD || scope->class != NONE;
    if (visible && vars[variable].sort == sort && among >> variable & 1)
      fitting[count++] = variables[i];
  }
  return scope_draw(scope, fitting, count);
}

Var scope_source(Scope *scope, Sort sort) {
  int variable = draw_variable(scope, sort, scope->set);
  return (Var)(variable != NONE ? variable : draw_variable(scope, sort, ~0U));
}

Var scope_target(Scope *scope, Sort sort) {
  unsigned parameters = 1U << VAR_N | 1U << VAR_P | 1U << VAR_G | 1U << VAR_ID;
  int variable = draw_variable(scope, sort, chance(scope->dice, 90) ? ~parameters : ~0U);
  scope->set |= 1U << variable;
  return (Var)variable;
}

Node *scope_apply(Scope *scope, Kind kind, Node *first, Node *second) {
  Node *node = model_node(scope->model, kind, 0);
  node->args[0] = first;
  node->args[1] = second;
  return node;
}

static bool knows_destiny(const Scope *scope) {
  return scope_in_method(scope) && !scope->in_guard;
}

static Node *leaf(Scope *scope, Sort sort) {
  Model *model = scope->model;
  if (sort == INT && chance(scope->dice, 35))
    return model_node(model, NUMBER, roll(scope->dice, 3));
  if (sort == BOOL && chance(scope->dice, 10))
    return model_node(model, TRUTH, roll(scope->dice, 2));
  if (sort == OBJECT && scope->class != NONE && chance(scope->dice, 15))
    return model_node(model, THIS, 0);
  if (sort == DESTINY && knows_destiny(scope) && chance(scope->dice, 60))
    return model_node(model, MY_FUTURE, 0);
  return model_variable(model, scope_source(scope, sort));
}

static int draw_operator(Scope *scope, Sort sort) {
  Choice fitting[COUNT_OF(operators)];
  int count = 0;
  for (size_t i = 0; i < COUNT_OF(operators); i++) {
    int kind = operators[i].value;
    if (forms[kind].sort == sort && (kind != SAME_DESTINY || knows_destiny(scope)))
      fitting[count++] = operators[i];
  }
  return scope_draw(scope, fitting, count);
}

Node *scope_expression(Scope *scope, Sort sort, int depth) {
  static const int percent_compound[SORT_COUNT] = {
      [INT] = 35, [BOOL] = 70, [OBJECT] = 12, [FUTURE] = 40, [LIST] = 60, [BOX] = 60};
  bool compound = depth > 0 && chance(scope->dice, percent_compound[sort]);
  int kind = compound ? draw_operator(scope, sort) : NONE;
  if (kind == NONE)
    return leaf(scope, sort);
  int class = kind == IMPLEMENTS ? roll(scope->dice, scope->model->class_count) : 0;
  Node *node = model_node(scope->model, (Kind)kind, class);
  for (int i = 0; i < MAX_ARGS && forms[kind].args[i]; i++)
    node->args[i] = scope_expression(scope, forms[kind].args[i], depth - 1);
  return node;
}

int scope_duration(Scope *scope) {
  static const int durations[] = {11, 11, 22, 12, 13, 23};
  return durations[roll(scope->dice, COUNT_OF(durations))];
}

static Node *future_guard(Scope *scope) {
  bool destiny = scope_uses(scope, USE_DESTINY) && scope->class != NONE && chance(scope->dice, 50);
  return model_node(scope->model, RESOLVED, (int)scope_source(scope, destiny ? DESTINY : FUTURE));
}

Node *scope_guard(Scope *scope) {
  static const Choice guards[] = {
      {RESOLVED, 6, USE_CORE}, {HOLDS, 12, USE_CONDITIONS}, {ELAPSED, 10, USE_TIME}};
  Node *guard = model_node(scope->model, (Kind)DRAW(scope, guards), 0);
  if (guard->kind == RESOLVED) {
    guard = future_guard(scope);
  } else if (guard->kind == ELAPSED) {
    guard->number = scope_duration(scope);
  } else {
    scope->in_guard = true;
    guard->args[0] = scope_expression(scope, BOOL, 2);
    scope->in_guard = false;
  }
  bool has_future = scope->set & (1U << VAR_F | 1U << VAR_H);
  if (has_future && chance(scope->dice, 30))
    return scope_apply(scope, BOTH, future_guard(scope), guard);
  return guard;
}
