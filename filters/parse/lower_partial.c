/* Partial and anonymous functions. The core has no function values: an anonymous function becomes a
   function of its own, and a partial function gets an instance for each list of functions that it
   is given. What those capture travels as further parameters. */
#include "filters/parse/bounds.h"
#include "filters/parse/declarations.h"
#include "filters/parse/lower.h"
#include "filters/parse/scope.h"

/* A function as an argument. With no id it is unknown, and takes anything. */
typedef struct {
  const char *id;
  Decl *named; /* or else it is anonymous */
  Variables parameters;
  const Type *result;
  int capture_count;
} Closure;

typedef struct Instance {
  const char *id;
  Decl *partial;
  Closure *closures; /* one for each function parameter */
  const struct Instance *caller;
} Instance;

static const char *capture_name(Model *model, const Instance *instance, int closure, int index) {
  return arena_format(model->arena, "%s.%d",
                      instance->partial->function_parameters.items[closure].text, index + 1);
}

static void pass_captures(Builder *builder, int closure, Values *operands) {
  const Instance *instance = builder->instance;
  for (int i = 0; i < instance->closures[closure].capture_count; i++)
    PUSH(builder->model->arena, *operands,
         local_find(builder, capture_name(builder->model, instance, closure, i))->value);
}

static int function_parameter(const Builder *builder, const char *name) {
  const Instance *instance = builder->instance;
  for (int i = 0; instance && i < instance->partial->function_parameters.count; i++)
    if (text_equal(instance->partial->function_parameters.items[i].text, name))
      return i;
  return -1;
}

static Value apply_code(Builder *builder, Name callee, const char *id, Values operands,
                        const Type *type) {
  Instruction *apply =
      with(builder, emit_with(builder, callee.at, "apply", operands), "function", id);
  return produce(builder, may_throw(builder, apply), name_plain(callee.text), type);
}

static Bindings check_partial_arguments(Builder *builder, Decl *partial, Arguments arguments) {
  declaration_type(builder->model, partial);
  return check_arguments(builder, arguments, partial->parameters.items, partial->parameters.count,
                         partial);
}

static Value apply_closure(Builder *builder, int index, Arguments arguments) {
  const Closure *closure = &builder->instance->closures[index];
  if (!closure->id)
    return value_error;
  if (closure->named)
    return apply_function(builder, closure->named, arguments);
  check_arguments(builder, arguments, closure->parameters.items, closure->parameters.count, NULL);
  pass_captures(builder, index, &arguments.values);
  return apply_code(builder, arguments.callee, closure->id, arguments.values, closure->result);
}

bool apply_in_instance(Builder *builder, const Expr *expr, Value *result) {
  Model *model = builder->model;
  Decl *partial = builder->instance->partial;
  int index = function_parameter(builder, expr->name.text);
  bool recurs = text_equal(expr->name.text, partial->name.text) &&
                expr->operands.count == partial->parameters.count;
  if (index < 0 && !recurs)
    return false;
  Arguments arguments = lower_arguments(builder, expr, 0);
  if (index >= 0) {
    *result = apply_closure(builder, index, arguments);
    return true;
  }
  Bindings bindings = check_partial_arguments(builder, partial, arguments);
  for (int i = 0; i < partial->function_parameters.count; i++)
    pass_captures(builder, i, &arguments.values);
  *result = apply_code(builder, expr->name, builder->instance->id, arguments.values,
                       bindings_apply(model, bindings, partial->type, expr->at));
  return true;
}

static void keep(Builder *builder) {
  Model *model = builder->model;
  if (!builder->discarded && names_add(&model->instances, model->arena, builder->code->id, model))
    PUSH(model->arena, model->lifted, builder->code);
}

static Closure lift_lambda(Builder *outer, const Expr *lambda, Values *captures) {
  Model *model = outer->model;
  Builder builder = builder_nest(outer, "function", "lambda", lambda->at);
  builder.is_lambda = true;
  builder.pure = "a function";
  Closure closure = {.id = builder.code->id};
  for (int i = 0; i < lambda->variables.count; i++) {
    Variable parameter = lambda->variables.items[i];
    parameter.type = lower_type(&builder, parameter.use);
    parameter_add(&builder, parameter.name, parameter.type);
    PUSH(model->arena, closure.parameters, parameter);
  }
  closure.result = lower_into(&builder, lambda->operands.items[0], (Target){0});
  closure.capture_count = builder.captured.count;
  for (int i = 0; i < builder.captured.count; i++)
    PUSH(model->arena, *captures, (Value){builder.captured.items[i], &type_open});
  keep(&builder);
  return closure;
}

static Closure lower_closure(Builder *builder, const Expr *expr, Values *captures) {
  if (expr->kind == EXPR_LAMBDA)
    return lift_lambda(builder, expr, captures);
  if (expr->kind != EXPR_NAME) {
    REFUSE(builder->model, expr->at, "expected the name of a function, or an anonymous function");
    return (Closure){0};
  }
  int index = function_parameter(builder, expr->name.text);
  if (index >= 0) {
    pass_captures(builder, index, captures);
    return builder->instance->closures[index];
  }
  Decl *function = scope_require(builder->model, builder->module, SPACE_FUNCTION, expr->name);
  return (Closure){.id = function ? function->id : NULL, .named = function};
}

/* Lowers the body for these functions, and returns its type. */
static const Type *expand(Model *model, const Instance *instance, Bindings bindings,
                          const Builder *caller) {
  Decl *partial = instance->partial;
  Builder builder = builder_start(model, partial->module, "function", instance->id, partial->at);
  builder.pure = "a function";
  builder.generic = partial;
  builder.bindings = bindings;
  builder.delta = partial->delta;
  builder.instance = instance;
  builder.discarded = !caller || caller->discarded;
  builder.expansion_depth = caller ? caller->expansion_depth + 1 : 0;
  for (int i = 0; i < partial->parameters.count; i++) {
    const Variable *parameter = &partial->parameters.items[i];
    parameter_add(&builder, parameter->name,
                  bindings_apply(model, bindings, parameter->type, partial->at));
  }
  for (int i = 0; i < partial->function_parameters.count; i++)
    for (int k = 0; k < instance->closures[i].capture_count; k++)
      parameter_add(&builder, (Name){capture_name(model, instance, i, k), partial->at}, &type_open);
  const Type *type =
      lower_into(&builder, partial->body, (Target){NULL, caller ? NULL : partial->type});
  keep(&builder);
  return type;
}

void check_partial(Model *model, Decl *partial) {
  Closure *unknown = ARENA_NEW(model->arena, Closure, partial->function_parameters.count);
  expand(model, &(Instance){partial->id, partial, unknown, NULL}, (Bindings){0}, NULL);
}

static bool is_expanding(const Instance *instance, const char *id) {
  while (instance && !text_equal(instance->id, id))
    instance = instance->caller;
  return instance;
}

/* The functions settle type parameters that the arguments leave open, such as B in map. */
static const Type *result_of(Builder *builder, const Expr *call, const Instance *instance,
                             Bindings bindings) {
  Model *model = builder->model;
  const Type *declared = instance->partial->type;
  if (is_expanding(builder->instance, instance->id))
    return bindings_apply(model, bindings, declared, call->at);
  if (builder->expansion_depth >= MAX_EXPANSION_DEPTH || strlen(instance->id) > MAX_INSTANCE_ID) {
    REFUSE(model, call->name.at, "'%s' expands without end, or beyond the limit of %d levels",
           call->name.text, MAX_EXPANSION_DEPTH);
    diagnostics_check(&model->diagnostics);
  }
  Span blamed = model->diagnostics.blame;
  model->diagnostics.blame = call->at.source->library ? blamed : call->name.at;
  const Type *found = expand(model, instance, bindings, builder);
  model->diagnostics.blame = blamed;
  bindings_infer(model, bindings, declared, found);
  const Type *type = bindings_apply(model, bindings, declared, call->at);
  return check_fit(builder, call->at, found, type) ? type : &type_error;
}

/* Such as map(main/lambda). The code of a user's function may depend on its type arguments, as '+'
   does, so those count too. */
static const char *instance_id(Model *model, const Instance *instance, Bindings bindings) {
  const Decl *partial = instance->partial;
  Text id = {0};
  text_format(&id, "%s(", partial->id);
  for (int i = 0; i < partial->function_parameters.count && id.count <= MAX_INSTANCE_ID; i++)
    text_format(&id, "%s%s", i ? "," : "",
                instance->closures[i].id ? instance->closures[i].id : "_");
  text_add(&id, ")");
  for (int i = 0; !decl_is_library(partial) && i < partial->type_parameters.count &&
                  id.count <= MAX_INSTANCE_ID;
       i++)
    text_format(&id, ":%s", type_key(model, bindings.types[i]));
  return text_keep(model->arena, &id);
}

Value lower_partial(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  Decl *partial = scope_require(model, builder->module, SPACE_PARTIAL, expr->name);
  int count = expr->functions.count;
  if (partial && partial->function_parameters.count != count)
    REFUSE(model, expr->name.at, "'%s' takes %d function%s, not %d", expr->name.text,
           partial->function_parameters.count, partial->function_parameters.count == 1 ? "" : "s",
           count);
  if (!partial || partial->function_parameters.count != count)
    return value_error;
  Instance instance = {NULL, partial, ARENA_NEW(model->arena, Closure, count), builder->instance};
  Values captures = {0};
  for (int i = 0; i < count; i++)
    instance.closures[i] = lower_closure(builder, expr->functions.items[i], &captures);
  Arguments arguments = lower_arguments(builder, expr, 0);
  Bindings bindings = check_partial_arguments(builder, partial, arguments);
  instance.id = instance_id(model, &instance, bindings);
  const Type *type = result_of(builder, expr, &instance, bindings);
  for (int i = 0; i < captures.count; i++)
    PUSH(model->arena, arguments.values, captures.items[i]);
  return apply_code(builder, expr->name, instance.id, arguments.values, type);
}
