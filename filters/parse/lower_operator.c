/* Operators, template strings, `implements` and `as`. */
#include <ctype.h>

#include "common/options.h"
#include "filters/parse/declarations.h"
#include "filters/parse/lower.h"

/* The library computes with the type parameter of abs, which ABS leaves to the back end. */
static bool is_number(const Builder *builder, const Type *type) {
  return type_is_exact_number(builder->model, type) || type == builder->model->types.floating ||
         (type->kind == KIND_PARAMETER && decl_is_library(type->decl));
}

Value lower_unary(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  const Expr *operand = expr->operands.items[0];
  if (expr->name.text[0] != '-') {
    Value value = lower_as(builder, operand, model->types.boolean);
    return emit_primitive(builder, expr->name.at, "not", VALUES(value), model->types.boolean);
  }
  Value value = lower_value(builder, operand);
  if (isdigit((unsigned char)value.operand[0]) && value.operand[0] != '0')
    return (Value){arena_format(model->arena, "-%s", value.operand), value.type};
  if (is_number(builder, value.type))
    return emit_primitive(builder, expr->name.at, "neg", VALUES(value), value.type);
  REFUSE(model, operand->at, "expected a number, but this is %s", type_show(model, value.type));
  return value_error;
}

static Value refuse_operands(Model *model, const Expr *expr, Value left, Value right) {
  bool one_string = (left.type == model->types.string) != (right.type == model->types.string);
  REFUSE(model, expr->name.at, "'%s' cannot take %s and %s%s", expr->name.text,
         type_show(model, left.type), type_show(model, right.type),
         one_string && expr->name.text[0] == '+' ? "; 'toString' makes a String" : "");
  return value_error;
}

Value lower_binary(Builder *builder, const Expr *expr) {
  static const char *const ops[] = {"add", "sub", "mul", "div", "mod", "eq",
                                    "ne",  "lt",  "le",  "gt",  "ge"};
  enum { ADD = 0, DIV = 3, FIRST_COMPARISON = 5 };
  Model *model = builder->model;
  int index = options_word_index("+|-|*|/|%|==|!=|<|<=|>|>=", expr->name.text);
  Value left = lower_value(builder, expr->operands.items[0]);
  Value right = lower_value(builder, expr->operands.items[1]);
  Values both = VALUES(left, right);
  const Type *type = type_join(model, left.type, right.type);
  Span at = expr->name.at;
  if (type && index >= FIRST_COMPARISON)
    return emit_primitive(builder, at, ops[index], both, model->types.boolean);
  if (type == model->types.string && index == ADD)
    return emit_primitive(builder, at, "concat", both, type);
  if (!type || !is_number(builder, type))
    return refuse_operands(model, expr, left, right);
  bool makes_fraction = index == DIV && type == model->types.integer;
  return emit_primitive(builder, at, ops[index], both,
                        makes_fraction ? model->types.rational : type);
}

Value lower_template(Builder *builder, const Expr *expr) {
  const Type *string = builder->model->types.string;
  Value whole = {0};
  for (int i = 0; i < expr->operands.count; i++) {
    const Expr *piece = expr->operands.items[i];
    if (i % 2 == 0 && !piece->name.text[0])
      continue;
    Value text = lower_value(builder, piece);
    if (text.type != string)
      text = emit_primitive(builder, piece->at, "show", VALUES(text), string);
    whole = whole.operand
                ? emit_primitive(builder, piece->at, "concat", VALUES(whole, text), string)
                : text;
  }
  return whole;
}

Value lower_cast(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  Value object = lower_as(builder, expr->operands.items[0], model->types.object);
  Decl *interface = declaration_interface(model, builder->module, expr->name);
  if (!interface)
    return value_error;
  Instruction *test = with(builder, emit(builder, expr->at, "implements", object.operand),
                           "interface", model_reach(model, interface));
  Value fits = produce(builder, test, "implements", model->types.boolean);
  if (expr->kind == EXPR_IMPLEMENTS)
    return fits;
  Value result = {variable_new(builder, "%as", expr->at), interface->type};
  Label *end = label_new(builder, "as-end");
  emit(builder, expr->at, "move", "null")->to = result.operand;
  emit_branch(builder, expr->at, fits, end);
  emit(builder, expr->at, "move", object.operand)->to = result.operand;
  label_place(builder, end);
  return result;
}
