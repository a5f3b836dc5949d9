#include "tests/differential/generate.h"

#include "tests/differential/scope.h"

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

/* A list of statements under construction. */
typedef struct {
  Node *first;
  Node *last;
} Block;

static Node *add(Block *block, Node *statement) {
  if (block->last)
    block->last->next = statement;
  else
    block->first = statement;
  block->last = statement;
  return statement;
}

static Node *null_of(Scope *scope, Sort sort) {
  Node *node = model_node(scope->model, NOTHING, 0);
  node->sort = sort;
  return node;
}

static Node *number(Scope *scope, int value) {
  return model_node(scope->model, NUMBER, value);
}

static Node *variable(Scope *scope, Var name) {
  return model_variable(scope->model, name);
}

static Node *assign(Scope *scope, Var target, Node *value) {
  Node *node = scope_apply(scope, ASSIGN, value, NULL);
  node->target = (int)target;
  scope->set |= 1U << target;
  return node;
}

/* Stored numbers stay small, so that an endless model has finitely many states. */
static Node *small_number(Scope *scope) {
  Node *value = scope_expression(scope, INT, 2);
  return value->args[0] ? scope_apply(scope, WRAP, value, NULL) : value;
}

static Node *assignment(Scope *scope) {
  static const Choice sorts[] = {{INT, 8, USE_CORE},        {BOOL, 8, USE_CORE},
                                 {OBJECT, 3, USE_CORE},     {FUTURE, 4, USE_FIELD_FUTURES},
                                 {LIST, 12, USE_LISTS},     {BOX, 12, USE_BOXES},
                                 {DESTINY, 14, USE_DESTINY}};
  Sort sort = (Sort)DRAW(scope, sorts);
  if (sort == DESTINY && !scope_in_method(scope))
    sort = INT;
  Node *value = sort == INT ? small_number(scope) : scope_expression(scope, sort, 2);
  if (sort == BOOL && chance(scope->dice, 50))
    value = model_node(scope->model, TRUTH, chance(scope->dice, 75));
  return assign(scope, scope_target(scope, sort), value);
}

static Node *creation(Scope *scope, int class, Node *id, Node *peer, Var target) {
  bool local = scope_uses(scope, USE_LOCAL_COGS) && chance(scope->dice, 40);
  Node *node = scope_apply(scope, local ? NEW_LOCAL : NEW, id, peer);
  node->number = class;
  node->target = (int)target;
  scope->set |= 1U << target;
  return node;
}

static Node *call_of(Scope *scope, Kind kind, int method) {
  bool passes = scope_uses(scope, USE_PASSED_FUTURES) && scope->set & (1U << VAR_F | 1U << VAR_G);
  Node *node = model_node(scope->model, kind, method);
  node->args[0] = scope_expression(scope, OBJECT, 1);
  node->args[1] = small_number(scope);
  node->args[2] = scope_expression(scope, OBJECT, 1);
  if (scope->class != NONE && chance(scope->dice, 45))
    node->args[2] = model_node(scope->model, THIS, 0);
  node->args[3] = passes ? scope_expression(scope, FUTURE, 1) : null_of(scope, FUTURE);
  return node;
}

static Kind some_send(Scope *scope) {
  return scope_uses(scope, USE_DEADLINES) && chance(scope->dice, 50) ? SEND_DUE : SEND;
}

/* A method calls only later ones, so that most models end. */
static int draw_callee(Scope *scope) {
  int first = scope_in_method(scope) ? scope->routine + 1 : 0;
  int choices = scope->model->method_count - first;
  if (choices == 0)
    return NONE;
  if (scope->class == NONE && chance(scope->dice, 60))
    return roll(scope->dice, 1 + choices / 3);
  return first + roll(scope->dice, choices);
}

static void maybe_keep(Scope *scope, Node *node, Sort sort) {
  if (chance(scope->dice, 50))
    node->target = (int)scope_target(scope, sort);
}

static Node *get_of(Scope *scope, Var future) {
  Node *node = model_node(scope->model, GET, (int)future);
  maybe_keep(scope, node, INT);
  return node;
}

static Node *block_of(Scope *scope, int length);
static void add_statement(Scope *scope, Block *block);

/* A send, and then mostly a wait for its future, at once or under a condition. */
static void add_send(Scope *scope, Block *block, int method) {
  Node *send = add(block, call_of(scope, some_send(scope), method));
  if (chance(scope->dice, 25))
    return;
  Var future = scope_target(scope, FUTURE);
  send->target = (int)future;
  if (scope->atomic || chance(scope->dice, scope->class == NONE ? 70 : 15))
    return;
  if (chance(scope->dice, 20))
    add(block, assignment(scope));
  Node *guard = model_node(scope->model, RESOLVED, (int)future);
  Node *wait = chance(scope->dice, scope_uses(scope, USE_MANY_AWAITS) ? 75 : 25)
                   ? scope_apply(scope, AWAIT, guard, NULL)
                   : get_of(scope, future);
  if (chance(scope->dice, 40))
    add(block, scope_apply(scope, IF, scope_expression(scope, BOOL, 2), NULL))->blocks[0] = wait;
  else
    add(block, wait);
}

static void add_call(Scope *scope, Block *block, Kind kind) {
  int method = draw_callee(scope);
  if (method == NONE)
    add(block, assignment(scope));
  else if (kind == SEND)
    add_send(scope, block, method);
  else
    maybe_keep(scope, add(block, call_of(scope, kind, method)), INT);
}

static void fill_compound(Scope *scope, Node *node) {
  if (forms[node->kind].args[0])
    node->args[0] = scope_expression(scope, forms[node->kind].args[0], 2);
  if (node->kind == FOREACH)
    node->target = (int)scope_target(scope, OBJECT);
  if (node->kind == REPEAT)
    node->number = 2;
  if (node->kind == TRY && chance(scope->dice, 40))
    node->number = roll(scope->dice, NAMED_EXCEPTIONS);
  if (node->kind == TRY && chance(scope->dice, 25)) {
    node->number = BLAME;
    node->target = VAR_O;
    scope->set |= 1U << VAR_O;
  }
  scope->depth++;
  node->blocks[0] = block_of(scope, 1 + roll(scope->dice, 2));
  if (node->kind == TRY || node->kind == SWITCH || (node->kind == IF && chance(scope->dice, 35)))
    node->blocks[1] = block_of(scope, 1);
  if (node->kind == SWITCH)
    node->blocks[2] = block_of(scope, roll(scope->dice, 2));
  if (node->kind == TRY && chance(scope->dice, 40)) {
    scope->atomic = true;
    node->blocks[2] = block_of(scope, 1);
    scope->atomic = false;
  }
  scope->depth--;
}

static bool allowed(const Scope *scope, Kind kind) {
  bool has_future = scope->set & (1U << VAR_G | 1U << VAR_F | 1U << VAR_H | 1U << VAR_PENDING);
  if (scope->routine == ROUTINE_INIT && kind == CALL)
    return true;
  if (scope->atomic && kind != ASSIGN && kind != SEND && kind != IF && kind != NEW)
    return false;
  switch (kind) {
  case GET:
    return has_future;
  case AWAIT:
    return has_future || scope_uses(scope, USE_CONDITIONS) || scope_uses(scope, USE_TIME) ||
           scope_uses(scope, USE_DESTINY);
  case NEW:
    return scope->routine != ROUTINE_INIT || scope->class + 1 < scope->model->class_count;
  case DIE:
  case THROW:
  case THROW_BLAME:
    return scope->class != NONE && (scope->depth > 0 || chance(scope->dice, 30));
  default:
    return kind < IF || kind > TRY || scope->depth < MAX_LOOP_DEPTH;
  }
}

static Kind draw_statement(Scope *scope) {
  static const Choice kinds[] = {{ASSIGN, 22, USE_CORE},
                                 {SEND, 30, USE_CORE},
                                 {AWAIT_CALL, 4, USE_CORE},
                                 {GET, 6, USE_CORE},
                                 {AWAIT, 14, USE_CORE},
                                 {AWAIT, 14, USE_MANY_AWAITS},
                                 {SUSPEND, 4, USE_CORE},
                                 {IF, 14, USE_CORE},
                                 {CALL, 16, USE_SYNC_CALLS},
                                 {NEW, 8, USE_LATE_NEW},
                                 {RANDOM, 8, USE_RANDOM},
                                 {DELAY, 6, USE_TIME},
                                 {SWITCH, 6, USE_BOXES},
                                 {REPEAT, 7, USE_LOOPS},
                                 {FOREACH, 7, USE_LISTS},
                                 {WHILE, 7, USE_ENDLESS},
                                 {TRY, 14, USE_EXCEPTIONS},
                                 {THROW, 6, USE_EXCEPTIONS},
                                 {THROW_BLAME, 8, USE_EXCEPTIONS},
                                 {ASSERT, 4, USE_EXCEPTIONS},
                                 {THROW, 14, USE_RECOVER},
                                 {DIE, 14, USE_DIE}};
  for (;;) {
    Kind kind = (Kind)DRAW(scope, kinds);
    if (allowed(scope, kind))
      return kind;
  }
}

static void add_late_creation(Scope *scope, Block *block) {
  int first = scope->routine == ROUTINE_INIT ? scope->class + 1 : 0;
  int class = first + roll(scope->dice, scope->model->class_count - first);
  Node *id = small_number(scope);
  Node *peer = scope_expression(scope, OBJECT, 1);
  add(block, creation(scope, class, id, peer, scope_target(scope, OBJECT)));
}

static void add_statement(Scope *scope, Block *block) {
  Kind kind = draw_statement(scope);
  if (kind == SEND || kind == CALL || kind == AWAIT_CALL) {
    add_call(scope, block, kind);
  } else if (kind == ASSIGN) {
    add(block, assignment(scope));
  } else if (kind == NEW) {
    add_late_creation(scope, block);
  } else if (kind == GET) {
    add(block, get_of(scope, scope_source(scope, FUTURE)));
  } else if (kind == AWAIT) {
    add(block, scope_apply(scope, AWAIT, scope_guard(scope), NULL));
  } else if (kind == ASSERT || kind == THROW_BLAME) {
    add(block, scope_apply(scope, kind, scope_expression(scope, forms[kind].args[0], 2), NULL));
  } else if (kind == RANDOM) {
    Node *node = add(block, model_node(scope->model, RANDOM, 2 + roll(scope->dice, 2)));
    node->target = (int)scope_target(scope, INT);
  } else if (kind >= IF && kind <= TRY) {
    fill_compound(scope, add(block, model_node(scope->model, kind, 0)));
  } else {
    add(block, model_node(scope->model, kind, kind == DELAY ? scope_duration(scope) : 0));
  }
}

static Node *block_of(Scope *scope, int length) {
  Block block = {0};
  for (int i = 0; i < length; i++)
    add_statement(scope, &block);
  return block.first;
}

/* `if (0 < n) p!m(n - 1, ...)`, to this method or an earlier one. */
static Node *recursion(Scope *scope) {
  Kind kind = scope_uses(scope, USE_SYNC_CALLS) && chance(scope->dice, 40) ? CALL : SEND;
  Node *call = call_of(scope, kind, roll(scope->dice, scope->routine + 1));
  call->args[1] = scope_apply(scope, SUBTRACT, variable(scope, VAR_N), number(scope, 1));
  Node *test = scope_apply(scope, LESS, number(scope, 0), variable(scope, VAR_N));
  Node *node = scope_apply(scope, IF, test, NULL);
  node->blocks[0] = call;
  return node;
}

static Scope scope_within(Scope scope, int class, int routine) {
  scope.class = class;
  scope.routine = routine;
  scope.atomic = routine == ROUTINE_INIT || routine == ROUTINE_RECOVER;
  scope.set = ~0U << FIRST_FIELD & ~(1U << VAR_OTHER);
  if (scope_in_method(&scope))
    scope.set |= 1U << VAR_N | 1U << VAR_P;
  if (scope_in_method(&scope) && scope_uses(&scope, USE_PASSED_FUTURES))
    scope.set |= 1U << VAR_G;
  if (!scope_uses(&scope, USE_FIELD_FUTURES))
    scope.set &= ~(1U << VAR_PENDING);
  return scope;
}

static Node *routine_of(Scope scope, int routine) {
  Node *node = model_node(scope.model, ROUTINE, 0);
  Block body = {0};
  bool last = routine == scope.model->method_count - 1;
  for (int n = last ? roll(scope.dice, 3) : 1 + roll(scope.dice, 3); n > 0; n--)
    add_statement(&scope, &body);
  if (scope_in_method(&scope)) {
    if (scope_uses(&scope, USE_RECURSION) && chance(scope.dice, 40))
      add(&body, recursion(&scope));
    else if (scope_uses(&scope, USE_ENDLESS) && chance(scope.dice, 15))
      add(&body, call_of(&scope, SEND, routine));
    node->args[0] = small_number(&scope);
  }
  if (routine == ROUTINE_RECOVER && chance(scope.dice, 50))
    node->number = roll(scope.dice, NAMED_EXCEPTIONS);
  node->blocks[0] = body.first;
  return node;
}

static void add_class(const Scope *scope, int class) {
  static const Feature needs[ROUTINE_COUNT] = {
      [ROUTINE_INIT] = USE_INIT, [ROUTINE_RUN] = USE_RUN, [ROUTINE_RECOVER] = USE_RECOVER};
  for (int r = 0; r < ROUTINE_COUNT; r++) {
    bool present = r < MAX_METHODS ? r < scope->model->method_count
                                   : scope_uses(scope, needs[r]) && chance(scope->dice, 65);
    if (present)
      scope->model->routines[class][r] = routine_of(scope_within(*scope, class, r), r);
  }
}

static void add_objects(Scope *scope, Block *body, int count, bool own_cogs) {
  for (int i = 0; i < count; i++) {
    int class = i < scope->model->class_count ? i : roll(scope->dice, scope->model->class_count);
    Node *peer = i ? variable(scope, VAR_O + roll(scope->dice, i)) : null_of(scope, OBJECT);
    Node *id = number(scope, chance(scope->dice, 50) ? i : 0);
    Node *node = add(body, creation(scope, class, id, peer, VAR_O + i));
    if (own_cogs)
      node->kind = NEW;
  }
}

/* Like objects, made in a loop: a star around `o`, or a chain that the last call may close. */
static void add_crowd(Scope *scope, Block *body) {
  bool chain = chance(scope->dice, 40);
  add_objects(scope, body, 1, false);
  add(body, assign(scope, VAR_R, variable(scope, VAR_O)));
  Block turn = {0};
  Node *peer = variable(scope, chain ? VAR_R : VAR_O);
  add(&turn, creation(scope, scope->model->class_count - 1, number(scope, 0), peer, VAR_Q));
  for (int n = 1 + chance(scope->dice, 30); n > 0; n--) {
    Node *send = add(&turn, call_of(scope, SEND, draw_callee(scope)));
    int own = chance(scope->dice, 70) ? 0 : 2;
    send->args[own] = variable(scope, VAR_Q);
    send->args[2 - own] = variable(scope, chain ? VAR_R : VAR_O);
  }
  if (chain)
    add(&turn, assign(scope, VAR_R, variable(scope, VAR_Q)));
  if (scope_uses(scope, USE_LISTS)) {
    Node *longer = scope_apply(scope, PREPEND, variable(scope, VAR_Q), variable(scope, VAR_LIST));
    add(&turn, assign(scope, VAR_LIST, longer));
  }
  add(body, model_node(scope->model, REPEAT, 2 + roll(scope->dice, 2)))->blocks[0] = turn.first;
}

/* A send between two different objects, which a wait cycle mostly needs. */
static Node *opening_send(Scope *scope, int objects, int method) {
  Node *send = call_of(scope, some_send(scope), method);
  int receiver = roll(scope->dice, objects);
  send->args[0] = variable(scope, VAR_O + receiver);
  send->args[2] =
      variable(scope, VAR_O + (receiver + 1 + roll(scope->dice, objects - 1)) % objects);
  return send;
}

static Node *flat_main(Scope *scope) {
  Block body = {0};
  int objects = 2 + chance(scope->dice, 25);
  int sent[MAX_METHODS] = {0};
  add_objects(scope, &body, objects, true);
  for (int n = MAX_FLAT_TASKS - roll(scope->dice, 2); n > 0; n--) {
    int method = draw_callee(scope);
    if (sent[method]++ < 2)
      add(&body, opening_send(scope, objects, method));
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
      Node *send = add(&body, opening_send(scope, objects, draw_callee(scope)));
      maybe_keep(scope, send, FUTURE);
      if (scope->model->has_input && chance(scope->dice, 70))
        send->args[1] = variable(scope, VAR_N);
      if (chance(scope->dice, 20))
        add_statement(scope, &body);
    }
  }
  for (int n = roll(scope->dice, 3); n > 0; n--)
    add_statement(scope, &body);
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
    *write = assign(scope, VAR_FLAG, model_node(scope->model, TRUTH, 1));
    Node *flag = variable(scope, VAR_FLAG);
    return chance(scope->dice, 70) ? flag : scope_apply(scope, NOT, flag, NULL);
  }
  Node *more = scope_apply(scope, ADD, variable(scope, VAR_LEVEL), number(scope, 1));
  *write = assign(scope, VAR_LEVEL, scope_apply(scope, WRAP, more, NULL));
  Node *wanted = number(scope, roll(scope->dice, 3));
  return scope_apply(scope, SAME_INT, variable(scope, VAR_LEVEL), wanted);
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
    return kind == ASSIGN ? assignment(scope) : model_node(scope->model, kind, 0);
  Node *send = call_of(scope, SEND, scope->model->method_count - 1);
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
