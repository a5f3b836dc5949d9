/* Pattern matching: the branches are tried in order. */
#include "filters/parse/coverage.h"
#include "filters/parse/declarations.h"
#include "filters/parse/lower.h"
#include "filters/parse/scope.h"

static Decl *pattern_constructor(Builder *builder, const Expr *pattern) {
  Model *model = builder->model;
  Decl *constructor = scope_require(model, builder->module, SPACE_CONSTRUCTOR, pattern->name);
  if (!constructor)
    return NULL;
  int count = constructor->parameters.count;
  declaration_type(model, constructor);
  if (count == pattern->operands.count)
    return constructor;
  REFUSE(model, pattern->name.at, "'%s' takes %d argument%s, not %d", pattern->name.text, count,
         count == 1 ? "" : "s", pattern->operands.count);
  return NULL;
}

/* A name that is in scope, or stands earlier in the pattern, is compared and not bound. */
static Shape shape_of(Builder *builder, const Expr *pattern, Names *earlier) {
  Arena *arena = builder->model->arena;
  model_spend(builder->model, 20);
  Shape shape = {.pattern = pattern};
  if (pattern->kind == EXPR_NAME)
    shape.test = name_is_bound(builder, pattern->name.text) ||
                 !names_add(earlier, arena, pattern->name.text, earlier);
  else if (pattern->kind == EXPR_CONSTRUCTOR)
    shape.constructor = pattern_constructor(builder, pattern);
  else
    shape.test = pattern->kind != EXPR_WILDCARD;
  shape.parts = ARENA_NEW(arena, Shape, pattern->operands.count);
  for (int i = 0; i < pattern->operands.count; i++)
    shape.parts[i] = shape_of(builder, pattern->operands.items[i], earlier);
  return shape;
}

static void refuse_pattern(Model *model, const Expr *pattern, const Type *its,
                           const Type *subject) {
  REFUSE(model, pattern->name.at, "this pattern is for %s, but the value is %s",
         type_show(model, its), type_show(model, subject));
}

static void match(Builder *builder, const Shape *shape, Value value, Label *otherwise, bool owned);

static void match_value(Builder *builder, const Expr *pattern, Value value, Label *otherwise) {
  Model *model = builder->model;
  Value wanted = lower_value(builder, pattern);
  /* ABS lets a literal stand for a value of any type parameter. */
  if (value.type->kind != KIND_PARAMETER && !type_join(model, wanted.type, value.type))
    refuse_pattern(model, pattern, wanted.type, value.type);
  if (otherwise)
    emit_branch(builder, pattern->at,
                emit_primitive(builder, pattern->at, "eq", VALUES(value, wanted), wanted.type),
                otherwise);
}

static void match_constructor(Builder *builder, const Shape *shape, Value value, Label *otherwise) {
  Model *model = builder->model;
  Decl *constructor = shape->constructor;
  const Type *type = constructor->type;
  Span at = shape->pattern->at;
  if (type == model->types.boolean || type == model->types.unit) {
    match_value(builder, shape->pattern, value, otherwise);
    return;
  }
  if (!type_is_vague(value.type) &&
      (value.type->kind != KIND_DATA || value.type->decl != type->decl)) {
    refuse_pattern(model, shape->pattern, type, value.type);
    value.type = &type_error;
  }
  Bindings bindings = constructor->data ? bindings_new(model, constructor->data) : (Bindings){0};
  bindings_infer(model, bindings, type, value.type);
  if (otherwise)
    test_constructor(builder, at, constructor, value, otherwise);
  for (int i = 0; i < constructor->parameters.count; i++) {
    if (shape->parts[i].pattern->kind == EXPR_WILDCARD)
      continue;
    const Type *part = bindings_apply(model, bindings, constructor->parameters.items[i].type, at);
    match(builder, &shape->parts[i], take_part(builder, at, constructor, i, value, part), otherwise,
          true);
  }
}

/* With no `otherwise` the value is known to match. An `owned` one is not needed again. */
static void match(Builder *builder, const Shape *shape, Value value, Label *otherwise, bool owned) {
  const Expr *pattern = shape->pattern;
  if (shape->test) {
    match_value(builder, pattern, value, otherwise);
  } else if (shape->constructor) {
    match_constructor(builder, shape, value, otherwise);
  } else if (pattern->kind == EXPR_NAME) {
    const char *variable = variable_new(builder, pattern->name.text, pattern->at);
    if (owned)
      emit_assign(builder, pattern->at, variable, value);
    else
      emit(builder, pattern->at, "move", value.operand)->to = variable;
    local_bind(builder, pattern->name, (Value){variable, value.type});
  } else {
    /* The names under an unknown constructor are still bound, so that their uses are no errors. */
    for (int i = 0; i < pattern->operands.count; i++)
      match(builder, &shape->parts[i], value_error, otherwise, false);
  }
}

void lower_match(Builder *builder, const Match *request) {
  Arena *arena = builder->model->arena;
  int count = request->branches.count;
  Shape *shapes = ARENA_NEW(arena, Shape, count);
  for (int i = 0; i < count; i++)
    shapes[i] = shape_of(builder, request->branches.items[i].pattern, &(Names){0});
  model_spend(builder->model, 200 * (size_t)count);
  bool exhaustive = shapes_cover(arena, shapes, count);
  Label *end = label_new(builder, "case-end");
  for (int i = 0; i < count; i++) {
    int mark = builder->scope.count;
    Label *next = exhaustive && i == count - 1 ? NULL : label_new(builder, "case");
    match(builder, &shapes[i], request->subject, next, false);
    request->body(builder, &request->branches.items[i], request->context);
    scope_leave(builder, mark);
    emit_jump(builder, shapes[i].pattern->at, end);
    if (next)
      label_place(builder, next);
  }
  if (request->rethrow)
    emit_exit(builder, request->at, "throw", request->subject.operand);
  else
    emit_throw_standard(builder, request->at, "PatternMatchFailException");
  label_place(builder, end);
}
