#include "tests/differential/statement.h"

Node *block_add(Block *block, Node *statement) {
  if (block->last)
    block->last->next = statement;
  else
    block->first = statement;
  block->last = statement;
  return statement;
}

Node *scope_null(Scope *scope, Sort sort) {
  Node *node = model_node(scope->model, NOTHING, 0);
  node->sort = sort;
  return node;
}

Node *scope_number(Scope *scope, int value) {
  return model_node(scope->model, NUMBER, value);
}

Node *scope_variable(Scope *scope, Var name) {
  return model_variable(scope->model, name);
}

Node *statement_assign(Scope *scope, Var target, Node *value) {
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

Node *statement_assignment(Scope *scope) {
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
  return statement_assign(scope, scope_target(scope, sort), value);
}

Node *statement_new(Scope *scope, int class, Node *id, Node *peer, Var target) {
  bool local = scope_uses(scope, USE_LOCAL_COGS) && chance(scope->dice, 40);
  Node *node = scope_apply(scope, local ? NEW_LOCAL : NEW, id, peer);
  node->number = class;
  node->target = (int)target;
  scope->set |= 1U << target;
  return node;
}

Node *statement_call(Scope *scope, Kind kind, int method) {
  bool passes = scope_uses(scope, USE_PASSED_FUTURES) && scope->set & (1U << VAR_F | 1U << VAR_G);
  Node *node = model_node(scope->model, kind, method);
  node->args[0] = scope_expression(scope, OBJECT, 1);
  node->args[1] = small_number(scope);
  node->args[2] = scope_expression(scope, OBJECT, 1);
  if (scope->class != NONE && chance(scope->dice, 45))
    node->args[2] = model_node(scope->model, THIS, 0);
  node->args[3] = passes ? scope_expression(scope, FUTURE, 1) : scope_null(scope, FUTURE);
  return node;
}

Kind statement_send_kind(Scope *scope) {
  return scope_uses(scope, USE_DEADLINES) && chance(scope->dice, 50) ? SEND_DUE : SEND;
}

/* A method calls only later ones, so that most models end. */
int statement_callee(Scope *scope) {
  int first = scope_in_method(scope) ? scope->routine + 1 : 0;
  int choices = scope->model->method_count - first;
  if (choices == 0)
    return NONE;
  if (scope->class == NONE && chance(scope->dice, 60))
    return roll(scope->dice, 1 + choices / 3);
  return first + roll(scope->dice, choices);
}

void statement_maybe_keep(Scope *scope, Node *node, Sort sort) {
  if (chance(scope->dice, 50))
    node->target = (int)scope_target(scope, sort);
}

static Node *get_of(Scope *scope, Var future) {
  Node *node = model_node(scope->model, GET, (int)future);
  statement_maybe_keep(scope, node, INT);
  return node;
}

static Node *block_of(Scope *scope, int length);

/* A send, and then mostly a wait for its future, at once or under a condition. */
static void add_send(Scope *scope, Block *block, int method) {
  Node *send = block_add(block, statement_call(scope, statement_send_kind(scope), method));
  if (chance(scope->dice, 25))
    return;
  Var future = scope_target(scope, FUTURE);
  send->target = (int)future;
  if (scope->atomic || chance(scope->dice, scope->class == NONE ? 70 : 15))
    return;
  if (chance(scope->dice, 20))
    block_add(block, statement_assignment(scope));
  Node *guard = model_node(scope->model, RESOLVED, (int)future);
  Node *wait = chance(scope->dice, scope_uses(scope, USE_MANY_AWAITS) ? 75 : 25)
                   ? scope_apply(scope, AWAIT, guard, NULL)
                   : get_of(scope, future);
  if (chance(scope->dice, 40))
    block_add(block, scope_apply(scope, IF, scope_expression(scope, BOOL, 2), NULL))->blocks[0] =
        wait;
  else
    block_add(block, wait);
}

static void add_call(Scope *scope, Block *block, Kind kind) {
  int method = statement_callee(scope);
  if (method == NONE)
    block_add(block, statement_assignment(scope));
  else if (kind == SEND)
    add_send(scope, block, method);
  else
    statement_maybe_keep(scope, block_add(block, statement_call(scope, kind, method)), INT);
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
  block_add(block, statement_new(scope, class, id, peer, scope_target(scope, OBJECT)));
}

void statement_add(Scope *scope, Block *block) {
  Kind kind = draw_statement(scope);
  if (kind == SEND || kind == CALL || kind == AWAIT_CALL) {
    add_call(scope, block, kind);
  } else if (kind == ASSIGN) {
    block_add(block, statement_assignment(scope));
  } else if (kind == NEW) {
    add_late_creation(scope, block);
  } else if (kind == GET) {
    block_add(block, get_of(scope, scope_source(scope, FUTURE)));
  } else if (kind == AWAIT) {
    block_add(block, scope_apply(scope, AWAIT, scope_guard(scope), NULL));
  } else if (kind == ASSERT || kind == THROW_BLAME) {
    block_add(block,
              scope_apply(scope, kind, scope_expression(scope, forms[kind].args[0], 2), NULL));
  } else if (kind == RANDOM) {
    Node *node = block_add(block, model_node(scope->model, RANDOM, 2 + roll(scope->dice, 2)));
    node->target = (int)scope_target(scope, INT);
  } else if (kind >= IF && kind <= TRY) {
    fill_compound(scope, block_add(block, model_node(scope->model, kind, 0)));
  } else {
    block_add(block, model_node(scope->model, kind, kind == DELAY ? scope_duration(scope) : 0));
  }
}

static Node *block_of(Scope *scope, int length) {
  Block block = {0};
  for (int i = 0; i < length; i++)
    statement_add(scope, &block);
  return block.first;
}

/* `if (0 < n) p!m(n - 1, ...)`, to this method or an earlier one. */
static Node *recursion(Scope *scope) {
  Kind kind = scope_uses(scope, USE_SYNC_CALLS) && chance(scope->dice, 40) ? CALL : SEND;
  Node *call = statement_call(scope, kind, roll(scope->dice, scope->routine + 1));
  call->args[1] =
      scope_apply(scope, SUBTRACT, scope_variable(scope, VAR_N), scope_number(scope, 1));
  Node *test = scope_apply(scope, LESS, scope_number(scope, 0), scope_variable(scope, VAR_N));
  Node *node = scope_apply(scope, IF, test, NULL);
  node->blocks[0] = call;
  return node;
}

Scope scope_within(Scope scope, int class, int routine) {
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

Node *statement_routine(Scope scope, int routine) {
  Node *node = model_node(scope.model, ROUTINE, 0);
  Block body = {0};
  bool last = routine == scope.model->method_count - 1;
  for (int n = last ? roll(scope.dice, 3) : 1 + roll(scope.dice, 3); n > 0; n--)
    statement_add(&scope, &body);
  if (scope_in_method(&scope)) {
    if (scope_uses(&scope, USE_RECURSION) && chance(scope.dice, 40))
      block_add(&body, recursion(&scope));
    else if (scope_uses(&scope, USE_ENDLESS) && chance(scope.dice, 15))
      block_add(&body, statement_call(&scope, SEND, routine));
    node->args[0] = small_number(&scope);
  }
  if (routine == ROUTINE_RECOVER && chance(scope.dice, 50))
    node->number = roll(scope.dice, NAMED_EXCEPTIONS);
  node->blocks[0] = body.first;
  return node;
}
