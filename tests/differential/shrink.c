#include "tests/differential/shrink.h"

typedef struct {
  Model *model;
  bool (*still_fails)(Model *model, void *data);
  void *data;
  bool progress;
} Shrinker;

/* Puts `replacement` in `place` if the fault survives that. */
static bool try_edit(Shrinker *shrinker, Node **place, Node *replacement) {
  Node *original = *place;
  *place = replacement;
  model_link(shrinker->model);
  if (shrinker->still_fails(shrinker->model, shrinker->data)) {
    shrinker->progress = true;
    return true;
  }
  *place = original;
  model_link(shrinker->model);
  return false;
}

/* Replaces a compound statement by one of its blocks. */
static bool try_unwrap(Shrinker *shrinker, Node **place, Node *block) {
  Node *last = block;
  while (last->next)
    last = last->next;
  last->next = (*place)->next;
  if (try_edit(shrinker, place, block))
    return true;
  last->next = NULL;
  model_link(shrinker->model);
  return false;
}

/* The plainest expression of a sort, or NULL. `null` has a type only as an argument. */
static Node *plainest(Model *model, Sort sort, bool is_argument) {
  if (sort == INT || sort == BOOL)
    return model_node(model, sort == INT ? NUMBER : TRUTH, 0);
  if (sort == BOX)
    return model_node(model, EMPTY_BOX, 0);
  if (!is_argument || (sort != OBJECT && sort != FUTURE))
    return NULL;
  Node *node = model_node(model, NOTHING, 0);
  node->sort = sort;
  return node;
}

static void shrink_expression(Shrinker *shrinker, Node **place, bool is_argument) {
  Node *node = *place;
  Node *plain = plainest(shrinker->model, node->sort, is_argument);
  if (plain && (plain->kind != node->kind || node->number > 1)) {
    if (try_edit(shrinker, place, plain))
      return;
    plain->number = 1;
    if ((plain->kind == NUMBER || plain->kind == TRUTH) && try_edit(shrinker, place, plain))
      return;
  }
  for (int i = 0; i < MAX_ARGS && node->args[i]; i++)
    if (node->args[i]->sort == node->sort && try_edit(shrinker, place, node->args[i]))
      return;
  for (int i = 0; i < MAX_ARGS && node->args[i]; i++)
    shrink_expression(shrinker, &node->args[i], false);
}

static void shrink_attributes(Shrinker *shrinker, Node **place) {
  Kind kind = (*place)->kind;
  Node *copy = arena_copy(&shrinker->model->arena, *place, sizeof *copy);
  if (kind >= SEND && kind <= GET && copy->target != NONE)
    copy->target = NONE;
  else if ((kind == NEW || kind == NEW_LOCAL || kind == REPEAT) && copy->number > 0)
    copy->number--;
  else
    return;
  try_edit(shrinker, place, copy);
}

static bool drop_statement(Shrinker *shrinker, Node **place) {
  Node *node = *place;
  if (try_edit(shrinker, place, node->next))
    return true;
  for (int b = 0; b < MAX_BLOCKS; b++)
    if (node->blocks[b] && try_unwrap(shrinker, place, node->blocks[b]))
      return true;
  return false;
}

static void shrink_parts(Shrinker *shrinker, Node *node, bool expressions) {
  for (int b = 0; b < MAX_BLOCKS; b++)
    for (Node **place = &node->blocks[b]; *place;) {
      if (drop_statement(shrinker, place))
        continue;
      if (expressions)
        shrink_attributes(shrinker, place);
      shrink_parts(shrinker, *place, expressions);
      place = &(*place)->next;
    }
  for (int i = 0; expressions && i < MAX_ARGS && node->args[i]; i++)
    shrink_expression(shrinker, &node->args[i], i > 0);
}

static void shrink_routines(Shrinker *shrinker, bool expressions) {
  Model *model = shrinker->model;
  shrink_parts(shrinker, model->main, expressions);
  for (int c = 0; c < model->class_count; c++)
    for (int r = 0; r < ROUTINE_COUNT; r++) {
      Node **place = &model->routines[c][r];
      if (!*place || !model->class_used[c] || (r < MAX_METHODS && !model->method_used[r]))
        continue;
      if (r < MAX_METHODS || !try_edit(shrinker, place, NULL))
        shrink_parts(shrinker, *place, expressions);
    }
}

void model_shrink(Model *model, bool (*still_fails)(Model *model, void *data), void *data) {
  Shrinker shrinker = {model, still_fails, data, true};
  /* Statements first: most expressions go with them. */
  shrink_routines(&shrinker, false);
  do {
    shrinker.progress = false;
    shrink_routines(&shrinker, true);
  } while (shrinker.progress);
}
