/* Expressions, in the three places that they can stand: as a value, on their way to a variable or a
   return, and as a condition. */
#include "filters/parse/declarations.h"
#include "filters/parse/lower.h"

const Value value_error = {"null", &type_error};

bool check_fit(Builder *builder, Span at, const Type *actual, const Type *wanted) {
  Model *model = builder->model;
  model_spend(model, (size_t)actual->size);
  if (!wanted || type_fits(model, actual, wanted))
    return true;
  if (!model->syntax.has_late_syntax && !at.source->library &&
      type_fits_loosely(model, actual, wanted)) {
    model_assume(model, "a Rat may stand for an Int, as in early ABS: it is truncated, unless it "
                        "is part of a data value");
    return true;
  }
  const Type *promised = type_argument(actual, model->types.future);
  const char *advice = "";
  if (promised && type_fits(model, promised, wanted))
    advice = "; '.get' gives the value of a future";
  else if (actual == model->types.rational && wanted == model->types.integer)
    advice = "; 'truncate' gives the whole part";
  else if (wanted == model->types.string)
    advice = "; 'toString' makes one";
  REFUSE(model, at, "expected %s, but this is %s%s", type_show(model, wanted),
         type_show(model, actual), advice);
  return false;
}

Value coerce(Builder *builder, Span at, Value value, const Type *wanted) {
  const Model *model = builder->model;
  if (!check_fit(builder, at, value.type, wanted))
    return value_error;
  if (value.type == model->types.rational && wanted == model->types.integer)
    return emit_primitive(builder, at, "truncate", VALUES(value), wanted);
  return wanted && !type_fits(model, value.type, wanted) ? (Value){value.operand, wanted} : value;
}

const Type *lower_type(Builder *builder, const TypeUse *use) {
  const Type *type = declaration_resolve(builder->model, builder->module, builder->generic, use);
  return bindings_apply(builder->model, builder->bindings, type, use->name.at);
}

Value lower_constant(Builder *builder, Span at, const char *text, const Type *type) {
  Model *model = builder->model;
  Instruction *constant =
      with(builder, emit(builder, at, "const", NULL), "type", type_spell(model, type));
  with(builder, constant, "value", text_escape(model->arena, text));
  return produce(builder, constant, type == model->types.string ? "string" : "float", type);
}

Value lower_unknown(Builder *builder, Span at, const Type *type, const char *what) {
  Instruction *unknown =
      with(builder, emit(builder, at, "unknown", NULL), "type", type_spell(builder->model, type));
  return produce(builder, with(builder, unknown, "what", what), "unknown", type);
}

static bool is_logical(const Expr *expr) {
  return expr->kind == EXPR_BINARY && strchr("&|", expr->name.text[0]);
}

void lower_condition(Builder *builder, const Expr *expr, Label *otherwise) {
  if (is_logical(expr) && expr->name.text[0] == '&') {
    lower_condition(builder, expr->operands.items[0], otherwise);
    lower_condition(builder, expr->operands.items[1], otherwise);
  } else if (is_logical(expr)) {
    Label *second = label_new(builder, "or");
    Label *holds = label_new(builder, "either");
    lower_condition(builder, expr->operands.items[0], second);
    emit_jump(builder, expr->name.at, holds);
    label_place(builder, second);
    lower_condition(builder, expr->operands.items[1], otherwise);
    label_place(builder, holds);
  } else {
    emit_branch(builder, expr->at, lower_as(builder, expr, builder->model->types.boolean),
                otherwise);
  }
}

static void deliver(Builder *builder, Span at, Value value, Target target) {
  if (target.variable)
    emit_assign(builder, at, target.variable, value);
  else
    emit_exit(builder, at, "return", value.operand);
}

/* The branches of a when or a case, on their way to one target. */
typedef struct {
  Target target;
  const Type *type;
} Choice;

static void lower_alternative(Builder *builder, const Expr *expr, Choice *choice) {
  Model *model = builder->model;
  const Type *type = lower_into(builder, expr, choice->target);
  const Type *joined = type_join(model, choice->type, type);
  if (!joined && !choice->target.type)
    REFUSE(model, expr->at, "this branch is %s, but an earlier one is %s", type_show(model, type),
           type_show(model, choice->type));
  choice->type = joined ? joined : choice->target.type ? choice->target.type : &type_error;
}

static void lower_branch(Builder *builder, const Branch *branch, void *choice) {
  lower_alternative(builder, branch->value, choice);
}

static const Type *lower_case(Builder *builder, const Expr *expr, Target target) {
  Choice choice = {target, &type_open};
  Value subject = lower_value(builder, expr->operands.items[0]);
  lower_match(builder, &(Match){expr->at, subject, expr->branches, false, lower_branch, &choice});
  return choice.type;
}

static const Type *lower_when(Builder *builder, const Expr *expr, Target target) {
  Choice choice = {target, &type_open};
  Label *otherwise = label_new(builder, "when-else");
  Label *end = label_new(builder, "when-end");
  lower_condition(builder, expr->operands.items[0], otherwise);
  lower_alternative(builder, expr->operands.items[1], &choice);
  emit_jump(builder, expr->at, end);
  label_place(builder, otherwise);
  lower_alternative(builder, expr->operands.items[2], &choice);
  label_place(builder, end);
  return choice.type;
}

/* The second operand runs only if the first leaves the answer open. */
static const Type *lower_logical(Builder *builder, const Expr *expr, Target target) {
  const Type *boolean = builder->model->types.boolean;
  bool is_and = expr->name.text[0] == '&';
  Label *otherwise = label_new(builder, is_and ? "and-false" : "or-false");
  Label *end = label_new(builder, is_and ? "and-end" : "or-end");
  check_fit(builder, expr->at, boolean, target.type);
  target.type = boolean;
  lower_condition(builder, expr->operands.items[0], otherwise);
  for (int first = 1; first >= 0; first--) {
    if (first == is_and)
      lower_into(builder, expr->operands.items[1], target);
    else
      deliver(builder, expr->name.at, (Value){first ? "True" : "False", boolean}, target);
    if (first)
      emit_jump(builder, expr->name.at, end);
    label_place(builder, first ? otherwise : end);
  }
  return boolean;
}

static const Type *lower_let(Builder *builder, const Expr *expr, Target target) {
  const Variable *variable = &expr->variables.items[0];
  int mark = builder->scope.count;
  Value value = {variable_new(builder, variable->name.text, variable->name.at),
                 variable->use ? lower_type(builder, variable->use) : NULL};
  const Type *found =
      lower_into(builder, expr->operands.items[0], (Target){value.operand, value.type});
  value.type = value.type ? value.type : found;
  /* In a partial function, the value may settle what the declared type leaves open. */
  const Type *settled = builder->instance ? type_join(builder->model, value.type, found) : NULL;
  value.type = settled ? settled : value.type;
  local_bind(builder, variable->name, value);
  const Type *type = lower_into(builder, expr->operands.items[1], target);
  scope_leave(builder, mark);
  return type;
}

const Type *lower_into(Builder *builder, const Expr *expr, Target target) {
  if (expr->kind == EXPR_WHEN)
    return lower_when(builder, expr, target);
  if (expr->kind == EXPR_CASE)
    return lower_case(builder, expr, target);
  if (expr->kind == EXPR_LET)
    return lower_let(builder, expr, target);
  if (is_logical(expr))
    return lower_logical(builder, expr, target);
  Value value = lower_as(builder, expr, target.type);
  deliver(builder, expr->at, value, target);
  return value.type;
}

static Value through_variable(Builder *builder, const Expr *expr, const Type *wanted) {
  const char *variable = variable_new(builder, is_logical(expr) ? "%holds" : "%value", expr->at);
  return (Value){variable, lower_into(builder, expr, (Target){variable, wanted})};
}

Value lower_as(Builder *builder, const Expr *expr, const Type *wanted) {
  if (expr->kind == EXPR_ELLIPSIS && wanted)
    return lower_unknown(builder, expr->at, wanted, "a value left open by '...'");
  if (expr->kind == EXPR_WHEN || expr->kind == EXPR_CASE || expr->kind == EXPR_LET)
    return through_variable(builder, expr, wanted);
  return coerce(builder, expr->at, lower_value(builder, expr), wanted);
}

Values lower_values(Builder *builder, Exprs exprs, int first) {
  Values values = {0};
  for (int i = first; i < exprs.count; i++)
    PUSH(builder->model->arena, values, lower_value(builder, exprs.items[i]));
  return values;
}

Value lower_value(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  model_spend(model, 4 + strlen(expr->name.text));
  switch (expr->kind) {
  case EXPR_INTEGER:
    return (Value){expr->name.text, model->types.integer};
  case EXPR_FLOAT:
    return lower_constant(builder, expr->at, expr->name.text, model->types.floating);
  case EXPR_STRING:
    return lower_constant(builder, expr->at, expr->name.text, model->types.string);
  case EXPR_TEMPLATE:
    return lower_template(builder, expr);
  case EXPR_NULL:
    return (Value){"null", &type_null};
  case EXPR_THIS:
    return lower_this(builder, expr->at);
  case EXPR_NAME:
  case EXPR_FIELD:
    return lower_name(builder, expr);
  case EXPR_UNARY:
    return lower_unary(builder, expr);
  case EXPR_BINARY:
    return is_logical(expr) ? through_variable(builder, expr, NULL) : lower_binary(builder, expr);
  case EXPR_CONSTRUCTOR:
    return lower_constructor(builder, expr);
  case EXPR_LIST:
    return lower_list(builder, expr);
  case EXPR_APPLY:
    return lower_apply(builder, expr);
  case EXPR_PARTIAL:
    return lower_partial(builder, expr);
  case EXPR_WHEN:
  case EXPR_CASE:
  case EXPR_LET:
    return through_variable(builder, expr, NULL);
  case EXPR_IMPLEMENTS:
  case EXPR_AS:
    return lower_cast(builder, expr);
  case EXPR_ELLIPSIS:
    REFUSE(model, expr->at, "'...' can stand only for the whole value of a variable or a field");
    return value_error;
  case EXPR_LAMBDA:
    REFUSE(model, expr->at, "an anonymous function can only be given to a partial function");
    return value_error;
  default:
    return lower_effect(builder, expr);
  }
}
