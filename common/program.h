/* The core program: what `parse` leaves of a model. docs/core.md gives its form and meaning.
   A Program that program_read returns is consistent: each name resolves, each arity fits, each
   jump lands in its code, and no code runs past its end. */
#ifndef COMMON_PROGRAM_H
#define COMMON_PROGRAM_H

#include "common/element.h"
#include "common/names.h"
#include "common/text.h"

typedef struct Class Class;
typedef struct Code Code;
typedef struct Data Data;
typedef struct Interface Interface;

typedef enum {
  TYPE_UNIT,
  TYPE_BOOL,
  TYPE_INT,
  TYPE_RAT,
  TYPE_FLOAT,
  TYPE_STRING,
  TYPE_ANY,
  TYPE_FUTURE,   /* one argument */
  TYPE_DATA,     /* `data`, with an argument for each of its parameters */
  TYPE_OBJECT,   /* `interface` */
  TYPE_PARAMETER /* the parameter number `index` of the enclosing data type */
} TypeKind;

typedef struct Type {
  TypeKind kind;
  const char *name; /* as the document spells the whole type */
  const Data *data;
  const Interface *interface;
  int index;
  const struct Type **arguments;
  int argument_count;
} Type;

typedef struct {
  const char *name;
  const Type *type; /* NULL for a parameter of a function or a query */
  Position position;
} Variable;

/* The constructors that the machine builds by itself. */
typedef enum {
  ROLE_NONE,
  ROLE_NIL,
  ROLE_CONS,
  ROLE_PROCESS,
  ROLE_NULL_POINTER,
  ROLE_DIVISION_BY_ZERO,
  ROLE_OBJECT_DEAD,
  ROLE_COUNT
} Role;

typedef struct {
  const char *id;
  const char *name; /* without its module */
  int index;        /* in Program.constructors */
  const Data *data;
  const Type **parts;
  int part_count;
} Constructor;

struct Data {
  const char *id;
  Words parameters;
  Constructor *constructors;
  int constructor_count;
  const Code *invariant; /* a function that holds of each value a model can build, or NULL */
};

typedef struct {
  const char *name;
  const Type *result;
} Signature;

/* A class that serves as a type (the paper's notation) has an interface of the same id. */
struct Interface {
  const char *id;
  int index;
  Signature *signatures; /* inherited ones too */
  int signature_count;
  const Class **classes; /* all that implement it; none makes it the environment */
  int class_count;
};

struct Class {
  const char *id;
  int index;
  Position position;
  bool foreign;                 /* the environment: it has no code */
  bool library;                 /* from the standard library */
  const Interface **interfaces; /* inherited ones too */
  int interface_count;
  Variable *fields; /* the class parameters come first */
  int field_count;
  int parameter_count;
  const Code *init;    /* sets the other fields, runs the init block, sends `run`; or NULL */
  const Code *recover; /* takes the exception that ended a task; or NULL */
  const Code **methods;
  int method_count;
  Names methods_by_name;
};

typedef enum {
  OPERAND_NONE,
  OPERAND_VARIABLE, /* `index` in Code.variables */
  OPERAND_THIS,
  OPERAND_NULL,
  OPERAND_UNIT,
  OPERAND_TRUE,
  OPERAND_FALSE,
  OPERAND_INTEGER /* `digits`, of any length */
} OperandKind;

typedef struct {
  OperandKind kind;
  int index;
  const char *digits;
} Operand;

typedef enum {
  OP_MOVE,
  OP_CONST,
  OP_LOAD,
  OP_STORE,
  OP_PRIM,
  OP_MAKE,
  OP_IS,
  OP_PART,
  OP_APPLY,
  OP_IMPLEMENTS,
  OP_UNKNOWN,
  OP_UNSUPPORTED,
  OP_NEW,
  OP_ASYNC,
  OP_CALL,
  OP_GET,
  OP_AWAIT,
  OP_DELAY,
  OP_JUMP,
  OP_BRANCH,
  OP_RETURN,
  OP_THROW,
  OP_CATCH,
  OP_DIE
} Op;

/* X(constant, name in the document, arity) */
/* clang-format off */
#define PRIMITIVES(X) \
  X(ADD, "add", 2) X(SUB, "sub", 2) X(MUL, "mul", 2) X(DIV, "div", 2) X(MOD, "mod", 2) \
  X(NEG, "neg", 1) X(NOT, "not", 1) X(EQ, "eq", 2) X(NE, "ne", 2) X(LT, "lt", 2) X(LE, "le", 2) \
  X(GT, "gt", 2) X(GE, "ge", 2) X(TRUNCATE, "truncate", 1) X(NUMERATOR, "numerator", 1) \
  X(DENOMINATOR, "denominator", 1) X(FLOAT, "float", 1) X(RAT, "rat", 1) X(FLOOR, "floor", 1) \
  X(CEIL, "ceil", 1) X(SQRT, "sqrt", 1) X(LOG, "log", 1) X(EXP, "exp", 1) X(CONCAT, "concat", 2) \
  X(STRLEN, "strlen", 1) X(SUBSTR, "substr", 3) X(SHOW, "show", 1) X(RANDOM, "random", 1) \
  X(NOW, "now", 0) X(DEADLINE, "deadline", 0) X(DESTINY, "destiny", 0) X(HOST, "host", 0) \
  X(PLACE, "place", 1)
/* clang-format on */

#define PRIMITIVE_CONSTANT(constant, name, arity) PRIM_##constant,
typedef enum { PRIMITIVES(PRIMITIVE_CONSTANT) PRIM_COUNT } Primitive;

enum { NO_INDEX = -1 };

/* Which members count depends on `op`, as the table in docs/core.md says. */
typedef struct {
  Op op;
  int to; /* the variable that takes the result, or NO_INDEX */
  Operand *args;
  int arg_count;
  int handler; /* the OP_CATCH that takes what it throws, or NO_INDEX */
  int target;  /* jump; branch, when its operand is False */
  int index;   /* load, store: the field; part: the part */
  Primitive primitive;
  const char *text; /* const: the value; unknown, unsupported: what; async, call: the method */
  const Type *type; /* const, unknown, host; get, async, call: of the value that comes back */
  const Constructor *constructor;
  const Interface *interface; /* implements; async, call: NULL if the receiver is `this` */
  const Class *class;         /* new */
  bool local;                 /* new */
  const Code *callee; /* apply; await: its condition, or NULL; new: its scheduler, or NULL */
  Operand extra;      /* new: the host; async, call: the deadline */
  Operand *futures;   /* await: those in variables */
  int future_count;
  int *fields; /* await: the fields that hold futures */
  int field_count;
  Operand min, max; /* await: its duration */

  const char *id; /* new, async, call, get and await are sites: each has an id */
  int site;       /* in Program.sites, or NO_INDEX */
  const Code *code;
  Position position;
} Instruction;

typedef enum {
  CODE_FUNCTION,
  CODE_QUERY,
  CODE_METHOD,
  CODE_INIT,
  CODE_RECOVER,
  CODE_MAIN
} CodeKind;

struct Code {
  CodeKind kind;
  const char *id;
  const char *name; /* of a method: without its class; else the id */
  int index;        /* in Program.codes */
  Position position;
  const Class *class;  /* NULL for main, its queries, and functions */
  bool callable;       /* a method that an interface of its class declares */
  const Type *result;  /* of a method; else NULL */
  Variable *variables; /* the parameters come first */
  int variable_count;
  int parameter_count;
  Instruction *instructions;
  int instruction_count;
};

typedef struct {
  Arena arena;
  Data *datas;
  int data_count;
  const Constructor **constructors;
  int constructor_count;
  const Constructor *roles[ROLE_COUNT]; /* NULL only for nil, cons and process with no scheduler */
  Interface *interfaces;
  int interface_count;
  Class *classes;
  int class_count;
  Code *codes;
  int code_count;
  const Code *main; /* or NULL */
  const Instruction **sites;
  int site_count;
  Names data_ids, constructor_ids, interface_ids, class_ids, code_ids, site_ids, type_names;
} Program;

/* Checks and reads <program>. The Program borrows the element's strings. */
Program *program_read(const Element *section);
void program_free(Program *program);

/* What the attribute of `element` names; anything else is an error at that element. */
const Class *program_class(const Program *program, const Element *element, const char *attribute);
const Code *program_method(const Program *program, const Element *element, const char *attribute);
const Instruction *program_site(const Program *program, const Element *element,
                                const char *attribute);

bool class_implements(const Class *class, const Interface *interface);

/* The method of that name, or NULL. */
const Code *class_method(const Class *class, const char *name);

/* The classes that the receiver of an async or a call may have, by its type alone. */
int instruction_receivers(const Instruction *call, const Class *const **classes);

/* Where control may go next within the code, the handler included. Returns how many. */
int instruction_successors(const Instruction *instruction, int successors[3]);

static inline int instruction_index(const Instruction *instruction) {
  return (int)(instruction - instruction->code->instructions);
}

/* Whether it can make its task wait for another: a get, a call that is not on `this`, or an await
   on a future. */
bool instruction_waits(const Instruction *instruction);

/* Whether a value of the type can hold an object or a future. */
bool type_holds_references(const Type *type);

#endif
