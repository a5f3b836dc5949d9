/* The annotations that bear on behaviour: deadlines, schedulers, hosts and costs. Their meaning is
   written in ABS, in stdlib/. */
#include "filters/parse/declarations.h"
#include "filters/parse/grammar.h"
#include "filters/parse/lower.h"
#include "filters/parse/scope.h"

static const Expr *value_of(Annotations annotations, const char *name) {
  const Annotation *annotation = annotation_find(annotations, name);
  return annotation ? annotation->value : NULL;
}

static const Type *library_type(Model *model, const char *module, const char *name) {
  return declaration_type(model, scope_library(model, module, SPACE_TYPE, name));
}

/* An annotation is pure, and is not subject to the annotations beside it. */
static Value lower_annotation(Builder *builder, const Expr *expr, const Type *type) {
  const char *pure = builder->pure;
  builder->pure = "an annotation";
  Value value = lower_as(builder, expr, type);
  builder->pure = pure;
  return value;
}

const char *lower_deadline(Builder *builder) {
  const Expr *expr = value_of(builder->annotations, "Deadline");
  if (!expr)
    return NULL;
  Value value =
      lower_annotation(builder, expr, library_type(builder->model, "ABS.StdLib", "Duration"));
  return apply_library(builder, expr->at, "ABS.StdLib", "deadlineValue", VALUES(value)).operand;
}

const char *lower_host(Builder *builder) {
  const Expr *expr = value_of(builder->annotations, "DC");
  const Type *type = expr ? library_type(builder->model, "ABS.DC", "DeploymentComponent") : NULL;
  return expr ? lower_annotation(builder, expr, type).operand : NULL;
}

/* The query sees `queue` and the fields of the new object, but nothing of its creator. */
static void scheduler_query(Model *model, Decl *class, Module *module, const Expr *expr,
                            const char *id) {
  const Type *process = library_type(model, "ABS.Scheduler", "Process");
  const Type *queue = type_of_data(model, model->types.list, &process, expr->at);
  type_spell(model, queue);
  Builder builder = builder_start(model, module, "query", id, expr->at);
  builder.class = class;
  builder.ready_fields = class->parameters.count;
  builder.pure = "a scheduler";
  parameter_add(&builder, (Name){"queue", expr->at}, queue);
  lower_into(&builder, expr, (Target){NULL, process});
  PUSH(model->arena, class->codes, builder.code);
}

const char *lower_class_scheduler(Model *model, Decl *class) {
  const Expr *expr = value_of(class->annotations, "Scheduler");
  char *id = expr ? arena_format(model->arena, "%s/scheduler", class->id) : NULL;
  if (id && names_add(&class->code_names, model->arena, id, id))
    scheduler_query(model, class, class->module, expr, id);
  return id;
}

const char *lower_scheduler(Builder *builder, Decl *class) {
  Model *model = builder->model;
  const Expr *expr = value_of(builder->annotations, "Scheduler");
  if (!expr)
    return lower_class_scheduler(model, class);
  const char *base = arena_format(model->arena, "%s/scheduler", builder->code->id);
  const char *id = model_unique(model, &builder->site_names, base);
  scheduler_query(model, class, builder->module, expr, id);
  return id;
}

/* The cog waits in a call to its host, which answers when it has given the amount. */
static void consume_resource(Builder *builder, const Expr *expr, const char *method) {
  Model *model = builder->model;
  Span at = expr->at;
  const char *interface = model_reach(model, library_type(model, "ABS.DC", "Host")->decl);
  Value amount = lower_annotation(builder, expr, model->types.rational);
  Value host = emit_primitive(builder, at, "host", (Values){0}, &type_open);
  Label *unlimited = label_new(builder, "no-host");
  Instruction *test =
      with(builder, emit(builder, at, "implements", host.operand), "interface", interface);
  emit_branch(builder, at, produce(builder, test, "hosted", model->types.boolean), unlimited);
  Instruction *call =
      as_site(builder, emit_with(builder, at, "call", VALUES(host, amount)), method);
  with(builder, with(builder, call, "on", interface), "method", method);
  label_place(builder, unlimited);
}

static bool calls_this(const Stmt *stmt) {
  const Expr *expr = stmt->kind == STMT_DECLARE ? stmt->variables.items[0].value
                     : stmt->operands.count     ? stmt->operands.items[stmt->operands.count - 1]
                                                : NULL;
  return expr &&
         (expr->kind == EXPR_CALL || expr->kind == EXPR_ASYNC || expr->kind == EXPR_AWAIT_CALL) &&
         expr->operands.items[0]->kind == EXPR_THIS;
}

void lower_costs(Builder *builder, const Stmt *stmt) {
  /* With no [DC: ...] every cog has the initial host, whose resources have no limit. */
  if (!builder->model->syntax.has_hosts)
    return;
  const Expr *cost = value_of(stmt->annotations, "Cost");
  const Expr *size = value_of(stmt->annotations, "DataSize");
  if (cost)
    consume_resource(builder, cost, "compute");
  if (size && !calls_this(stmt)) {
    model_assume(builder->model,
                 "a DataSize takes bandwidth even if the receiver has the same host");
    consume_resource(builder, size, "transmit");
  }
}

void lower_initial_host(Builder *main) {
  Model *model = main->model;
  Span at = main->code->at;
  __typeof__(main->code->instructions) body = main->code->instructions;
  main->code->instructions = (__typeof__(body)){0};
  main->unreachable = false;
  Value name = lower_constant(main, at, "Initial DC", model->types.string);
  Value resources = apply_library(main, at, "ABS.DC", "unlimited", (Values){0});
  Decl *class = scope_library(model, "ABS.DC", SPACE_CLASS, "DeploymentComponent");
  Instruction *make =
      as_site(main, emit_with(main, at, "new", VALUES(name, resources)), "initial-host");
  Value host =
      produce(main, with(main, make, "class", model_reach(model, class)), "host", &type_open);
  discard(main, emit_primitive(main, at, "place", VALUES(host), &type_open));
  for (int i = 0; i < body.count; i++)
    PUSH(model->arena, main->code->instructions, body.items[i]);
}
