/* What a lower-case name means: a local, a field, a parameter of a delta, or a late keyword. */
#include "filters/parse/lower.h"

static const Variable *find_field(const Builder *builder, const char *name) {
  return builder->class ? names_find(&builder->class->fields_by_name, name) : NULL;
}

static bool is_ready(const Builder *builder, const Variable *field) {
  return field - builder->class->parameters.items < builder->ready_fields;
}

static const Variable *delta_parameter(const Builder *builder, const char *name) {
  for (int i = 0; builder->delta && i < builder->delta->parameters.count; i++)
    if (text_equal(builder->delta->parameters.items[i].name.text, name))
      return &builder->delta->parameters.items[i];
  return NULL;
}

bool name_is_bound(Builder *builder, const char *name) {
  const Variable *field = find_field(builder, name);
  return local_find(builder, name) || (field && is_ready(builder, field));
}

const Variable *field_named(Builder *builder, const Expr *expr) {
  bool is_field = expr->kind == EXPR_FIELD ||
                  (expr->kind == EXPR_NAME && !local_find(builder, expr->name.text));
  return is_field ? find_field(builder, expr->name.text) : NULL;
}

Value lower_this(Builder *builder, Span at) {
  if (!builder->class) {
    REFUSE(builder->model, at, "'this' has no meaning outside a class");
    return value_error;
  }
  if (!builder->is_lambda)
    return (Value){"this", builder->class->type};
  const Local *self = local_find(builder, "%this");
  return (self ? self : local_capture(builder, (Name){"%this", at}, lower_this(builder->outer, at)))
      ->value;
}

/* An anonymous function is pure, so the code around it reads the field. */
static Value read_field(Builder *builder, const Variable *field, Span at) {
  if (!builder->is_lambda) {
    Instruction *load = with(builder, emit(builder, at, "load", NULL), "field", field->name.text);
    return produce(builder, load, field->name.text, field->type);
  }
  Name name = {arena_format(builder->model->arena, "this.%s", field->name.text), at};
  const Local *copy = local_find(builder, name.text);
  return (copy ? copy : local_capture(builder, name, read_field(builder->outer, field, at)))->value;
}

void report_unknown_name(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  bool is_field = expr->kind == EXPR_FIELD;
  if (diagnostics_full(&model->diagnostics) ||
      (is_field && lower_this(builder, expr->at).type == &type_error))
    return;
  Suggestion suggestion = {.wanted = expr->name.text};
  for (const Builder *scope = builder; scope && !is_field; scope = scope->outer)
    for (int i = 0; i < scope->scope.count; i++)
      suggestion_offer(&suggestion, scope->scope.items[i]->name.text);
  for (int i = 0; builder->class && i < builder->class->parameters.count; i++)
    suggestion_offer(&suggestion, builder->class->parameters.items[i].name.text);
  if (!is_field) {
    suggestion_offer(&suggestion, "True");
    suggestion_offer(&suggestion, "False");
  }
  diagnose_once(&model->diagnostics, expr->name.at,
                arena_format(model->arena, "unknown %s '%s'%s", is_field ? "field" : "variable",
                             expr->name.text, suggestion_text(model->arena, &suggestion)));
}

static Value lower_delta_parameter(Builder *builder, const Variable *parameter) {
  const Delta *delta = builder->delta;
  builder->delta = NULL;
  const Type *type = lower_type(builder, parameter->use);
  Value value = {lower_as(builder, parameter->value, type).operand, type};
  builder->delta = delta;
  return value;
}

static Value lower_special(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  const char *name = expr->kind == EXPR_NAME ? expr->name.text : "";
  if (delta_parameter(builder, name))
    return lower_delta_parameter(builder, delta_parameter(builder, name));
  if (text_equal(name, "destiny")) {
    const Type *type = type_of_data(model, model->types.future, &model->types.any, expr->at);
    return emit_primitive(builder, expr->at, "destiny", (Values){0}, type);
  }
  if (model->syntax.paper && (text_equal(name, "true") || text_equal(name, "false")))
    return (Value){name[0] == 't' ? "True" : "False", model->types.boolean};
  report_unknown_name(builder, expr);
  return value_error;
}

Value lower_name(Builder *builder, const Expr *expr) {
  const Local *local = expr->kind == EXPR_NAME ? local_find(builder, expr->name.text) : NULL;
  if (local)
    return local->value;
  const Variable *field = find_field(builder, expr->name.text);
  /* In `adds Int size = size;` the value is the delta's parameter. */
  if (!field || (!is_ready(builder, field) && delta_parameter(builder, expr->name.text)))
    return lower_special(builder, expr);
  if (!is_ready(builder, field) && !type_is_reference(builder->model, field->type))
    REFUSE(builder->model, expr->at, "the field '%s' has no value yet", field->name.text);
  return read_field(builder, field, expr->at);
}
