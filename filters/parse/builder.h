/* Builds the instructions of one code. Names come from what they stand for, and count their repeats
   within the code, so that an edit of the source changes few lines of the document. What control
   cannot reach is left out. */
#ifndef PARSE_BUILDER_H
#define PARSE_BUILDER_H

#include "common/element.h"
#include "filters/parse/types.h"

typedef struct {
  const char *name;
  int uses;
} Label;

typedef struct {
  const char *op;
  Span at;
  const char *id;
  const char *to;
  LIST(Attribute) attributes;
  Strings args;
  const Label *label;   /* that it is, or goes to */
  const Label *handler; /* that catches what it throws */
} Instruction;

typedef struct {
  const char *name;
  const char *type; /* only in a method */
} Parameter;

struct Code {
  const char *element;
  const char *id;
  const char *result;
  const Module *module; /* of code outside a class */
  Span at;
  Span end;
  LIST(Parameter) parameters;
  LIST(Instruction *) instructions;
};

/* An operand and its type. */
typedef struct {
  const char *operand;
  const Type *type;
} Value;
typedef LIST(Value) Values;

typedef struct Local {
  Name name;
  Value value;
  bool final;
  struct Local *hidden; /* the one of the same name that it hides */
} Local;

typedef struct Builder {
  Model *model;
  Code *code;
  Module *module;
  Decl *class;
  Method *method;
  const Delta *delta;
  Decl *generic;           /* whose type parameters are in scope */
  Bindings bindings;       /* their values, in an instance of a partial function */
  const Type *result;      /* NULL where `return` may not stand */
  const char *pure;        /* what this code is, if it may have no effects */
  const char *atomic;      /* what this code is, if it may not release the cog */
  int ready_fields;        /* those that have been given their values */
  Annotations annotations; /* of the statement at hand */
  bool discarded;          /* it is built for its errors alone */

  /* A query or an anonymous function takes what it uses of the `outer` code as parameters. */
  struct Builder *outer;
  bool is_lambda;
  Strings captured; /* the operands for those parameters */
  const struct Instance *instance;
  int expansion_depth;

  bool unreachable;
  Label *handler;
  int finally_depth;
  Names variable_names, label_names, site_names;
  int variable_count;
  const char *last_temporary; /* the base of its name */
  Names locals;
  LIST(Local *) scope;
} Builder;

Builder builder_start(Model *model, Module *module, const char *element, const char *id, Span at);

/* Starts a code that sees the names of `outer`; its id is that of `outer` and `/kind`. */
Builder builder_nest(Builder *outer, const char *element, const char *kind, Span at);

/* Adds an instruction with at most one operand, or with many. */
Instruction *emit(Builder *builder, Span at, const char *op, const char *operand);
Instruction *emit_with(Builder *builder, Span at, const char *op, Values operands);

/* These give details to an instruction, and return it. A NULL value is left out. */
Instruction *with(Builder *builder, Instruction *instruction, const char *name, const char *value);
Instruction *may_throw(Builder *builder, Instruction *instruction);
Instruction *as_site(Builder *builder, Instruction *instruction, const char *name);

/* Gives the last instruction a temporary for its result. */
Value produce(Builder *builder, Instruction *instruction, const char *hint, const Type *type);

Value emit_primitive(Builder *builder, Span at, const char *op, Values operands, const Type *type);

/* These use a value up: its temporary may be gone afterwards. */
void emit_assign(Builder *builder, Span at, const char *variable, Value value);
void discard(Builder *builder, Value value);

/* `op` is return, throw or die. */
void emit_exit(Builder *builder, Span at, const char *op, const char *operand);
void emit_throw_standard(Builder *builder, Span at, const char *exception);

Label *label_new(Builder *builder, const char *name);
void label_place(Builder *builder, Label *label);
void emit_jump(Builder *builder, Span at, Label *target);
void emit_branch(Builder *builder, Span at, Value condition, Label *otherwise);

const char *variable_new(Builder *builder, const char *name, Span at);

/* Brings a name into scope, until scope_leave is given an earlier builder->scope.count. */
Local *local_bind(Builder *builder, Name name, Value value);
void scope_leave(Builder *builder, int mark);
Local *parameter_add(Builder *builder, Name name, const Type *type);

/* The local of that name, taken over from the outer code if need be; or NULL. */
const Local *local_find(Builder *builder, const char *name);

/* Takes over a value of the outer code under a name that lasts to the end of this one. */
const Local *local_capture(Builder *builder, Name name, Value outer);

#define VALUES(...)                                                                                \
  ((Values){(Value[]){__VA_ARGS__}, sizeof((Value[]){__VA_ARGS__}) / sizeof(Value)})

#endif
