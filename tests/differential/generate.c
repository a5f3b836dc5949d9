#include "tests/differential/generate.h"

#include "tests/differential/statement.h"

static const int percent_of_models[FEATURE_COUNT] = {[USE_CORE] = 100,
                                                     [USE_LOCAL_COGS] = 30,
                                                     [USE_SYNC_CALLS] = 40,
                                                     [USE_FIELD_FUTURES] = 30,
                                                     [USE_PASSED_FUTURES] = 30,
                                                     [USE_CONDITIONS] = 45,
                                                     [USE_MANY_AWAITS] = 35,
                                                     [USE_LOOPS] = 20,
                                                     [USE_INIT] = 25,
                                                     [USE_RUN] = 20,
                                                     [USE_LATE_NEW] = 20,
                                                     [USE_LISTS] = 20,
                                                     [USE_BOXES] = 15,
                                                     [USE_ARITHMETIC] = 15,
                                                     [USE_EXCEPTIONS] = 25,
                                                     [USE_RECOVER] = 12,
                                                     [USE_DIE] = 10,
                                                     [USE_RANDOM] = 6,
                                                     [USE_DESTINY] = 10,
                                                     [USE_TIME] = 14,
                                                     [USE_DEADLINES] = 40,
                                                     [USE_RECURSION] = 15,
                                                     [USE_ENDLESS] = 12,
                                                     [USE_AGE] = 6,
                                                     [USE_CROWD] = 25};

static void add_class(const Scope *scope, int class) {
  static const Feature needs[ROUTINE_COUNT] = {
      [ROUTINE_INIT] = USE_INIT, [ROUTINE_RUN] = USE_RUN, [ROUTINE_RECOVER] = USE_RECOVER};
  for (int r = 0; r < ROUTINE_COUNT; r++) {
    bool present = r < MAX_METHODS ? r < scope->model->method_count
                                   : scope_uses(scope, needs[r]) && chance(scope->dice, 65);
    if (present)
      scope->model->routines[class][r] = statement_routine(scope_within(*scope, class, r), r);
  }
}

static void add_objects(Scope *scope, Block *body, int count, bool own_cogs) {
  for (int i = 0; i < count; i++) {
    int class = i < scope->model->class_count ? i : roll(scope->dice, scope->model->class_count);
    Node *peer =
        i ? scope_variable(scope, VAR_O + roll(scope->dice, i)) : scope_null(scope, OBJECT);
    Node *id = scope_number(scope, chance(scope->dice, 50) ? i : 0);
    Node *node = block_add(body, statement_new(scope, class, id, peer, VAR_O + i));
    if (own_cogs)
      node->kind = NEW;
  }
}

/* Like objects, made in a loop: a star around `o`, or a chain that the last call may close. */
static void add_crowd(Scope *scope, Block *body) {
  bool chain = chance(scope->dice, 40);
  add_objects(scope, body, 1, false);
  block_add(body, statement_assign(scope, VAR_R, scope_variable(scope, VAR_O)));
  Block turn = {0};
  Node *peer = scope_variable(scope, chain ? VAR_R : VAR_O);
  block_add(&turn, statement_new(scope, scope->model->class_count - 1, scope_number(scope, 0), peer,
                                 VAR_Q));
  for (int n = 1 + chance(scope->dice, 30); n > 0; n--) {
    Node *send = block_add(&turn, statement_call(scope, SEND, statement_callee(scope)));
    int own = chance(scope->dice, 70) ? 0 : 2;
    send->args[own] = scope_variable(scope, VAR_Q);
    send->args[2 - own] = scope_variable(scope, chain ? VAR_R : VAR_O);
  }
  if (chain)
    block_add(&turn, statement_assign(scope, VAR_R, scope_variable(scope, VAR_Q)));
  if (scope_uses(scope, USE_LISTS)) {
    Node *longer =
        scope_apply(scope, PREPEND, scope_variable(scope, VAR_Q), scope_variable(scope, VAR_LIST));
    block_add(&turn, statement_assign(scope, VAR_LIST, longer));
  }
  block_add(body, model_node(scope->model, REPEAT, 2 + roll(scope->dice, 2)))->blocks[0] =
      turn.first;
}

/* A send between two different objects, which a wait cycle mostly needs. */
static Node *opening_send(Scope *scope, int objects, int method) {
  Node *send = statement_call(scope, statement_send_kind(scope), method);
  int receiver = roll(scope->dice, objects);
  send->args[0] = scope_variable(scope, VAR_O + receiver);
  send->args[2] =
      scope_variable(scope, VAR_O + (receiver + 1 + roll(scope->dice, objects - 1)) % objects);
  return send;
}

static Node *flat_main(Scope *scope) {
  Block body = {0};
  int objects = 2 + chance(scope->dice, 25);
  int sent[MAX_METHODS] = {0};
  add_objects(scope, &body, objects, true);
  for (int n = MAX_FLAT_TASKS - roll(scope->dice, 2); n > 0; n--) {
    int method = statement_callee(scope);
    if (sent[method]++ < 2)
      block_add(&body, opening_send(scope, objects, method));
  }
  return body.first;
}

static Node *free_main(Scope *scope) {
  Block body = {0};
  if (scope_uses(scope, USE_CROWD)) {
    add_crowd(scope, &body);
  } else {
    int objects = 2 + roll(scope->dice, 2);
    add_objects(scope, &body, objects, false);
    for (int n = 2 + chance(scope->dice, 30); n > 0; n--) {
      Node *send = block_add(&body, opening_send(scope, objects, statement_callee(scope)));
      statement_maybe_keep(scope, send, FUTURE);
      if (scope->model->has_input && chance(scope->dice, 70))
        send->args[1] = scope_variable(scope, VAR_N);
      if (chance(scope->dice, 20))
        statement_add(scope, &body);
    }
  }
  for (int n = roll(scope->dice, 3); n > 0; n--)
    statement_add(scope, &body);
  return body.first;
}

static unsigned draw_features(Dice *dice, Shape shape) {
  unsigned features = 0;
  for (int f = 0; f < FEATURE_COUNT; f++)
    features |= (unsigned)chance(dice, percent_of_models[f]) << f;
  /* A cycle of awaits alone needs a future that gets away from its sender. */
  if (features >> USE_MANY_AWAITS & 1)
    features |= 1U << USE_FIELD_FUTURES;
  /* The clock of an endless model would never repeat a state. */
  if (features >> USE_ENDLESS & 1)
    features &= ~(1U << USE_TIME);
  if (!(features >> USE_TIME & 1) || shape == SHAPE_FLAT)
    features &= ~(1U << USE_DEADLINES);
  /* Objects that several cogs make have no order of age that a model could rely on. */
  if (features >> USE_LATE_NEW & 1)
    features &= ~(1U << USE_AGE);
  /* What objects send by themselves would not count towards the instances of a flat main. */
  if (shape == SHAPE_FLAT)
    features &= ~(1U << USE_INIT | 1U << USE_RUN | 1U << USE_ENDLESS);
  return features;
}

Model model_generate(Dice *dice, Shape shape) {
  Model model = {.has_input = shape == SHAPE_INPUT, .features = draw_features(dice, shape)};
  model.class_count = 1 + roll(dice, shape == SHAPE_FLAT ? 2 : MAX_CLASSES);
  model.method_count = 2 + roll(dice, shape == SHAPE_FLAT ? 2 : MAX_METHODS - 1);
  Scope scope = {.model = &model, .dice = dice, .class = NONE, .routine = NONE};
  for (int c = 0; c < model.class_count; c++)
    add_class(&scope, c);
  scope.set = model.has_input ? 1U << VAR_N : 0;
  model.main = model_node(&model, ROUTINE, 0);
  model.main->blocks[0] = shape == SHAPE_FLAT ? flat_main(&scope) : free_main(&scope);
  model_link(&model);
  return model;
}
