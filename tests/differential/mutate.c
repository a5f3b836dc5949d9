#include "tests/differential/mutate.h"

#include "tests/differential/statement.h"

static Scope scope_around(Model *model, Dice *dice, const Node *statement) {
  const Node *routine = statement;
  while (routine->parent)
    routine = routine->parent;
  Scope outer = {.model = model, .dice = dice};
  for (int c = 0; c < model->class_count; c++)
    for (int r = 0; r < ROUTINE_COUNT; r++)
      if (model->routines[c][r] == routine)
        return scope_within(outer, c, r);
  return (Scope){.model = model, .dice = dice, .class = NONE, .routine = NONE};
}

/* A test of the field that `write` changes, which comes out the other way for some schedules. */
static Node *race(Scope *scope, Node **write) {
  if (chance(scope->dice, 50)) {
    *write = statement_assign(scope, VAR_FLAG, model_node(scope->model, TRUTH, 1));
    Node *flag = scope_variable(scope, VAR_FLAG);
    return chance(scope->dice, 70) ? flag : scope_apply(scope, NOT, flag, NULL);
  }
  Node *more = scope_apply(scope, ADD, scope_variable(scope, VAR_LEVEL), scope_number(scope, 1));
  *write = statement_assign(scope, VAR_LEVEL, scope_apply(scope, WRAP, more, NULL));
  Node *wanted = scope_number(scope, roll(scope->dice, 3));
  return scope_apply(scope, SAME_INT, scope_variable(scope, VAR_LEVEL), wanted);
}

/* A statement that may end a wait, or keep a task from it. */
static Node *disturbance(Scope *scope) {
  static const Choice kinds[] = {{ASSIGN, 3, USE_CORE},
                                 {SEND, 3, USE_FIELD_FUTURES},
                                 {DIE, 5, USE_DIE},
                                 {THROW, 2, USE_EXCEPTIONS},
                                 {THROW, 5, USE_RECOVER}};
  Kind kind = (Kind)DRAW(scope, kinds);
  if (kind != SEND)
    return kind == ASSIGN ? statement_assignment(scope) : model_node(scope->model, kind, 0);
  Node *send = statement_call(scope, SEND, scope->model->method_count - 1);
  send->target = VAR_PENDING;
  return send;
}

static Node **place_of(Node *statement) {
  Node **place = &statement->parent->blocks[statement->block];
  while (*place != statement)
    place = &(*place)->next;
  return place;
}

static void edit(Mutation *mutation, Node **place, Node *replacement) {
  mutation->places[mutation->count] = place;
  mutation->originals[mutation->count++] = *place;
  *place = replacement;
}

/* Puts a condition on the statement: as an `if` around it, or as an `await` before it. */
static void restrain(Scope *scope, Mutation *mutation, Node *statement, Node *condition) {
  Node *node = scope_apply(scope, IF, condition, NULL);
  if (scope_uses(scope, USE_CONDITIONS) && !scope->atomic && chance(scope->dice, 40)) {
    node = scope_apply(scope, AWAIT, scope_apply(scope, HOLDS, condition, NULL), NULL);
    node->next = statement;
  } else {
    node->blocks[0] = arena_copy(&scope->model->arena, statement, sizeof *statement);
    node->blocks[0]->next = NULL;
    node->next = statement->next;
  }
  edit(mutation, place_of(statement), node);
}

Mutation model_mutate(Model *model, Dice *dice, Node *wait) {
  Mutation mutation = {0};
  Scope scope = scope_around(model, dice, wait);
  if (scope.class == NONE)
    return mutation;
  Node *write = NULL;
  scope.in_guard = true;
  Node *condition = chance(dice, 55) ? race(&scope, &write) : scope_expression(&scope, BOOL, 2);
  if (write || chance(dice, 50))
    restrain(&scope, &mutation, wait, condition);
  Node **place = &model->routines[scope.class][roll(dice, model->method_count)]->blocks[0];
  while (*place && chance(dice, 50))
    place = &(*place)->next;
  write = write ? write : disturbance(&scope);
  write->next = *place;
  edit(&mutation, place, write);
  model_link(model);
  return mutation;
}

void model_revert(Model *model, Mutation mutation) {
  while (mutation.count-- > 0)
    *mutation.places[mutation.count] = mutation.originals[mutation.count];
  model_link(model);
}
