/* Declarations with code: functions, classes and main. */
#include "filters/parse/lower.h"

#include "filters/parse/declarations.h"
#include "filters/parse/scope.h"

static void lower_function(Model *model, Decl *function) {
  Builder builder = builder_start(model, function->module, "function", function->id, function->at);
  builder.pure = "a function";
  builder.generic = function;
  builder.delta = function->delta;
  const Type *result = declaration_type(model, function);
  for (int i = 0; i < function->parameters.count; i++)
    parameter_add(&builder, function->parameters.items[i].name, function->parameters.items[i].type);
  lower_into(&builder, function->body, (Target){NULL, result});
  PUSH(model->arena, function->codes, builder.code);
}

static void lower_accessor(Model *model, Decl *accessor) {
  Span at = accessor->at;
  Builder builder = builder_start(model, accessor->module, "function", accessor->id, at);
  Value whole = parameter_add(&builder, (Name){"whole", at}, &type_open)->value;
  for (int i = 0; i < accessor->constructors.count; i++) {
    Decl *constructor = accessor->constructors.items[i];
    const Variable *part = names_find(&constructor->fields_by_name, accessor->name.text);
    if (!part)
      continue;
    Label *next = label_new(&builder, "case");
    test_constructor(&builder, at, constructor, whole, next);
    int index = (int)(part - constructor->parameters.items);
    emit_exit(&builder, at, "return",
              take_part(&builder, at, constructor, index, whole, &type_open).operand);
    label_place(&builder, next);
  }
  emit_throw_standard(&builder, at, "PatternMatchFailException");
  PUSH(model->arena, accessor->codes, builder.code);
}

static Builder start_member(Model *model, Decl *class, const char *element, const char *name,
                            Span at) {
  const char *id = arena_format(model->arena, "%s.%s", class->id, name);
  Builder builder = builder_start(model, class->module, element, id, at);
  builder.class = class;
  builder.delta = class->delta;
  builder.ready_fields = class->parameters.count;
  PUSH(model->arena, class->codes, builder.code);
  return builder;
}

static void lower_method(Model *model, Decl *class, Method *method, const char *name) {
  Builder builder = start_member(model, class, "method", name, method->at);
  builder.method = method;
  builder.delta = method->delta;
  builder.result = method->result;
  builder.code->result = type_spell(model, method->result);
  for (int i = 0; i < method->parameters.count; i++) {
    const Variable *parameter = &method->parameters.items[i];
    parameter_add(&builder, parameter->name, parameter->type)->final = parameter->final;
  }
  lower_statement(&builder, method->body);
  if (!builder.unreachable && !type_fits(model, model->types.unit, method->result))
    REFUSE(model, method->body->end, "the method '%s' can end without returning %s",
           method->name.text, type_show(model, method->result));
  emit_exit(&builder, method->body->end, "return", "Unit");
}

static void lower_fields(Builder *builder, const Decl *class) {
  for (int i = class->parameter_count; i < class->parameters.count; i++) {
    const Variable *field = &class->parameters.items[i];
    builder->ready_fields = i;
    builder->delta = field->delta;
    Value value = field->value ? lower_as(builder, field->value, field->type)
                               : lower_default(builder, field->name, field->type);
    if (!text_equal(value.operand, "null"))
      with(builder, emit(builder, field->name.at, "store", value.operand), "field",
           field->name.text);
  }
  builder->ready_fields = class->parameters.count;
  builder->delta = class->delta;
}

static void lower_init(Model *model, Decl *class) {
  Span at = class->init ? class->init->at : class->at;
  Builder builder = start_member(model, class, "init", "init-block", at);
  builder.atomic = "an init block";
  lower_fields(&builder, class);
  if (class->init)
    lower_statement(&builder, class->init);
  const Method *run = names_find(&class->methods_by_name, "run");
  if (run && !run->parameters.count)
    with(&builder, as_site(&builder, emit(&builder, run->at, "async", "this"), "run"), "method",
         "run");
  if (builder.code->instructions.count)
    emit_exit(&builder, class->init ? class->init->end : at, "return", "Unit");
}

static void lower_recover(Model *model, Decl *class) {
  const Stmt *handlers = class->recover ? class->recover : &(Stmt){.at = class->at};
  Builder builder = start_member(model, class, "recover", "recover-block", handlers->at);
  builder.atomic = "a recovery block";
  Name name = {"%exception", handlers->at};
  lower_handlers(&builder, handlers, parameter_add(&builder, name, model->types.exception)->value);
  emit_exit(&builder, handlers->at, "return", "Unit");
}

static void reach_interfaces(Model *model, const Decl *decl) {
  for (int i = 0; i < decl->type->interfaces.count; i++)
    if (decl->type->interfaces.items[i] != model->types.object->decl)
      model_reach(model, decl->type->interfaces.items[i]);
}

static void reach_types(Model *model, Variables variables) {
  for (int i = 0; i < variables.count; i++)
    type_spell(model, variables.items[i].type);
}

static void lower_class(Model *model, Decl *class) {
  declaration_members(model, class);
  reach_interfaces(model, class);
  reach_types(model, class->parameters);
  if (declaration_is_foreign(class))
    return;
  lower_class_scheduler(model, class);
  lower_init(model, class);
  if (class->recover || (model->options->uncaught == UNCAUGHT_KILL && !decl_is_library(class)))
    lower_recover(model, class);
  for (int i = 0; i < class->methods.count; i++) {
    Method *method = class->methods.items[i];
    lower_method(model, class, method, method->name.text);
    for (method = method->original; method; method = method->original)
      if (method->alias)
        lower_method(model, class, method, method->alias);
  }
}

static void lower_interface(Model *model, Decl *interface) {
  declaration_members(model, interface);
  reach_interfaces(model, interface);
  for (int i = 0; i < interface->methods.count; i++)
    type_spell(model, interface->methods.items[i]->result);
}

Decl *lower_invariant(Model *model, const Decl *data) {
  bool is_set = data->module == model->standard && text_equal(data->name.text, "Set");
  return is_set ? scope_library(model, "ABS.StdLib", SPACE_FUNCTION, "isOrdered") : NULL;
}

static void lower_data(Model *model, Decl *data) {
  for (int i = 0; i < data->constructors.count; i++)
    model_reach(model, data->constructors.items[i]);
  if (lower_invariant(model, data))
    model_reach(model, lower_invariant(model, data));
}

static void lower_declaration(Model *model, Decl *decl) {
  if (decl->kind == DECL_CONSTRUCTOR) {
    type_spell(model, declaration_type(model, decl));
    reach_types(model, decl->parameters);
  } else if (decl->kind == DECL_FUNCTION && decl->body) {
    lower_function(model, decl);
  } else if (decl->kind == DECL_ACCESSOR) {
    lower_accessor(model, decl);
  } else if (decl->kind == DECL_PARTIAL) {
    check_partial(model, decl);
  } else if (decl->kind == DECL_CLASS) {
    lower_class(model, decl);
  } else if (decl->kind == DECL_INTERFACE) {
    lower_interface(model, decl);
  } else if (decl->kind == DECL_DATA) {
    lower_data(model, decl);
  }
}

/* Lowering a declaration may reach more of them. */
static int lower_reached(Model *model, int done) {
  for (; done < model->reached.count; done++)
    lower_declaration(model, model->reached.items[done]);
  return done;
}

/* Of several main blocks the last one runs. The others are only checked. */
static Builder lower_mains(Model *model) {
  Builder chosen = {0};
  for (int i = model->user_module_count; i-- > 0;) {
    Module *module = model->syntax.modules.items[i];
    if (!module->main)
      continue;
    Builder builder = builder_start(model, module, "main", "main", module->main->at);
    builder.result = &type_open;
    builder.discarded = chosen.code != NULL;
    builder.code->id = chosen.code ? arena_format(model->arena, "main~%d", i) : "main";
    builder.code->end = module->main->end;
    lower_statement(&builder, module->main);
    emit_exit(&builder, module->main->end, "return", "Unit");
    if (chosen.code)
      model_assume(model, arena_format(model->arena, "of several main blocks, that of %s runs",
                                       chosen.module->name.text));
    else
      chosen = builder;
  }
  return chosen;
}

void lower_model(Model *model) {
  static const char *const built_by_machine[] = {"NullPointerException", "DivisionByZeroException",
                                                 "ObjectDeadException"};
  for (size_t i = 0; i < COUNT_OF(built_by_machine); i++)
    model_reach(model, scope_library(model, "ABS.StdLib.Exceptions", SPACE_CONSTRUCTOR,
                                     built_by_machine[i]));
  for (int i = 0; i < model->user_module_count; i++) {
    const Module *module = model->syntax.modules.items[i];
    for (int k = 0; k < module->members.count; k++)
      if (module->members.items[k]->kind != DECL_ACCESSOR)
        model_reach(model, module->members.items[k]);
  }
  Builder main = lower_mains(model);
  int done = lower_reached(model, 0);
  if (main.code && model->asks_for_host)
    lower_initial_host(&main);
  lower_reached(model, done);
  model->main = main.code;
}
