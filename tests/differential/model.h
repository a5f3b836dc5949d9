/* A random ABS model as a tree. The printer turns it into source for impasse, and the reference
   runs the tree itself, so the two meet only in their verdicts.

   All code has the same typed variables, all classes the same fields, and all methods the same
   signature. So any statement may be dropped, and any expression replaced by another of its type,
   and the model stays well typed. */
#ifndef DIFFERENTIAL_MODEL_H
#define DIFFERENTIAL_MODEL_H

#include "common/text.h"

enum { MAX_CLASSES = 3, MAX_METHODS = 5, MAX_ARGS = 4, MAX_BLOCKS = 3, MAX_SITES = 64 };
enum { MAX_LOOP_DEPTH = 2, INPUT_RANGE = 3, DEADLINE = 2, NO_DEADLINE = 5, NONE = -1 };

typedef enum { STATEMENT, INT, BOOL, OBJECT, FUTURE, DESTINY, LIST, BOX, GUARD, SORT_COUNT } Sort;

typedef enum {
  /* parameters */
  VAR_N,
  VAR_P,
  VAR_G,
  /* other locals */
  VAR_I,
  VAR_B,
  VAR_O,
  VAR_Q,
  VAR_R,
  VAR_F,
  VAR_H,
  VAR_LIST,
  VAR_BOX,
  /* class parameters */
  VAR_ID,
  VAR_PEER,
  /* other fields */
  VAR_LEVEL,
  VAR_FLAG,
  VAR_OTHER,
  VAR_PENDING,
  VAR_OWNER,
  VAR_KNOWN,
  VAR_SLOT,
  VAR_COUNT,
  FIRST_FIELD = VAR_ID
} Var;

typedef struct {
  const char *name;
  const char *alias; /* its name in a renamed model */
  Sort sort;
} VarInfo;

extern const VarInfo vars[VAR_COUNT];

/* What `catch` and `recover` can name; ANY_EXCEPTION is the pattern `_`. */
typedef enum {
  ANY_EXCEPTION,
  OOPS,
  NULL_POINTER,
  DIVISION_BY_ZERO,
  NAMED_EXCEPTIONS,
  OTHER_EXCEPTION = NAMED_EXCEPTIONS,
  BLAME /* plus the object that it holds; as a pattern it sets the target of the `try` */
} Exception;

typedef enum {
  /* Expressions whose `number` is their value, their variable or a class. */
  NUMBER,
  TRUTH,
  VARIABLE,
  IMPLEMENTS,
  /* Other expressions. */
  NOTHING,
  THIS,
  MY_FUTURE,
  NOW,
  TIME_LEFT,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  REMAINDER,
  WRAP,
  SQUARE,
  LESS,
  SAME_INT,
  SAME_OBJECT,
  SAME_FUTURE,
  SAME_DESTINY,
  SAME_BOX,
  IS_NULL,
  OLDER,
  AND,
  OR,
  NOT,
  WHEN_INT,
  WHEN_OBJECT,
  PREPEND,
  APPEND,
  REST,
  LENGTH,
  FIRST,
  HEAD,
  MEMBER,
  EMPTY_BOX,
  BOX_INT,
  BOX_OBJECT,
  BOX_FUTURE,
  UNBOX_INT,
  UNBOX_OBJECT,
  UNBOX_FUTURE,
  /* Guards. */
  RESOLVED,
  HOLDS,
  ELAPSED,
  BOTH,
  /* Statements. */
  ASSIGN,
  RANDOM,
  NEW,
  NEW_LOCAL,
  SEND,
  SEND_DUE,
  CALL,
  AWAIT_CALL,
  GET,
  AWAIT,
  SUSPEND,
  DELAY,
  IF,
  SWITCH,
  REPEAT,
  FOREACH,
  WHILE,
  TRY,
  THROW,
  THROW_BLAME,
  ASSERT,
  DIE,
  /* A method, `run`, an init block, a recover block or the main block. */
  ROUTINE,
  KIND_COUNT
} Kind;

typedef struct {
  Sort sort;
  const char *syntax; /* print.c explains the $ marks */
  Sort args[MAX_ARGS];
} Form;

extern const Form forms[KIND_COUNT];

typedef struct Node {
  Kind kind;
  Sort sort;
  int number; /* a value, variable, class, method or exception, as the kind's syntax shows */
  int target; /* the variable that a statement sets, or NONE */
  struct Node *args[MAX_ARGS];
  struct Node *blocks[MAX_BLOCKS]; /* lists of statements */
  struct Node *next;

  /* Of a statement, set by model_link. */
  struct Node *parent;
  int block; /* of the parent */
  int id;    /* in Model.statements */
  int site;  /* in Model.sites if it can wait for a task, else NONE */
  int loops; /* how many enclose it */

  int line; /* set by model_print */
} Node;

/* The number of a duration holds both its bounds, as two decimal digits. */
static inline int duration_min(const Node *duration) {
  return duration->number / 10;
}

static inline int duration_max(const Node *duration) {
  return duration->number % 10;
}

enum { ROUTINE_INIT = MAX_METHODS, ROUTINE_RUN, ROUTINE_RECOVER, ROUTINE_COUNT };

/* A set of wait sites, a bit for each. */
typedef uint64_t Sites;

static inline bool sites_within(Sites part, Sites whole) {
  return !(part & ~whole);
}

typedef struct {
  Arena arena;
  int class_count;
  int method_count;
  Node *routines[MAX_CLASSES][ROUTINE_COUNT]; /* those that are not methods may be NULL */
  Node *main;
  bool has_input;    /* `n` of main is any number below INPUT_RANGE */
  unsigned features; /* those that the generator drew for it, a bit for each */

  /* Set by model_link. */
  VECTOR(Node *) statements;
  VECTOR(Node *) sites;
  bool class_used[MAX_CLASSES];
  bool method_used[MAX_METHODS];
} Model;

Node *model_node(Model *model, Kind kind, int number);
Node *model_variable(Model *model, Var variable);

/* Numbers the statements, and finds what main can reach. Call it after each change. */
void model_link(Model *model);

void model_free(Model *model);

#endif
