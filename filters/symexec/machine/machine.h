/* The one interpreter, for symbolic and for concrete runs. It changes a World by one step.

   Where a step can go several ways, it takes the way that its list of choices says. To get the
   other outcomes, the caller runs the same step again on a copy, after machine_next_choices. */
#ifndef SYMEXEC_MACHINE_H
#define SYMEXEC_MACHINE_H

#include "common/context.h"
#include "filters/symexec/data/solver.h"
#include "filters/symexec/machine/world.h"

/* Where a run starts, and how far it may go. */
typedef struct {
  const Context *context; /* NULL for main */
  bool constructed;       /* setup objects are made by `new`; else their fields are unknown */
  int depth;              /* bounds a task's age, an instruction's forks, and fresh objects; or 0 */
} Rules;

/* Anything but OUTCOME_DONE leaves the world unusable. */
typedef enum {
  OUTCOME_DONE,
  OUTCOME_IMPOSSIBLE,
  OUTCOME_BOUND, /* this and the next come with a remark */
  OUTCOME_GAP,
  OUTCOME_STOPPED
} Outcome;

typedef struct {
  const char *what;
  Position position;
} Remark;

/* What a run did that some reduction assumes no run does. */
enum { SEEN_OBJECT_ORDER = 1, SEEN_FUTURE_ORDER = 2, SEEN_KILL = 4, SEEN_SCHEDULER = 8 };

typedef enum { END_RETURN, END_THROW, END_AWAIT, END_GET, END_DELAY } Ending;

typedef enum {
  EVENT_STEP,   /* of task `subject`; the events up to the next step or tick are its own */
  EVENT_TICK,   /* to the time `value` */
  EVENT_CREATE, /* of object `subject`; `value` is the future of its `init`, if that is a task */
  EVENT_SEND,   /* of task `subject` */
  EVENT_INPUT,
  EVENT_USE, /* of the resolved future `subject` */
  EVENT_STORE,
  EVENT_END /* `subject` is the Ending, and `value` the future of a get */
} EventKind;

typedef struct {
  EventKind kind;
  int subject;
  Value value;
  const Bytecode *code;
  Position position;
} Event;

/* Makes a run concrete: nothing is sliced away, inputs come from a list, and events are kept.
   An input with task 0 suits any task and instruction; one that is used gets no value. */
typedef struct {
  InputVector inputs;
  int first_unused;
  VECTOR(Event) events;
} Script;

typedef struct {
  int value, last;
  bool forks;
  int pc;
} Choice;

/* A task's number, or one of these. */
enum { MOVE_START = -1, MOVE_TICK = -2 };

typedef struct {
  const Plan *plan;
  Rules rules;
  Script *script;
  uint64_t *random; /* if set, the state from which each new choice is drawn */
  Solver solver;
  VECTOR(Choice) choices;
  int choices_used;

  Remark remark; /* on OUTCOME_DONE too, if the step left something out */
  int preferred; /* after OUTCOME_IMPOSSIBLE: the task that a scheduler picked instead, or NO_INDEX
                  */
  unsigned seen;
  long work;       /* a measure of time that is the same in every run */
  long work_limit; /* past it a step ends in OUTCOME_STOPPED; 0 for none */

  /* The rest is the state of a step. */
  World *world;
  int task;
  int pc, base;
  ValueVector stack;
  IntVector bases;
  Value exception;
  long fuel, full_fuel;
  int made;
  bool looped, bound_symbols, drew_input;
  jmp_buf exit;
} Machine;

/* Forgets the choices of the last move. */
void machine_first_choices(Machine *machine);

/* Goes on to the choices of the next outcome. False if there is none. */
bool machine_next_choices(Machine *machine);

/* A ready task runs to its next release or block, the clock advances, or the run starts.
   Several steps in a row share one list of choices. */
Outcome machine_step(Machine *machine, World *world, int move);

/* Applies a function to concrete values. VALUE_NONE if it throws, takes long, or depends on more
   than its arguments. */
Value machine_evaluate(Machine *machine, const Routine *function, const Value *args);

/* Whether the bound on depth keeps it from running. */
static inline bool machine_withholds(const Machine *machine, const World *world, int task) {
  return world->tasks.items[task].age > machine->rules.depth;
}

/* Whether a caller who has constructed its objects can start all its tasks. */
bool machine_can_be_called(const Context *context);

/* Whether some task waits for the clock. */
bool machine_can_tick(const World *world);

void machine_free(Machine *machine);

#endif
