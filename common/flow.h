/* Control and data flow within one code. Each answer errs towards "may", and is worked out when it
   is first asked for. */
#ifndef COMMON_FLOW_H
#define COMMON_FLOW_H

#include "common/program.h"

typedef struct Flow Flow;

typedef struct {
  const int *items;
  int count;
} Indices;

/* What an instruction may do besides giving its result, the functions that it applies included. */
enum {
  EFFECT_THROWS = 1,
  EFFECT_CLOCK = 2,    /* reads the time, or waits for it */
  EFFECT_HOST = 4,     /* reads the host of its cog */
  EFFECT_DESTINY = 8,  /* reads the future of its task */
  EFFECT_UNKNOWN = 16, /* makes up a value that can hold an object or a future */
  EFFECT_NULL = 32,    /* applies a function that names null */
};

/* Lives as long as the program. */
Flow *flow_analyse(Program *program);

/* The instructions from which control can pass to this one, by an exception too. */
Indices flow_predecessors(Flow *flow, const Instruction *instruction);

/* Where the operand can have got its value: the index of an instruction, or for a parameter the
   code's instruction_count plus its own index. A constant has none. */
Indices flow_definitions(Flow *flow, const Instruction *use, Operand operand);

/* Whether it can run twice in one run of its code. */
bool flow_repeats(Flow *flow, const Instruction *instruction);

unsigned flow_effects(Flow *flow, const Instruction *instruction);

/* The effects of a function or a query. */
unsigned flow_code_effects(const Flow *flow, const Code *code);

/* Whether the operand can be null: anything can but `this`, a new object and a new future. */
bool flow_may_be_null(Flow *flow, const Instruction *use, Operand operand);

enum { SOURCE_SENT = 1, SOURCE_PARAMETER = 2, SOURCE_OTHER = 4 };

/* Where the futures of a wait can come from, through variables, data and functions: a call that
   this run of the code has sent, a parameter, or elsewhere. */
unsigned flow_future_sources(Flow *flow, const Instruction *wait);

#endif
