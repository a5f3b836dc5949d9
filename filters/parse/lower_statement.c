#include "filters/parse/lower.h"
#include "filters/parse/scope.h"

static void lower_scoped(Builder *builder, const Stmt *stmt) {
  int mark = builder->scope.count;
  lower_statement(builder, stmt);
  scope_leave(builder, mark);
}

static void lower_block(Builder *builder, const Stmt *stmt) {
  int mark = builder->scope.count;
  for (int i = 0; i < stmt->children.count; i++)
    lower_statement(builder, stmt->children.items[i]);
  scope_leave(builder, mark);
}

static Local *declare(Builder *builder, Name name, Value value) {
  const Local *first = local_find(builder, name.text);
  if (first)
    diagnose_duplicate(&builder->model->diagnostics, "variable", name.text, name.at,
                       first->name.at);
  return local_bind(builder, name, value);
}

Value lower_default(Builder *builder, Name name, const Type *type) {
  Model *model = builder->model;
  if (type_is_reference(model, type))
    return (Value){"null", type};
  if (!model->syntax.paper)
    REFUSE(model, name.at, "'%s' needs a value: only objects and futures start as null", name.text);
  return lower_unknown(builder, name.at, type,
                       arena_format(model->arena, "the first value of '%s'", name.text));
}

static void lower_declare(Builder *builder, const Variable *variable) {
  Model *model = builder->model;
  Name name = variable->name;
  Value value = {variable_new(builder, name.text, name.at), lower_type(builder, variable->use)};
  /* The paper is loose about what a future holds: its Figure 1 keeps a Data in a Fut<int>. */
  if (model->syntax.paper && variable->value && variable->value->kind == EXPR_ASYNC &&
      type_argument(value.type, model->types.future))
    value.type = lower_into(builder, variable->value, (Target){value.operand, NULL});
  else if (variable->value)
    lower_into(builder, variable->value, (Target){value.operand, value.type});
  else
    emit_assign(builder, name.at, value.operand, lower_default(builder, name, value.type));
  declare(builder, name, value)->final = variable->final;
}

static void lower_assign(Builder *builder, const Expr *target, const Expr *value) {
  const Variable *field = field_named(builder, target);
  const Local *local = target->kind == EXPR_NAME ? local_find(builder, target->name.text) : NULL;
  if (field ? field->final : local && local->final)
    REFUSE(builder->model, target->at, "'%s' is final", target->name.text);
  if (field) {
    const char *operand = lower_as(builder, value, field->type).operand;
    with(builder, emit(builder, target->at, "store", operand), "field", field->name.text);
  } else if (local) {
    lower_into(builder, value, (Target){local->value.operand, local->value.type});
  } else {
    report_unknown_name(builder, target);
    lower_as(builder, value, &type_error);
  }
}

static void lower_expression(Builder *builder, const Stmt *stmt) {
  const Expr *expr = stmt->operands.items[0];
  discard(builder, expr->kind == EXPR_AWAIT_CALL ? lower_call(builder, expr, false)
                                                 : lower_value(builder, expr));
}

static void lower_return(Builder *builder, const Stmt *stmt) {
  Model *model = builder->model;
  if (!builder->result)
    REFUSE(model, stmt->at, "%s cannot return", builder->atomic);
  else if (builder->finally_depth)
    REFUSE(model, stmt->at, "'return' cannot leave a 'try' that has a 'finally'");
  if (stmt->operands.count) {
    lower_into(builder, stmt->operands.items[0], (Target){NULL, builder->result});
    return;
  }
  check_fit(builder, stmt->at, model->types.unit, builder->result);
  emit_exit(builder, stmt->at, "return", "Unit");
}

static void lower_assert(Builder *builder, const Stmt *stmt) {
  Label *fails = label_new(builder, "assert-fails");
  Label *end = label_new(builder, "assert-end");
  lower_condition(builder, stmt->operands.items[0], fails);
  emit_jump(builder, stmt->at, end);
  label_place(builder, fails);
  emit_throw_standard(builder, stmt->at, "AssertionFailException");
  label_place(builder, end);
}

static void lower_throw(Builder *builder, const Stmt *stmt) {
  Value exception = lower_as(builder, stmt->operands.items[0], builder->model->types.exception);
  /* Main has no object to kill: it just ends, and no handler can stop that. */
  Label *handler = builder->handler;
  builder->handler = stmt->kind == STMT_DIE ? NULL : handler;
  emit_exit(builder, stmt->at, stmt->kind == STMT_DIE && builder->class ? "die" : "throw",
            exception.operand);
  builder->handler = handler;
}

static void lower_if(Builder *builder, const Stmt *stmt) {
  Label *end = label_new(builder, "if-end");
  Label *otherwise = stmt->children.count > 1 ? label_new(builder, "else") : end;
  lower_condition(builder, stmt->operands.items[0], otherwise);
  lower_scoped(builder, stmt->children.items[0]);
  if (otherwise != end) {
    emit_jump(builder, stmt->at, end);
    label_place(builder, otherwise);
    lower_scoped(builder, stmt->children.items[1]);
  }
  label_place(builder, end);
}

static void lower_while(Builder *builder, const Stmt *stmt) {
  Label *again = label_new(builder, "while");
  Label *end = label_new(builder, "while-end");
  label_place(builder, again);
  lower_condition(builder, stmt->operands.items[0], end);
  lower_scoped(builder, stmt->children.items[0]);
  emit_jump(builder, stmt->at, again);
  label_place(builder, end);
}

static void declare_copy(Builder *builder, Name name, Value value) {
  const char *variable = variable_new(builder, name.text, name.at);
  emit_assign(builder, name.at, variable, value);
  declare(builder, name, (Value){variable, value.type});
}

static void lower_foreach(Builder *builder, const Stmt *stmt) {
  Model *model = builder->model;
  Span at = stmt->at;
  int mark = builder->scope.count;
  Decl *cons = scope_library(model, "ABS.StdLib", SPACE_CONSTRUCTOR, "Cons");
  const Type *any_list = type_of_data(model, model->types.list, &(const Type *){&type_open}, at);
  Value rest = {variable_new(builder, "%rest", at), NULL};
  rest.type = lower_into(builder, stmt->operands.items[0], (Target){rest.operand, any_list});
  const Type *element = type_argument(rest.type, model->types.list);
  Value index = {NULL, model->types.integer};
  if (stmt->variables.count > 1)
    index.operand = emit(builder, at, "move", "0")->to = variable_new(builder, "%index", at);

  Label *again = label_new(builder, "foreach");
  Label *end = label_new(builder, "foreach-end");
  label_place(builder, again);
  test_constructor(builder, at, cons, rest, end);
  declare_copy(builder, stmt->variables.items[0].name,
               take_part(builder, at, cons, 0, rest, element ? element : &type_error));
  emit_assign(builder, at, rest.operand, take_part(builder, at, cons, 1, rest, rest.type));
  if (index.operand) {
    declare_copy(builder, stmt->variables.items[1].name, index);
    emit_assign(builder, at, index.operand,
                emit_primitive(builder, at, "add", VALUES(index, {"1", index.type}), index.type));
  }
  lower_statement(builder, stmt->children.items[0]);
  emit_jump(builder, at, again);
  label_place(builder, end);
  scope_leave(builder, mark);
}

static void lower_branch_body(Builder *builder, const Branch *branch, void *context) {
  (void)context;
  lower_statement(builder, branch->body);
}

static void lower_switch(Builder *builder, const Stmt *stmt) {
  Value subject = lower_value(builder, stmt->operands.items[0]);
  lower_match(builder, &(Match){stmt->at, subject, stmt->branches, false, lower_branch_body, NULL});
}

void lower_handlers(Builder *builder, const Stmt *stmt, Value exception) {
  lower_match(builder,
              &(Match){stmt->at, exception, stmt->branches, true, lower_branch_body, NULL});
}

static void lower_catch(Builder *builder, const Stmt *stmt) {
  Label *outer = builder->handler;
  Label *handler = builder->handler = label_new(builder, "catch");
  Label *end = label_new(builder, "try-end");
  lower_scoped(builder, stmt->children.items[0]);
  builder->handler = outer;
  emit_jump(builder, stmt->at, end);
  label_place(builder, handler);
  lower_handlers(builder, stmt,
                 produce(builder, emit(builder, stmt->at, "catch", NULL), "caught",
                         builder->model->types.exception));
  label_place(builder, end);
}

/* The finally block stands once; a flag says whether an exception waits behind it. */
static void lower_finally(Builder *builder, const Stmt *stmt) {
  Span at = stmt->children.items[1]->at;
  Label *outer = builder->handler;
  Label *handler = builder->handler = label_new(builder, "unhandled");
  Label *start = label_new(builder, "finally");
  Label *end = label_new(builder, "finally-end");
  Value failed = {variable_new(builder, "%failed", at), builder->model->types.boolean};
  const char *pending = variable_new(builder, "%pending", at);
  builder->finally_depth++;
  lower_catch(builder, stmt);
  builder->finally_depth--;
  builder->handler = outer;
  if (!handler->uses) {
    lower_scoped(builder, stmt->children.items[1]);
    return;
  }
  emit(builder, at, "move", "False")->to = failed.operand;
  emit_jump(builder, at, start);
  label_place(builder, handler);
  emit(builder, at, "catch", NULL)->to = pending;
  emit(builder, at, "move", "True")->to = failed.operand;
  label_place(builder, start);
  lower_scoped(builder, stmt->children.items[1]);
  emit_branch(builder, at, failed, end);
  emit_exit(builder, at, "throw", pending);
  label_place(builder, end);
}

static void lower_move_cog(Builder *builder, const Stmt *stmt) {
  lower_as(builder, stmt->operands.items[0], builder->model->types.object);
  with(builder, emit(builder, stmt->at, "unsupported", NULL), "what", "movecogto");
}

void lower_statement(Builder *builder, const Stmt *stmt) {
  static void (*const lowerings[])(Builder *,
                                   const Stmt *) = {[STMT_BLOCK] = lower_block,
                                                    [STMT_RETURN] = lower_return,
                                                    [STMT_ASSERT] = lower_assert,
                                                    [STMT_THROW] = lower_throw,
                                                    [STMT_DIE] = lower_throw,
                                                    [STMT_MOVE_COG] = lower_move_cog,
                                                    [STMT_AWAIT] = lower_await,
                                                    [STMT_DURATION] = lower_delay,
                                                    [STMT_IF] = lower_if,
                                                    [STMT_WHILE] = lower_while,
                                                    [STMT_FOREACH] = lower_foreach,
                                                    [STMT_SWITCH] = lower_switch,
                                                    [STMT_EXPRESSION] = lower_expression};
  model_spend(builder->model, 10);
  builder->annotations = stmt->annotations;
  lower_costs(builder, stmt);
  if (stmt->kind == STMT_DECLARE)
    lower_declare(builder, &stmt->variables.items[0]);
  else if (stmt->kind == STMT_ASSIGN)
    lower_assign(builder, stmt->operands.items[0], stmt->operands.items[1]);
  else if (stmt->kind == STMT_TRY)
    (stmt->children.count > 1 ? lower_finally : lower_catch)(builder, stmt);
  else
    lowerings[stmt->kind](builder, stmt);
}
