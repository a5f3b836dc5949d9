/* Applications of functions and constructors. */
#include "common/options.h"
#include "filters/parse/declarations.h"
#include "filters/parse/lower.h"
#include "filters/parse/scope.h"

Arguments lower_arguments(Builder *builder, const Expr *call, int first) {
  const Expr *const *exprs = call->operands.count ? call->operands.items + first : NULL;
  return (Arguments){lower_values(builder, call->operands, first), exprs, call->name};
}

Bindings check_arguments(Builder *builder, Arguments arguments, const Variable *parameters,
                         int count, const Decl *generic) {
  Model *model = builder->model;
  Name callee = arguments.callee;
  Bindings bindings = generic ? bindings_new(model, generic) : (Bindings){0};
  if (arguments.values.count != count) {
    REFUSE(model, callee.at, "'%s' takes %d argument%s, not %d", callee.text, count,
           count == 1 ? "" : "s", arguments.values.count);
    return bindings;
  }
  for (int i = 0; generic && i < count; i++)
    bindings_infer(model, bindings, parameters[i].type, arguments.values.items[i].type);
  for (int i = 0; i < count; i++)
    arguments.values.items[i] = coerce(
        builder, arguments.exprs ? arguments.exprs[i]->at : callee.at, arguments.values.items[i],
        bindings_apply(model, bindings, parameters[i].type, callee.at));
  return bindings;
}

/* The library gives a builtin function its meaning by its name. Any other is the environment's. */
static Value apply_builtin(Builder *builder, const Decl *function, Arguments arguments,
                           const Type *type) {
  static const struct {
    const char *function;
    const char *primitive;
  } renamed[] = {{"toString", "show"},
                 {"currentms", "now"},
                 {"lowlevelDeadline", "deadline"},
                 {"thisDC", "host"}};
  Model *model = builder->model;
  Span at = arguments.callee.at;
  const char *name = function->name.text;
  const char *ours = decl_is_library(function) ? name : "";
  if (options_word_index("truncate|numerator|denominator|float|rat|floor|ceil|sqrt|log|exp|"
                         "strlen|substr|random",
                         ours) >= 0)
    return emit_primitive(builder, at, name, arguments.values, type);
  model->asks_for_host |= text_equal(ours, "thisDC");
  for (size_t i = 0; i < COUNT_OF(renamed); i++)
    if (text_equal(renamed[i].function, ours))
      return emit_primitive(builder, at, renamed[i].primitive, arguments.values, type);
  if (options_word_index("print|println", ours) >= 0)
    return (Value){"Unit", type};
  if (options_word_index("reflect|getProductLine", ours) >= 0) {
    const char *what = arena_format(model->arena, "reflection by '%s'", name);
    return produce(builder, with(builder, emit(builder, at, "unsupported", NULL), "what", what),
                   name, type);
  }
  return lower_unknown(builder, at, type,
                       arena_format(model->arena, "the result of the %s function '%s'",
                                    function->body ? "foreign" : "builtin", name));
}

/* A model may declare a builtin function of the library again. */
static Decl *library_twin(Model *model, Decl *function) {
  if (decl_is_library(function))
    return function;
  Decl *twin = text_equal(function->name.text, "thisDC")
                   ? scope_library(model, "ABS.DC", SPACE_FUNCTION, "thisDC")
                   : names_find(&model->standard->own[SPACE_FUNCTION], function->name.text);
  if (!twin || twin->kind != DECL_FUNCTION || twin->parameters.count != function->parameters.count)
    return function;
  const Type *result = declaration_type(model, twin);
  bool same_result =
      twin->type_parameters.count || type_fits(model, result, declaration_type(model, function));
  return same_result ? twin : function;
}

Value take_part(Builder *builder, Span at, Decl *constructor, int index, Value whole,
                const Type *type) {
  Model *model = builder->model;
  Instruction *part = with(builder, emit(builder, at, "part", whole.operand), "constructor",
                           model_reach(model, constructor));
  with(builder, part, "index", arena_format(model->arena, "%d", index));
  const char *name = constructor->parameters.items[index].name.text;
  return produce(builder, part, name ? name : "part", type);
}

void test_constructor(Builder *builder, Span at, Decl *constructor, Value value, Label *otherwise) {
  Model *model = builder->model;
  if (constructor->data && constructor->data->constructors.count == 1)
    return;
  Instruction *test = with(builder, emit(builder, at, "is", value.operand), "constructor",
                           model_reach(model, constructor));
  emit_branch(builder, at, produce(builder, test, "is", model->types.boolean), otherwise);
}

Value apply_function(Builder *builder, Decl *function, Arguments arguments) {
  Model *model = builder->model;
  Span at = arguments.callee.at;
  if (function->kind == DECL_FUNCTION && !function->body)
    function = library_twin(model, function);
  const Type *type = declaration_type(model, function);
  bool is_accessor = function->kind == DECL_ACCESSOR;
  Bindings bindings =
      check_arguments(builder, arguments, function->parameters.items, function->parameters.count,
                      is_accessor ? function->data : function);
  if (arguments.values.count != function->parameters.count)
    return value_error;
  type = bindings_apply(model, bindings, type, at);
  if (is_accessor && function->data && function->constructors.count == 1) {
    Decl *only = function->constructors.items[0];
    const Variable *part = names_find(&only->fields_by_name, function->name.text);
    return take_part(builder, at, only, (int)(part - only->parameters.items),
                     arguments.values.items[0], type);
  }
  if (!is_accessor && (!function->body || declaration_is_foreign(function)))
    return apply_builtin(builder, function, arguments, type);
  Instruction *apply = with(builder, emit_with(builder, at, "apply", arguments.values), "function",
                            model_reach(model, function));
  return produce(builder, may_throw(builder, apply), function->name.text, type);
}

Value apply_library(Builder *builder, Span at, const char *module, const char *name,
                    Values values) {
  return apply_function(builder, scope_library(builder->model, module, SPACE_FUNCTION, name),
                        (Arguments){values, NULL, {name, at}});
}

static bool is_standard(const Model *model, const Decl *decl, const char *name) {
  return decl->module == model->standard && text_equal(decl->name.text, name);
}

static Decl *find_function(Builder *builder, Name name) {
  Model *model = builder->model;
  if (builder->class && names_find(&builder->class->methods_by_name, name.text) &&
      !scope_find(model, builder->module, SPACE_FUNCTION, name)) {
    REFUSE(model, name.at, "'%s' is a method: call it as this.%s(...)", name.text, name.text);
    return NULL;
  }
  Decl *function = scope_require(model, builder->module, SPACE_FUNCTION, name);
  if (!function || name.at.source->library || !is_standard(model, function, "lookup"))
    return function;
  model->legacy_uses |= model->syntax.has_late_syntax ? 0 : LEGACY_LOOKUP;
  if (!(model->legacy & LEGACY_LOOKUP))
    return function;
  model_assume(model, "'lookup' gives the value itself and not a Maybe, as in early ABS");
  return scope_library(model, "ABS.StdLib", SPACE_FUNCTION, "lookupUnsafe");
}

static bool are_lists(const Model *model, Values values) {
  for (int i = 0; i < values.count; i++)
    if (values.items[i].type->decl != model->types.list)
      return false;
  return true;
}

Value lower_apply(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  Value result = value_error;
  if (builder->instance && apply_in_instance(builder, expr, &result))
    return result;
  if (text_equal(name_plain(expr->name.text), "original") &&
      ((builder->method && builder->method->original) ||
       !scope_find(model, builder->module, SPACE_FUNCTION, expr->name)))
    return lower_original(builder, expr, name_qualifier(model->arena, expr->name.text));
  Decl *function = find_function(builder, expr->name);
  Arguments arguments = lower_arguments(builder, expr, 0);
  if (!function)
    return value_error;
  bool is_literal = expr->operands.count == 1 && expr->operands.items[0]->kind == EXPR_LIST;
  if (is_literal && is_standard(model, function, "list"))
    return arguments.values.items[0];
  if (is_standard(model, function, "difference") && are_lists(model, arguments.values)) {
    model_assume(model, "'difference' of two lists keeps the items of the first that the second "
                        "lacks; ABS defines it only for sets");
    function = scope_library(model, "ABS.StdLib", SPACE_FUNCTION, "withoutAll");
  }
  return apply_function(builder, function, arguments);
}

static Value make(Builder *builder, Span at, Decl *constructor, Values parts, const Type *type) {
  Instruction *instruction = with(builder, emit_with(builder, at, "make", parts), "constructor",
                                  model_reach(builder->model, constructor));
  return produce(builder, instruction, constructor->name.text, type);
}

Value lower_constructor(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  Decl *constructor = scope_require(model, builder->module, SPACE_CONSTRUCTOR, expr->name);
  Arguments arguments = lower_arguments(builder, expr, 0);
  if (!constructor)
    return value_error;
  const Type *type = declaration_type(model, constructor);
  Bindings bindings = check_arguments(builder, arguments, constructor->parameters.items,
                                      constructor->parameters.count, constructor->data);
  if (type == model->types.boolean || type == model->types.unit)
    return (Value){constructor->name.text, type};
  Values parts = arguments.values;
  /* Old models build sets by hand, and every set must stay ordered. */
  if (is_standard(model, constructor, "Insert") && !expr->at.source->library && parts.count == 2)
    return apply_library(builder, expr->at, "ABS.StdLib", "insertElement",
                         VALUES(parts.items[1], parts.items[0]));
  return make(builder, expr->at, constructor, parts,
              bindings_apply(model, bindings, type, expr->at));
}

Value lower_list(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  Values items = lower_values(builder, expr->operands, 0);
  const Type *element = &type_open;
  for (int i = 0; i < items.count; i++) {
    const Type *wider = type_join(model, element, items.items[i].type);
    if (!wider)
      check_fit(builder, expr->operands.items[i]->at, items.items[i].type, element);
    element = wider ? wider : &type_error;
  }
  const Type *type = type_of_data(model, model->types.list, &element, expr->at);
  Decl *nil = scope_library(model, "ABS.StdLib", SPACE_CONSTRUCTOR, "Nil");
  Decl *cons = scope_library(model, "ABS.StdLib", SPACE_CONSTRUCTOR, "Cons");
  Value list = make(builder, expr->at, nil, (Values){0}, type);
  /* One temporary holds the growing list, so that a long literal stays within the limit. */
  for (int i = items.count - 1; i >= 0; i--) {
    Value longer = make(builder, expr->at, cons, VALUES(items.items[i], list), type);
    if (i)
      emit_assign(builder, expr->at, list.operand, longer);
    else
      list = longer;
  }
  return list;
}
