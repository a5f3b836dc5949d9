#include "tests/differential/model.h"

const VarInfo vars[VAR_COUNT] = {
    [VAR_N] = {"n", "z", INT},
    [VAR_P] = {"p", "y", OBJECT},
    [VAR_G] = {"g", "x", FUTURE},
    [VAR_I] = {"i", "w", INT},
    [VAR_B] = {"b", "level", BOOL},
    [VAR_O] = {"o", "r", OBJECT},
    [VAR_Q] = {"q", "peer", OBJECT},
    [VAR_R] = {"r", "a", OBJECT},
    [VAR_F] = {"f", "h", FUTURE},
    [VAR_H] = {"h", "f", FUTURE},
    [VAR_LIST] = {"all", "tmp", LIST},
    [VAR_BOX] = {"box", "t1", BOX},
    [VAR_ID] = {"id", "value", INT},
    [VAR_PEER] = {"peer", "p", OBJECT},
    [VAR_LEVEL] = {"level", "n", INT},
    [VAR_FLAG] = {"flag", "result", BOOL},
    [VAR_OTHER] = {"other", "o", OBJECT},
    [VAR_PENDING] = {"pending", "g", FUTURE},
    [VAR_OWNER] = {"owner", "future", DESTINY},
    [VAR_KNOWN] = {"known", "all", LIST},
    [VAR_SLOT] = {"slot", "b", BOX},
};

const Form forms[KIND_COUNT] = {
    [NUMBER] = {INT, "$#", {0}},
    [TRUTH] = {BOOL, "$t", {0}},
    [VARIABLE] = {STATEMENT, "$v", {0}},
    [IMPLEMENTS] = {BOOL, "($0 implements $K)", {OBJECT}},
    [NOTHING] = {STATEMENT, "null", {0}},
    [THIS] = {OBJECT, "this", {0}},
    [MY_FUTURE] = {DESTINY, "destiny", {0}},
    [NOW] = {INT, "truncate(timeValue(now()))", {0}},
    [TIME_LEFT] = {INT, "(case deadline() { Duration(left) => truncate(left); _ => 5; })", {0}},
    [ADD] = {INT, "($0 + $1)", {INT, INT}},
    [SUBTRACT] = {INT, "($0 - $1)", {INT, INT}},
    [MULTIPLY] = {INT, "($0 * $1)", {INT, INT}},
    [DIVIDE] = {INT, "truncate($0 / $1)", {INT, INT}},
    [REMAINDER] = {INT, "($0 % $1)", {INT, INT}},
    [WRAP] = {INT, "($0 % 3)", {INT}},
    [SQUARE] = {INT, "(let Int side = $0 in side * side)", {INT}},
    [LESS] = {BOOL, "($0 < $1)", {INT, INT}},
    [SAME_INT] = {BOOL, "($0 == $1)", {INT, INT}},
    [SAME_OBJECT] = {BOOL, "($0 == $1)", {OBJECT, OBJECT}},
    [SAME_FUTURE] = {BOOL, "($0 == $1)", {FUTURE, FUTURE}},
    [SAME_DESTINY] = {BOOL, "($0 == $1)", {DESTINY, DESTINY}},
    [SAME_BOX] = {BOOL, "($0 == $1)", {BOX, BOX}},
    [IS_NULL] = {BOOL, "($0 == null)", {OBJECT}},
    [OLDER] = {BOOL, "($0 < $1)", {OBJECT, OBJECT}},
    [AND] = {BOOL, "($0 && $1)", {BOOL, BOOL}},
    [OR] = {BOOL, "($0 || $1)", {BOOL, BOOL}},
    [NOT] = {BOOL, "($!$0)", {BOOL}},
    [WHEN_INT] = {INT, "($w $0 then $1 else $2)", {BOOL, INT, INT}},
    [WHEN_OBJECT] = {OBJECT, "choose($0, $1, $2)", {BOOL, OBJECT, OBJECT}},
    [PREPEND] = {LIST, "Cons($0, $1)", {OBJECT, LIST}},
    [APPEND] = {LIST, "appendright($0, $1)", {LIST, OBJECT}},
    [REST] = {LIST, "rest($0)", {LIST}},
    [LENGTH] = {INT, "length($0)", {LIST}},
    [FIRST] = {OBJECT, "first($0, $1)", {LIST, OBJECT}},
    [HEAD] = {OBJECT, "head($0)", {LIST}},
    [MEMBER] = {BOOL, "contains(set($0), $1)", {LIST, OBJECT}},
    [EMPTY_BOX] = {BOX, "Void", {0}},
    [BOX_INT] = {BOX, "Num($0)", {INT}},
    [BOX_OBJECT] = {BOX, "Ref($0)", {OBJECT}},
    [BOX_FUTURE] = {BOX, "Later($0)", {FUTURE}},
    [UNBOX_INT] = {INT, "(case $0 { Num(held) => held; _ => 0; })", {BOX}},
    [UNBOX_OBJECT] = {OBJECT, "referent($0)", {BOX}},
    [UNBOX_FUTURE] = {FUTURE, "promised($0, $1)", {BOX, FUTURE}},
    [RESOLVED] = {GUARD, "$v?", {0}},
    [HOLDS] = {GUARD, "$0", {BOOL}},
    [ELAPSED] = {GUARD, "duration($d)", {0}},
    [BOTH] = {GUARD, "$0 & $1", {GUARD, GUARD}},
    [ASSIGN] = {STATEMENT, "$=$0;", {0}},
    [RANDOM] = {STATEMENT, "$=random($#);", {0}},
    [NEW] = {STATEMENT, "$=$N $C($0, $1);", {INT, OBJECT}},
    [NEW_LOCAL] = {STATEMENT, "$=$L $C($0, $1);", {INT, OBJECT}},
    [SEND] = {STATEMENT, "$=$0!$m($1, $2, $3);", {OBJECT, INT, OBJECT, FUTURE}},
    [SEND_DUE] = {STATEMENT,
                  "[Deadline: Duration(2)] $=$0!$m($1, $2, $3);",
                  {OBJECT, INT, OBJECT, FUTURE}},
    [CALL] = {STATEMENT, "$=$0.$m($1, $2, $3);", {OBJECT, INT, OBJECT, FUTURE}},
    [AWAIT_CALL] = {STATEMENT, "$=await $0!$m($1, $2, $3);", {OBJECT, INT, OBJECT, FUTURE}},
    [GET] = {STATEMENT, "$=$v.get;", {0}},
    [AWAIT] = {STATEMENT, "await $0;", {GUARD}},
    [SUSPEND] = {STATEMENT, "suspend;", {0}},
    [DELAY] = {STATEMENT, "duration($d);", {0}},
    [IF] = {STATEMENT, "if ($0) $a$E", {BOOL}},
    [SWITCH] = {STATEMENT, "switch ($0) { Num(1) => $a Ref(_) => $b _ => $c }", {BOX}},
    [REPEAT] = {STATEMENT, "{ Int $k = $#; while ($k > 0) { $k = $k - 1; $a } }", {0}},
    [FOREACH] = {STATEMENT, "foreach ($k in $0) { $=$k; $a }", {LIST}},
    [WHILE] = {STATEMENT, "while ($0) { suspend; $a }", {BOOL}},
    [TRY] = {STATEMENT, "try $a catch { $e => { $x$b } }$F", {0}},
    [THROW] = {STATEMENT, "throw Oops;", {0}},
    [THROW_BLAME] = {STATEMENT, "throw Blame($0);", {OBJECT}},
    [ASSERT] = {STATEMENT, "assert $0;", {BOOL}},
    [DIE] = {STATEMENT, "die Oops;", {0}},
    [ROUTINE] = {STATEMENT, "", {INT}},
};

Node *model_node(Model *model, Kind kind, int number) {
  Node *node = ARENA_NEW(&model->arena, Node, 1);
  *node = (Node){.kind = kind, .sort = forms[kind].sort, .number = number, .target = NONE};
  return node;
}

Node *model_variable(Model *model, Var variable) {
  Node *node = model_node(model, VARIABLE, (int)variable);
  node->sort = vars[variable].sort;
  return node;
}

static bool is_call(const Node *node) {
  return node->kind >= SEND && node->kind <= AWAIT_CALL;
}

static void link_statement(Model *model, Node *node) {
  Kind kind = node->kind;
  node->id = model->statements.count;
  VECTOR_PUSH(model->statements, node);
  node->site = NONE;
  if (kind == CALL || kind == AWAIT_CALL || kind == GET || kind == AWAIT) {
    node->site = model->sites.count;
    VECTOR_PUSH(model->sites, node);
  }
  for (int block = 0; block < MAX_BLOCKS; block++)
    for (Node *child = node->blocks[block]; child; child = child->next) {
      child->parent = node;
      child->block = block;
      child->loops = node->loops + (kind == REPEAT || kind == FOREACH);
      link_statement(model, child);
    }
}

static bool mark(bool *flag) {
  bool fresh = !*flag;
  *flag = true;
  return fresh;
}

static bool mark_used(Model *model, const Node *node) {
  bool grew = false;
  for (; node; node = node->next) {
    if (node->kind == NEW || node->kind == NEW_LOCAL)
      grew |= mark(&model->class_used[node->number]);
    if (is_call(node))
      grew |= mark(&model->method_used[node->number]);
    for (int block = 0; block < MAX_BLOCKS; block++)
      grew |= mark_used(model, node->blocks[block]);
  }
  return grew;
}

static void find_used(Model *model) {
  memset(model->class_used, 0, sizeof model->class_used);
  memset(model->method_used, 0, sizeof model->method_used);
  for (bool grew = mark_used(model, model->main); grew;) {
    grew = false;
    for (int c = 0; c < model->class_count; c++)
      for (int r = 0; r < ROUTINE_COUNT && model->class_used[c]; r++)
        if (r >= MAX_METHODS || model->method_used[r])
          grew |= mark_used(model, model->routines[c][r]);
  }
}

void model_link(Model *model) {
  model->statements.count = model->sites.count = 0;
  link_statement(model, model->main);
  for (int c = 0; c < model->class_count; c++)
    for (int r = 0; r < ROUTINE_COUNT; r++)
      if (model->routines[c][r])
        link_statement(model, model->routines[c][r]);
  find_used(model);
}

void model_free(Model *model) {
  VECTOR_FREE(model->statements);
  VECTOR_FREE(model->sites);
  arena_free(&model->arena);
}
