/* What the parts of the machine call in one another. All of it runs within machine_step. */
#ifndef SYMEXEC_INTERNAL_H
#define SYMEXEC_INTERNAL_H

#include "filters/symexec/machine/machine.h"

static inline Value *machine_frame(const Machine *machine) {
  return &machine->stack.items[machine->base];
}

static inline Value machine_operand(const Machine *machine, Value operand) {
  return operand_value(machine_frame(machine), operand);
}

static inline int machine_this(const Machine *machine) {
  return value_index(machine_frame(machine)[SLOT_THIS]);
}

/* Whether the run must keep what only instructions with these effects can observe. */
static inline bool machine_keeps(const Machine *machine, unsigned effects) {
  return machine->script || machine->plan->effects & effects;
}

static inline Value machine_exception(const Machine *machine, Role role) {
  return value_data(machine->plan->program->roles[role]->index, NULL, 0);
}

/* machine.c */

/* The innermost place that is in the user's model. */
Position machine_position(const Machine *machine);
void machine_remark(Machine *machine, const char *what);
_Noreturn void machine_abandon(Machine *machine, Outcome outcome, const char *what);
void machine_check_time(Machine *machine);
_Noreturn void machine_ill_typed(Machine *machine);
void machine_record(Machine *machine, EventKind kind, int subject, Value value);

/* choice.c */

/* A number from 0 to below `count`. */
int choice_make(Machine *machine, int count);

/* Whether a comparison holds. Forks where the path condition allows both. */
bool choice_compare(Machine *machine, Primitive comparison, Value a, Value b);

/* Tries each value of the integers in it that have few, and returns what is left of it. */
Value choice_enumerate(Machine *machine, Value value);

/* interpret.c */

/* How an instruction leaves: on to the next, to where it set `pc`, by machine->exception, with the
   task at rest, or with its last frame gone. */
typedef enum { FLOW_NEXT, FLOW_JUMP, FLOW_THROW, FLOW_REST, FLOW_RETURN } Flow;

/* Pushes a frame; its variables are the caller's to set. */
void interpret_enter(Machine *machine, const Routine *routine, Value this);
void interpret_leave(Machine *machine);

/* Goes on after `flow` until only `floor` frames are left, or the task rests. */
Flow interpret(Machine *machine, Flow flow, int floor, Value *result);

/* Runs pure code. VALUE_NONE if it throws machine->exception. */
Value interpret_pure(Machine *machine, const Routine *routine, Value this, const Value *args);

Flow interpret_give(Machine *machine, const Bytecode *code, Value result);
Flow interpret_throw(Machine *machine, Value exception);

/* primitive.c */

Flow primitive_run(Machine *machine, const Bytecode *code);
bool primitive_equal(Machine *machine, Value a, Value b);

/* spell.c: unknown strings */

/* `substr` of a symbolic string, or VALUE_NONE where the solver must do it. */
Value spell_part(Machine *machine, const Value *operands);

/* Compares the characters that both strings are known to start with, and drops them. Returns
   whether that decides PRIM_EQ, PRIM_LT or PRIM_LE. */
bool spell_compare(Machine *machine, Primitive comparison, Value *a, Value *b, bool *holds);

/* actor.c: the instructions on objects and futures */

Flow actor_new(Machine *machine, const Bytecode *code);
Flow actor_call(Machine *machine, const Bytecode *code);
Flow actor_get(Machine *machine, const Bytecode *code, Value future);
Flow actor_await(Machine *machine, const Bytecode *code);
Flow actor_delay(Machine *machine, const Bytecode *code);
Flow actor_die(Machine *machine, Value exception);
void actor_kill(Machine *machine, int object, Value exception);

/* Queues the `init` of an object in a new cog. Returns the task, or NO_INDEX without an `init`. */
int actor_start(Machine *machine, int object);

/* Drops the variables that are not in `needed`. */
void actor_forget(const Machine *machine, Value *frame, const Routine *routine, const Bits *needed);
void actor_set_field(Machine *machine, int object, int field, Value value);

/* task.c */

void task_run(Machine *machine, int task);

/* schedule.c: which tasks are ready */

/* Evaluates the guards that may have changed: those of a cog, or with NO_INDEX of all. */
void schedule_guards(Machine *machine, int cog);
void schedule_tick(Machine *machine);
void schedule_set_timer(Machine *machine, Value min, Value max);

/* Abandons the step unless the cog's scheduler can pick the running task. */
void schedule_consult(Machine *machine);

/* lazy.c: unknown values */

Value lazy_fresh(Machine *machine, const Type *type, int owner);

/* A value from outside the model: a new symbol, or the next of the script. */
Value lazy_input(Machine *machine, const Type *type);
void lazy_record_input(Machine *machine, Value value);

/* The next input of the script, or VALUE_NONE. */
Value lazy_scripted(Machine *machine);

/* The value with every binding so far applied. */
Value lazy_resolve(const World *world, Value value);

/* Chooses the outermost form of a value that is not a number or a string. */
Value lazy_force(Machine *machine, Value value);

/* Whether a reference is null, without choosing what else it is. */
bool lazy_is_null(Machine *machine, Value value);
void lazy_bind(Machine *machine, Value symbol, Value value);

/* Applies the bindings of this step to the whole world. */
void lazy_substitute(Machine *machine);

/* setup.c: what is there at the start */

void setup_start(Machine *machine);

/* Chooses what an unknown reference stands for. Never null. */
Value setup_choose_object(Machine *machine, const Symbol *symbol);
Value setup_choose_future(Machine *machine, const Symbol *symbol);

/* The object of the environment that hosts all cogs without a host. */
Value setup_choose_host(Machine *machine, const Interface *interface);

/* Its number in World.setup, or NO_INDEX. */
int setup_number(const World *world, Value who);

#endif
