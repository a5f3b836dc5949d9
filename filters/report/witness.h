/* One <deadlock>: how it starts, the schedule that leads to it, and who then waits for whom. */
#ifndef REPORT_WITNESS_H
#define REPORT_WITNESS_H

#include "common/cycles.h"

typedef enum { WEIGHT_MAIN, WEIGHT_CONSTRUCTED, WEIGHT_UNCONSTRUCTED } Weight;
#define WEIGHT_WORDS "main|constructed|unconstructed"

typedef struct {
  const char *name, *is;
} Value;

typedef enum { MADE_CONSTRUCTOR, MADE_FIELDS, MADE_ENVIRONMENT, MADE_FUTURE, MADE_CALL } Made;
#define MADE_WORDS "constructor|fields|environment"

/* An object, a resolved future or a pending call of the start. */
typedef struct {
  Made made;
  const char *id;             /* its name in values; a call may have none */
  const Class *class;         /* of an object of the model */
  const Interface *interface; /* of an object of the environment */
  const char *cog;            /* of an object */
  const char *is, *type;      /* of a future; the type may be NULL */
  bool thrown;                /* the future's `is` is an exception */
  const char *task, *object;  /* of a call */
  const Code *method;
  Value *values;
  int value_count;
} Piece;

/* A step's last event is its end. */
typedef enum {
  EVENT_RETURN,
  EVENT_THROW,
  EVENT_AWAIT,
  EVENT_GET,
  EVENT_DELAY,
  EVENT_CREATE,
  EVENT_SEND,
  EVENT_INPUT,
  EVENT_TICK
} EventKind;
#define END_WORDS "return|throw|await|get|delay"
#define EVENT_WORDS END_WORDS "|create|send|input|tick"

typedef struct {
  EventKind kind;
  const char *subject; /* the object made, the task sent, what was read, or the new time */
  const char *detail;  /* the object's class, the task's method, or the value read */
  const char *cog;     /* of the object or the task */
  Position position;
} Event;

typedef struct {
  const char *name;
  const char *object; /* NULL for main */
  const char *cog;
  const Code *code;
} Task;

typedef struct {
  Task task; /* zeroed for a tick of the clock */
  bool resumes;
  Event *events;
  int event_count;
} Step;

typedef enum { WAIT_GET, WAIT_CALL, WAIT_AWAIT, WAIT_COG, WAIT_GUARD } WaitKind;
#define WAIT_WORDS "get|call|await|cog|guard"

typedef struct {
  Task task;
  WaitKind kind;
  const Instruction *site; /* NULL for WAIT_COG */
  const char *target;      /* the task of the next wait; NULL for WAIT_GUARD */
  bool started;            /* the task has taken a step */
  Position position;
} Wait;

typedef struct {
  const char *id;
  const char *fingerprint; /* rests on names alone, so it outlives edits that move lines */
  bool stuck;
  Weight weight;
  const char *context; /* or NULL */
  long context_number; /* among the contexts of its <results>, from 1; 0 if it is not there */
  Words cycles;
  Piece *pieces;
  int piece_count;
  Step *steps;
  int step_count;
  Wait *waits;
  int wait_count;
  bool known; /* the baseline has it */
} Deadlock;

/* Checks the element against the program, and copies all that it needs to `arena`. */
Deadlock witness_read(Arena *arena, const Program *program, const Cycles *cycles,
                      const Element *element);

const char *witness_fingerprint(Arena *arena, const Element *deadlock);

/* The first wait that stands at a site: the place at which the deadlock is reported. */
const Wait *witness_head(const Deadlock *deadlock);

/* How many waits share the site of `wait`; 0 unless it is the first of them. */
int witness_site_share(const Deadlock *deadlock, const Wait *wait);

bool witness_waits_at(const Deadlock *deadlock, const Instruction *site);

static inline const Event *step_end(const Step *step) {
  return &step->events[step->event_count - 1];
}

#endif
