/* What makes objects, sends calls and waits. */
#include "common/options.h"
#include "filters/parse/declarations.h"
#include "filters/parse/lower.h"
#include "filters/parse/scope.h"

/* The word by which a site is known: the variable, field, function or method that it waits on. */
static const char *site_word(const Expr *expr) {
  bool named = expr->kind == EXPR_NAME || expr->kind == EXPR_FIELD || expr->kind == EXPR_APPLY ||
               expr->kind == EXPR_ASYNC;
  return named ? name_plain(expr->name.text) : "future";
}

static Instruction *emit_await(Builder *builder, Span at, const char *word) {
  if (builder->atomic)
    REFUSE(builder->model, at, "%s cannot release the cog", builder->atomic);
  return as_site(builder, emit(builder, at, "await", NULL), word);
}

static const Type *promised_type(Builder *builder, const Expr *expr, const Type *type) {
  Model *model = builder->model;
  const Type *promised = type_argument(type, model->types.future);
  if (!promised)
    REFUSE(model, expr->at, "expected a future, but this is %s", type_show(model, type));
  return promised ? promised : &type_error;
}

static Value emit_get(Builder *builder, Span at, Value future, const Type *type, const char *word) {
  Instruction *get = as_site(builder, emit(builder, at, "get", future.operand), word);
  return produce(builder, with(builder, get, "type", type_spell(builder->model, type)), "get",
                 type);
}

static Value lower_new(Builder *builder, const Expr *expr) {
  Model *model = builder->model;
  Decl *class = scope_require(model, builder->module, SPACE_CLASS, expr->name);
  Arguments arguments = lower_arguments(builder, expr, 0);
  if (!class)
    return value_error;
  declaration_members(model, class);
  check_arguments(builder, arguments, class->parameters.items, class->parameter_count, NULL);
  /* A deployment component answers while the cog of its creator waits for it. */
  bool local = !decl_is_library(class) &&
               (expr->kind == EXPR_NEW_LOCAL || (expr->kind == EXPR_NEW && model->new_is_local));
  const char *host = local ? NULL : lower_host(builder);
  const char *scheduler = local ? NULL : lower_scheduler(builder, class);
  Instruction *make =
      as_site(builder, emit_with(builder, expr->at, "new", arguments.values), class->name.text);
  with(builder, make, "class", model_reach(model, class));
  with(builder, make, "local", local ? "true" : NULL);
  with(builder, with(builder, make, "host", host), "scheduler", scheduler);
  return produce(builder, make, "new", class->type);
}

static void offer_methods(Suggestion *suggestion, const Decl *decl) {
  for (int i = 0; i < decl->methods.count; i++)
    suggestion_offer(suggestion, decl->methods.items[i]->name.text);
}

static void report_no_method(Builder *builder, const Expr *call, const Type *type, bool on_this) {
  Model *model = builder->model;
  if (type->kind == KIND_ERROR || diagnostics_full(&model->diagnostics))
    return;
  if (type->kind != KIND_OBJECT) {
    REFUSE(model, call->operands.items[0]->at, "expected an object, but this is %s",
           type_show(model, type));
    return;
  }
  Suggestion suggestion = {.wanted = call->name.text};
  if (on_this)
    offer_methods(&suggestion, builder->class);
  for (int i = 0; i < type->interfaces.count; i++)
    offer_methods(&suggestion, type->interfaces.items[i]);
  bool is_class = type->decl && (type->decl->kind == DECL_CLASS || type->decl->as_type);
  REFUSE(model, call->name.at, "%s %s has no method '%s'%s", is_class ? "class" : "interface",
         type_show(model, type), call->name.text, suggestion_text(model->arena, &suggestion));
}

static Instruction *emit_call(Builder *builder, Span at, const char *op, Value receiver,
                              Arguments arguments, const Method *method) {
  check_arguments(builder, arguments, method->parameters.items, method->parameters.count, NULL);
  Instruction *call = emit(builder, at, op, receiver.operand);
  for (int i = 0; i < arguments.values.count; i++)
    PUSH(builder->model->arena, call->args, arguments.values.items[i].operand);
  return as_site(builder, call, name_plain(arguments.callee.text));
}

static const Type *result_of(Model *model, const Expr *call, const Method *method) {
  if (call->at.source->library || !method->at.source->library ||
      options_word_index("incrementResources|decrementResources|transfer", method->name.text) < 0)
    return method->result;
  model->legacy_uses |= LEGACY_TRANSFER;
  if (!(model->legacy & LEGACY_TRANSFER))
    return method->result;
  model_assume(model, "the methods that move resources give Unit, as in early ABS");
  return model->types.unit;
}

Value lower_call(Builder *builder, const Expr *expr, bool wants_value) {
  Model *model = builder->model;
  const Expr *target = expr->operands.items[0];
  const char *name = expr->name.text;
  if (target->kind == EXPR_NAME && text_equal(target->name.text, "core") &&
      text_equal(name, "original") && !name_is_bound(builder, "core"))
    return lower_original(builder, expr, "core");
  Value receiver = lower_value(builder, target);
  Arguments arguments = lower_arguments(builder, expr, 1);
  bool on_this = text_equal(receiver.operand, "this");
  Decl *on = NULL;
  const Method *method = on_this ? names_find(&builder->class->methods_by_name, name)
                                 : declaration_method(model, receiver.type, name, &on);
  if (!method) {
    report_no_method(builder, expr, receiver.type, on_this);
    return value_error;
  }
  const char *deadline = lower_deadline(builder);
  const char *op = expr->kind == EXPR_CALL ? "call" : "async";
  Instruction *call = emit_call(builder, expr->at, op, receiver, arguments, method);
  with(builder, call, "on", on ? model_reach(model, on) : NULL);
  with(builder, with(builder, call, "method", name), "deadline", deadline);
  const Type *result = result_of(model, expr, method);
  if (expr->kind == EXPR_CALL)
    return produce(builder, call, name, result);
  Value future =
      produce(builder, call, name, type_of_data(model, model->types.future, &result, expr->at));
  if (expr->kind == EXPR_ASYNC)
    return future;
  with(builder, emit_await(builder, expr->at, name), "futures", future.operand);
  return wants_value ? emit_get(builder, expr->at, future, result, name) : future;
}

Value lower_original(Builder *builder, const Expr *expr, const char *version) {
  Model *model = builder->model;
  Arguments arguments = lower_arguments(builder, expr, expr->kind == EXPR_CALL);
  Method *method = builder->method ? builder->method->original : NULL;
  while (method && version &&
         !text_equal(method->delta ? method->delta->name.text : "core", version))
    method = method->original;
  if (!method) {
    REFUSE(model, expr->name.at, "there is no such earlier version of a method to call here");
    return value_error;
  }
  if (!method->alias)
    method->alias = model_unique(model, &builder->class->code_names,
                                 arena_format(model->arena, "%s~original", method->name.text));
  Instruction *call =
      emit_call(builder, expr->at, "call", (Value){"this", NULL}, arguments, method);
  return produce(builder, with(builder, call, "method", method->alias), "original", method->result);
}

Value lower_effect(Builder *builder, const Expr *expr) {
  bool is_new =
      expr->kind == EXPR_NEW || expr->kind == EXPR_NEW_LOCAL || expr->kind == EXPR_NEW_COG;
  if (builder->pure) {
    REFUSE(builder->model, expr->at, "%s cannot %s", builder->pure,
           is_new                   ? "make an object"
           : expr->kind == EXPR_GET ? "use 'get'"
                                    : "call a method");
    return value_error;
  }
  if (expr->kind != EXPR_GET)
    return is_new ? lower_new(builder, expr) : lower_call(builder, expr, true);
  const Expr *operand = expr->operands.items[0];
  Value future = lower_value(builder, operand);
  return emit_get(builder, expr->at, future, promised_type(builder, operand, future.type),
                  site_word(operand));
}

/* The guards of one await, by kind. */
typedef struct {
  const char *word;
  Strings futures;
  Strings fields;
  Exprs conditions;
  Value min, max;
} Guards;

static void add_claim(Builder *builder, Guards *guards, const Expr *future) {
  Arena *arena = builder->model->arena;
  const Variable *field = field_named(builder, future);
  Value value = field ? (Value){field->name.text, field->type} : lower_value(builder, future);
  promised_type(builder, future, value.type);
  if (field)
    PUSH(arena, guards->fields, value.operand);
  else
    PUSH(arena, guards->futures, value.operand);
  guards->word = guards->word ? guards->word : site_word(future);
}

static Values lower_bounds(Builder *builder, Exprs bounds) {
  Model *model = builder->model;
  Value *both = ARENA_NEW(model->arena, Value, 2);
  both[0] = lower_as(builder, bounds.items[0], model->types.rational);
  both[1] = bounds.count > 1 ? lower_as(builder, bounds.items[1], model->types.rational) : both[0];
  return (Values){both, 2};
}

static Value later_of(Builder *builder, Span at, Value earlier, Value next) {
  return earlier.operand ? apply_library(builder, at, "ABS.StdLib", "max", VALUES(earlier, next))
                         : next;
}

static void add_guard(Builder *builder, Guards *guards, const Expr *guard) {
  if (guard->kind == EXPR_CLAIM) {
    add_claim(builder, guards, guard->operands.items[0]);
  } else if (guard->kind == EXPR_DURATION) {
    Values bounds = lower_bounds(builder, guard->operands);
    guards->min = later_of(builder, guard->at, guards->min, bounds.items[0]);
    guards->max = later_of(builder, guard->at, guards->max, bounds.items[1]);
  } else {
    PUSH(builder->model->arena, guards->conditions, guard);
  }
}

/* The Boolean guards become one query, which takes the locals that they use. */
static Builder lower_query(Builder *outer, Exprs conditions) {
  Model *model = outer->model;
  const Expr *last = conditions.items[conditions.count - 1];
  Builder builder = builder_nest(outer, "query", "guard", conditions.items[0]->at);
  builder.pure = "a guard";
  Label *fails = label_new(&builder, "fails");
  for (int i = 0; i < conditions.count - 1; i++)
    lower_condition(&builder, conditions.items[i], fails);
  lower_into(&builder, last, (Target){NULL, model->types.boolean});
  label_place(&builder, fails);
  emit_exit(&builder, last->at, "return", "False");
  if (outer->class)
    PUSH(model->arena, outer->class->codes, builder.code);
  else if (!outer->discarded)
    PUSH(model->arena, model->lifted, builder.code);
  return builder;
}

void lower_await(Builder *builder, const Stmt *stmt) {
  Arena *arena = builder->model->arena;
  Guards guards = {0};
  for (int i = 0; i < stmt->operands.count; i++)
    add_guard(builder, &guards, stmt->operands.items[i]);
  Builder query = guards.conditions.count ? lower_query(builder, guards.conditions) : (Builder){0};
  const char *word = guards.word          ? guards.word
                     : query.code         ? "guard"
                     : guards.min.operand ? "duration"
                                          : "suspend";
  Instruction *await = emit_await(builder, stmt->at, word);
  with(builder, await, "futures", strings_join(arena, guards.futures));
  with(builder, await, "fields", strings_join(arena, guards.fields));
  with(builder, await, "condition", query.code ? query.code->id : NULL);
  with(builder, with(builder, await, "min", guards.min.operand), "max", guards.max.operand);
  await->args = query.captured;
}

void lower_delay(Builder *builder, const Stmt *stmt) {
  emit_with(builder, stmt->at, "delay", lower_bounds(builder, stmt->operands));
}
