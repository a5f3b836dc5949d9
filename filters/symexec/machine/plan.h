/* The program as bytecode, with what is known of it before any run. Threads share one Plan. */
#ifndef SYMEXEC_PLAN_H
#define SYMEXEC_PLAN_H

#include "common/sharing.h"
#include "filters/symexec/data/bits.h"
#include "filters/symexec/data/value.h"

/* A frame is an array of values: these, then the variables. */
enum { SLOT_PC, SLOT_THIS, SLOT_VARIABLES };

/* An operand is a constant, or TAG_PRIVATE with the number of a slot, or VALUE_NONE if absent. */
static inline bool operand_is_slot(Value operand) {
  return value_tag(operand) == TAG_PRIVATE;
}

static inline Value operand_value(const Value *frame, Value operand) {
  return operand_is_slot(operand) ? frame[value_index(operand)] : operand;
}

enum {
  EFFECT_THROW = 1 << 0,
  EFFECT_INPUT = 1 << 1, /* also a construct without a model */
  EFFECT_NOW = 1 << 2,
  EFFECT_DEADLINE = 1 << 3,
  EFFECT_DESTINY = 1 << 4,
  EFFECT_HOST = 1 << 5,
  EFFECT_CREATE = 1 << 6,
  EFFECT_SEND = 1 << 7,
  EFFECT_WAIT = 1 << 8,
  EFFECT_DURATION = 1 << 9,
  EFFECT_CONDITION = 1 << 10,
  EFFECT_FIELD_GUARD = 1 << 11,
  EFFECT_SCHEDULER = 1 << 12,
  EFFECT_RELEASE = 1 << 13,
  EFFECT_UNSUPPORTED = 1 << 14
};

typedef struct {
  const Code *code;
  int entry;          /* its first bytecode */
  int size;           /* of its frame */
  unsigned effects;   /* with those of all that it may run in place */
  Bits loads;         /* the fields that it reads itself, folded */
  bool result_needed; /* else slicing returns Unit */
} Routine;

typedef struct {
  Op op;
  bool skip;  /* sliced away: nothing that matters depends on it */
  bool quiet; /* the step that starts here only computes, sends to `this`, and awaits */
  int to;     /* a slot, or NO_INDEX */
  int target, handler;
  int arg_count;
  const Value *args;
  const Value *futures;
  Value extra, min, max;   /* `extra` is also the value of a const */
  const Type *type;        /* interned */
  const Routine *callee;   /* as in the instruction */
  const Routine **methods; /* async, call: one for each receiving class that has code */
  int method_count;
  const Routine *routine;
  const Instruction *source;
  const Bits *live; /* the slots that are needed from here on; NULL in a function */
  const Bits *kept; /* of a site or a delay: those needed while a task rests here */
} Bytecode;

typedef struct {
  const Program *program;
  const Sharing *sharing;
  Arena arena;
  Routine *routines; /* by Code.index */
  Bytecode *codes;
  int code_count;
  int *first_field; /* by class: numbers all fields of the program */
  int field_count;
  const Routine **schedulers; /* by class: that of a cog which starts with one, or NULL */
  Bits *needed_fields;
  Bits *stored_fields; /* outside `init` */
  Bits *local_classes; /* made by some `new local` */
  unsigned effects;    /* of all code that is not sliced away */
  bool active_inits;   /* some `init` does more than set its fields */
  struct Reach *reach;
} Plan;

/* Without `slice` every instruction runs, and only dead variables are dropped. */
Plan *plan_make(Program *program, bool slice);
void plan_free(Plan *plan);

static inline const Routine *plan_routine(const Plan *plan, const Code *code) {
  return code ? &plan->routines[code->index] : NULL;
}

static inline int plan_pc(const Plan *plan, const Bytecode *code) {
  return (int)(code - plan->codes);
}

static inline const Bytecode *plan_resting(const Plan *plan, const Value *frame) {
  return &plan->codes[value_index(frame[SLOT_PC])];
}

static inline int plan_field(const Plan *plan, const Class *class, int field) {
  return plan->first_field[class->index] + field;
}

static inline bool routine_is_pure(const Routine *routine) {
  return routine->code->kind <= CODE_QUERY;
}

/* The method that a call runs on an object of that class, or NULL. */
const Routine *bytecode_method(const Bytecode *call, const Class *class);

/* Its own effects, and those of what it may run in place. */
unsigned bytecode_effects(const Plan *plan, const Bytecode *code);

#endif
