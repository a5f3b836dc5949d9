/* The syntax tree. Expressions and statements never change once read, since a trait or a partial
   function is lowered once for each use. Declarations also hold what later passes learn of them. */
#ifndef PARSE_SYNTAX_H
#define PARSE_SYNTAX_H

#include "common/names.h"
#include "filters/parse/source.h"

typedef struct Code Code;
typedef struct Decl Decl;
typedef struct Delta Delta;
typedef struct Expr Expr;
typedef struct Method Method;
typedef struct Module Module;
typedef struct Stmt Stmt;
typedef struct Type Type;

typedef LIST(Decl *) Decls;
typedef LIST(const Expr *) Exprs;
typedef LIST(const Stmt *) Stmts;
typedef LIST(Method *) Methods;

/* Its text may be qualified, as in "Bank.Account". */
typedef struct {
  const char *text;
  Span at;
} Name;
typedef LIST(Name) NameList;

/* [Name] or [Name: value]. Only a value that bears on behaviour is kept. */
typedef struct {
  Name name;
  const Expr *value;
} Annotation;
typedef LIST(Annotation) Annotations;

typedef struct TypeUse {
  Name name;
  LIST(const struct TypeUse *) arguments;
} TypeUse;

/* A parameter, a field, a local variable, or a part of a constructor, whose name may be absent. */
typedef struct {
  Name name;
  const TypeUse *use;
  const Expr *value;
  bool final;
  const Delta *delta; /* that added the field */
  const Type *type;   /* once resolved; not for local variables */
} Variable;
typedef LIST(Variable) Variables;

/* A pattern is an expression of the kinds WILDCARD, INTEGER, FLOAT, STRING, NAME or CONSTRUCTOR. */
typedef struct {
  const Expr *pattern;
  const Expr *value; /* of a case expression */
  const Stmt *body;  /* of a statement */
} Branch;
typedef LIST(Branch) Branches;

typedef enum {
  EXPR_INTEGER, /* the name of a literal is its value */
  EXPR_FLOAT,
  EXPR_STRING,
  EXPR_TEMPLATE,
  EXPR_NULL,
  EXPR_THIS,
  EXPR_ELLIPSIS,
  EXPR_WILDCARD,
  EXPR_NAME,
  EXPR_FIELD, /* this.name */
  EXPR_UNARY, /* the name of an operation is its symbol */
  EXPR_BINARY,
  EXPR_CONSTRUCTOR,
  EXPR_LIST,    /* the brackets of list[...] */
  EXPR_APPLY,   /* a function; or original(...), whose qualifier names a delta */
  EXPR_PARTIAL, /* name(functions)(operands) */
  EXPR_LAMBDA,
  EXPR_WHEN,
  EXPR_CASE,
  EXPR_LET, /* one variable; the operands are its value and the body */
  EXPR_IMPLEMENTS,
  EXPR_AS,
  EXPR_NEW,
  EXPR_NEW_LOCAL,
  EXPR_NEW_COG,
  EXPR_CALL, /* the first operand of a call is its receiver */
  EXPR_ASYNC,
  EXPR_AWAIT_CALL,
  EXPR_GET,
  EXPR_CLAIM,   /* the guard f? */
  EXPR_DURATION /* the guard duration(min, max) */
} ExprKind;

struct Expr {
  ExprKind kind;
  int height;
  Span at; /* where it starts; as far as it goes on that line */
  Name name;
  Exprs operands;
  union {
    Exprs functions;
    Variables variables;
    Branches branches;
  };
};

typedef enum {
  STMT_BLOCK, /* skip is an empty block */
  STMT_DECLARE,
  STMT_ASSIGN, /* the operands are the target and the value */
  STMT_EXPRESSION,
  STMT_RETURN,
  STMT_ASSERT,
  STMT_THROW,
  STMT_DIE,
  STMT_MOVE_COG,
  STMT_AWAIT, /* the operands are the guards; suspend has none */
  STMT_DURATION,
  STMT_IF,
  STMT_WHILE,
  STMT_FOREACH, /* the variables are the element and perhaps its index */
  STMT_SWITCH,
  STMT_TRY /* the children are the body and perhaps the finally */
} StmtKind;

struct Stmt {
  StmtKind kind;
  Span at;
  Span end; /* the closing brace of a block */
  Annotations annotations;
  Exprs operands;
  Stmts children;
  Variables variables;
  Branches branches;
};

struct Method {
  Name name;
  Span at;
  const TypeUse *result_use;
  const Type *result;
  Variables parameters;
  const Stmt *body;   /* NULL in a signature */
  const Delta *delta; /* that brought it */
  Method *original;   /* the version that it modifies */
  const char *alias;  /* its name in the document, once original() calls it */
};

typedef enum { CHANGE_ADD, CHANGE_MODIFY, CHANGE_REMOVE } Change;

/* One step of a trait expression: it names a trait, or lists methods. */
typedef struct {
  Change change;
  Name trait;
  Methods methods;
  const Delta *delta; /* that takes the step */
} TraitStep;
typedef LIST(TraitStep) TraitSteps;

typedef enum {
  DECL_DATA,
  DECL_SYNONYM,
  DECL_INTERFACE,
  DECL_CONSTRUCTOR, /* an exception too */
  DECL_FUNCTION,
  DECL_ACCESSOR,
  DECL_PARTIAL,
  DECL_CLASS,
  DECL_TRAIT
} DeclKind;

typedef enum { UNRESOLVED, RESOLVING, RESOLVED } Progress;

struct Decl {
  DeclKind kind;
  Name name;
  Span at;
  Annotations annotations;
  Module *module;
  const Delta *delta;
  NameList type_parameters;
  NameList function_parameters;
  Variables parameters; /* class: its fields follow them, from `parameter_count` on */
  int parameter_count;
  const TypeUse *use; /* function: its result; synonym: its meaning */
  const Expr *body;   /* function: NULL if it is builtin */
  Decls constructors;
  Decl *data;          /* constructor, accessor: its type; NULL at first for an exception */
  NameList interfaces; /* that it extends or implements */
  Methods methods;
  LIST(TraitSteps) traits; /* class: each `uses`; trait: its one expression */
  const Stmt *init;
  const Stmt *recover; /* a switch with no operand */

  Progress progress;
  bool members_resolved;
  const Type *type; /* function: its result; constructor: what it builds; else the type itself */
  Names methods_by_name;
  Names fields_by_name;
  Decl *as_type; /* in the paper's notation, a class and its interface point at each other */
  const char *id;
  bool reached;
  LIST(Code *) codes;
  Names code_names;
};

/* An import or an export. With no names it means all. */
typedef struct {
  NameList names;
  Name from;
  Names set; /* the names, without their qualifiers */
} Clause;
typedef LIST(Clause) Clauses;

typedef enum {
  SPACE_TYPE,
  SPACE_CONSTRUCTOR,
  SPACE_FUNCTION,
  SPACE_PARTIAL,
  SPACE_CLASS,
  SPACE_TRAIT,
  SPACE_COUNT
} Space;

struct Module {
  Name name;
  bool headless; /* the file has no `module` line */
  Clauses imports;
  Clauses exports;
  Decls decls;
  const Stmt *main;

  Decls members; /* all that has a name: also constructors and accessors */
  Names own[SPACE_COUNT];
  Names visible[SPACE_COUNT]; /* look-ups so far */
  long visit;
  bool incomplete; /* an import failed, so an unknown name is no news */
};

/* What a delta does to one declaration. To modify a class or an interface, `decl` holds the
   interfaces and fields to add, and the steps for its methods. */
typedef struct {
  Change change;
  Decl *decl;
  NameList removed_interfaces;
  Variables removed_fields;
} Modifier;

struct Delta {
  Name name;
  Variables parameters; /* the product gives their values */
  Name uses;
  Clauses imports;
  Clauses exports;
  LIST(Modifier) modifiers;
  Module *within; /* the module before it in its file, or NULL */
  bool applied;
};

/* When a product line applies a delta. An argument Feature.attribute is an EXPR_NAME. */
typedef struct {
  Name delta;
  Exprs arguments;
  NameList after;
  const Expr *condition;
} DeltaClause;

/* A feature is an EXPR_CONSTRUCTOR with attributes as its variables, a set of them an EXPR_LIST,
   and another product an EXPR_NAME. */
typedef struct {
  Name name;
  const Expr *features;
} Product;

typedef struct {
  LIST(Module *) modules;
  LIST(Delta *) deltas;
  LIST(DeltaClause) delta_clauses;
  LIST(Product) products;
  NameList features;

  /* Marks of a dialect or a generation, and of what the model needs. */
  bool paper;
  bool has_paper_words;
  bool has_plain_new;
  bool has_new_cog;
  bool has_new_local;
  bool has_tilde;
  bool has_late_syntax; /* switch, foreach, template strings */
  bool has_hosts;
} Syntax;

#endif
