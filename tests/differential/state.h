/* The state of the reference machine, as plain fixed arrays. A model that outgrows them is left
   out of the comparison. */
#ifndef DIFFERENTIAL_STATE_H
#define DIFFERENTIAL_STATE_H

#include "tests/differential/model.h"

enum { MAX_OBJECTS = 10, MAX_TASKS = 24, MAX_FRAMES = 4, MAX_CHOICES = 8 };

/* Every value is one number, and 0 is the value that a variable starts with: 0, False, null, Nil
   or Void. An object is its index, and a future its task's name. A list has a digit in base
   LIST_BASE for each object, plus one, the head lowest. A box is its content times BOX_TAGS, plus
   its tag. */
typedef int32_t Value;
enum { LIST_BASE = 16, MAX_LIST_LENGTH = 7 };
enum { TAG_VOID, TAG_NUM, TAG_REF, TAG_LATER, BOX_TAGS };

static inline int box_tag(Value box) {
  return box & (BOX_TAGS - 1);
}

static inline Value box_content(Value box) {
  return (box - box_tag(box)) / BOX_TAGS;
}

typedef struct {
  int statement;
  int self; /* 0 in main */
  Value locals[FIRST_FIELD];
  Value loops[MAX_LOOP_DEPTH + 1]; /* the turns or the list that each loop has left */
  Value rethrown;                  /* what the running `finally` will throw again */
} Frame;

typedef enum {
  QUEUED,
  SUSPENDED, /* at an await or a suspend */
  BLOCKED,   /* it holds its cog, at a get or a duration */
  RETURNED,
  FAILED
} Status;

typedef struct {
  Value name;
  Status status;
  int cog;      /* the first object of the cog; 0 for that of main */
  Value result; /* a number or an exception, once it has ended */
  Value future; /* that of the get or the call at which it waits */
  int sleep;    /* the least time left of a duration */
  int slack;    /* how much longer it may take */
  int due;      /* one more than the time left to its deadline; 0 if it has none */
  int depth;
  Frame frames[MAX_FRAMES];
} Task;

typedef enum { UNBORN, ALIVE, DEAD } Life;

typedef struct {
  int class;
  int cog;
  Life life; /* unborn until the init block of a new cog starts */
  Value fields[VAR_COUNT - FIRST_FIELD];
} Object;

typedef struct {
  int clock;
  int object_count;
  int task_count;
  Object objects[MAX_OBJECTS]; /* 0 is null */
  Task tasks[MAX_TASKS];
} State;

/* What running code needs beside the state. */
typedef struct {
  const Model *model;
  State *state;
  Task *task;
  Exception thrown; /* 0 if nothing is */
  bool gave_up;     /* a limit was met */
  /* The values of `random` in this step: the caller counts through them like an odometer. */
  int choices[MAX_CHOICES];
  int ranges[MAX_CHOICES];
  int choice_count;
} Machine;

static inline bool task_ended(const Task *task) {
  return task->status >= RETURNED;
}

static inline Frame *task_frame(Task *task) {
  return &task->frames[task->depth - 1];
}

static inline const Node *task_statement(const Model *model, const Task *task) {
  return model->statements.items[task->frames[task->depth - 1].statement];
}

/* The task of that name, or NULL. */
Task *state_task(State *state, Value name);

void state_copy(State *to, const State *from);

/* Drops the ended tasks whose futures nobody holds. */
void state_collect(State *state);

/* It does not depend on the order of the tasks. */
uint64_t state_hash(const State *state);

#endif
