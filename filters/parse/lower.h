/* Checks the types of code and lowers it to the core, in one walk. The walk is repeated for each
   use of a trait or a partial function, whose meaning depends on that use. */
#ifndef PARSE_LOWER_H
#define PARSE_LOWER_H

#include "filters/parse/builder.h"

/* Lowers the user's modules, and what they reach of the library. */
void lower_model(Model *model);

/* The function that holds of every value of a data type, or NULL. */
Decl *lower_invariant(Model *model, const Decl *data);

/* The rest is for the lowering's own files. */

extern const Value value_error;

/* Where the value of an expression goes. */
typedef struct {
  const char *variable; /* NULL to return it */
  const Type *type;     /* that it must fit; NULL for any */
} Target;

/* lower_expression.c */
Value lower_value(Builder *builder, const Expr *expr);
Value lower_as(Builder *builder, const Expr *expr, const Type *wanted);
Values lower_values(Builder *builder, Exprs exprs, int first);
const Type *lower_into(Builder *builder, const Expr *expr, Target target);
void lower_condition(Builder *builder, const Expr *expr, Label *otherwise);
bool check_fit(Builder *builder, Span at, const Type *actual, const Type *wanted);
Value coerce(Builder *builder, Span at, Value value, const Type *wanted);
const Type *lower_type(Builder *builder, const TypeUse *use);
Value lower_constant(Builder *builder, Span at, const char *text, const Type *type);
Value lower_unknown(Builder *builder, Span at, const Type *type, const char *what);

/* lower_name.c */
Value lower_name(Builder *builder, const Expr *expr);
Value lower_this(Builder *builder, Span at);
bool name_is_bound(Builder *builder, const char *name);

/* The field that a name or this.name means, or NULL. */
const Variable *field_named(Builder *builder, const Expr *expr);
void report_unknown_name(Builder *builder, const Expr *expr);

/* lower_operator.c */
Value lower_unary(Builder *builder, const Expr *expr);
Value lower_binary(Builder *builder, const Expr *expr);
Value lower_template(Builder *builder, const Expr *expr);
Value lower_cast(Builder *builder, const Expr *expr);

/* lower_function.c. Arguments are values, with the expressions that they came from. */
typedef struct {
  Values values;
  const Expr *const *exprs; /* may be NULL */
  Name callee;
} Arguments;

Arguments lower_arguments(Builder *builder, const Expr *call, int first);

/* Checks the arguments against the first `count` parameters; infers the type arguments of
   `generic`, which may be NULL. */
Bindings check_arguments(Builder *builder, Arguments arguments, const Variable *parameters,
                         int count, const Decl *generic);
Value lower_apply(Builder *builder, const Expr *expr);
Value lower_constructor(Builder *builder, const Expr *expr);
Value lower_list(Builder *builder, const Expr *expr);
Value apply_function(Builder *builder, Decl *function, Arguments arguments);
Value apply_library(Builder *builder, Span at, const char *module, const char *name, Values values);
Value take_part(Builder *builder, Span at, Decl *constructor, int index, Value whole,
                const Type *type);
void test_constructor(Builder *builder, Span at, Decl *constructor, Value value, Label *otherwise);

/* lower_partial.c */
Value lower_partial(Builder *builder, const Expr *expr);
void check_partial(Model *model, Decl *partial);

/* Within a partial function: applies a function parameter, or the partial function itself. */
bool apply_in_instance(Builder *builder, const Expr *expr, Value *result);

/* lower_pattern.c. `body` lowers the branch that matched. If none does, `subject` is thrown again
   when `rethrow` is set, and else PatternMatchFailException. */
typedef struct {
  Span at;
  Value subject;
  Branches branches;
  bool rethrow;
  void (*body)(Builder *, const Branch *, void *context);
  void *context;
} Match;

void lower_match(Builder *builder, const Match *match);

/* lower_effect.c */
Value lower_effect(Builder *builder, const Expr *expr);

/* `await o!m();` as a statement does not read the future, and so does not throw what m threw. */
Value lower_call(Builder *builder, const Expr *expr, bool wants_value);

/* `version` names the delta whose method is meant, or "core"; NULL is the one before. */
Value lower_original(Builder *builder, const Expr *expr, const char *version);
void lower_await(Builder *builder, const Stmt *stmt);
void lower_delay(Builder *builder, const Stmt *stmt);

/* lower_resource.c: what annotations add to a statement, a `new` or a call */
void lower_costs(Builder *builder, const Stmt *stmt);
const char *lower_deadline(Builder *builder);
const char *lower_host(Builder *builder);
const char *lower_scheduler(Builder *builder, Decl *class);
const char *lower_class_scheduler(Model *model, Decl *class);
void lower_initial_host(Builder *main);

/* lower_statement.c */
void lower_statement(Builder *builder, const Stmt *stmt);
void lower_handlers(Builder *builder, const Stmt *stmt, Value exception);

/* The value of a variable or a field that is declared without one. */
Value lower_default(Builder *builder, Name name, const Type *type);

#endif
