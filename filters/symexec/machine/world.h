/* A state of the model, in the form in which it is run: a few flat arrays, cheap to copy. */
#ifndef SYMEXEC_WORLD_H
#define SYMEXEC_WORLD_H

#include "filters/symexec/machine/plan.h"

/* An object's values: these, then its fields. OBJECT_COG is none in the first object of a cog. */
enum { OBJECT_COG, OBJECT_HOST, OBJECT_FIELDS };

/* Without a class it is the environment, or with no interface either, the object that main runs on.
   The first object of a cog stands for that cog. */
typedef struct {
  const Class *class;
  const Interface *interface;
  int first, count; /* in World.slots */
  int cog;
  int holder;    /* of a cog: the task that keeps all others out, or NO_INDEX */
  int scheduler; /* of a cog: the routine that picks its next task, or NO_INDEX */
  bool dead, initialising;
} Object;

/* A task's values: these, then its frames. Once it has ended it has only the first.
   TASK_AWAITED is the future of a get, or the exception of a guard. Times are what is left. */
enum { TASK_RESULT, TASK_AWAITED, TASK_MIN, TASK_MAX, TASK_DEADLINE, TASK_ARRIVAL, TASK_FRAMES };

typedef enum {
  TASK_QUEUED,
  TASK_SUSPENDED,
  TASK_STARTING, /* the `init` of a new cog; this and the next two hold their cog */
  TASK_BLOCKED,
  TASK_DELAYED,
  TASK_RETURNED,
  TASK_THREW
} Status;

typedef enum {
  GUARD_PENDING, /* not evaluated: the cog is held, or a future or a duration is outstanding */
  GUARD_OPEN,
  GUARD_SHUT,
  GUARD_SHUT_BY_CHANCE /* it drew an input, so it may hold the next time */
} Guard;

/* A name for a task that does not depend on the schedule. */
typedef uint64_t Label;
enum { LABEL_TICK = 1, LABEL_MAIN, LABEL_SETUP };

/* A task is also its future. */
typedef struct {
  uint8_t status, guard;
  bool referenced; /* set by unpack: some value holds its future */
  int object;
  int first, count, top; /* in World.slots; `top` is the offset of its innermost frame */
  int age;               /* the calls and loop rounds that led to it, in a bounded search */
  int children;
  Label label; /* this and the next are lost by packing */
  const Code *method;
} Task;

typedef struct {
  const Type *type;
  Value binding;
  int owner;     /* the member of the setup whose value it is part of, or NO_INDEX */
  bool not_null; /* of a reference */
  bool trusted;  /* of data: the invariant of an enclosing value covers it */
} Symbol;

/* What was there before the first step: an object, a pending task, or a resolved future. */
enum { MAX_MEMBERS = 64 };
typedef struct {
  Value who;
  const Type *type; /* of a future's value; NULL for an object */
  Bits needs;       /* the members that must be made before it */
  /* Only a recorded world keeps these: */
  const Code *method;
  int first, count; /* its initial values, in World.origins */
} Member;

typedef struct {
  Label task;
  int pc;
  Value value;
} Input;

typedef VECTOR(Input) InputVector;
typedef VECTOR(Label) LabelVector;

typedef struct {
  VECTOR(Object) objects;
  VECTOR(Task) tasks;
  IntVector pending; /* the tasks that have not ended */
  ValueVector slots;
  VECTOR(Symbol) symbols;
  ValueVector path; /* the path condition */
  VECTOR(Member) setup;
  Value clock;
  int fresh_objects;
  bool has_likes; /* set by unpack: two tasks look alike */

  /* A recorded world is never unpacked, so it knows its whole past. */
  bool recorded;
  ValueVector origins;
  LabelVector steps;
  InputVector inputs;
} World;

void world_clear(World *world, bool recorded);
void world_copy(World *to, const World *from);
void world_free(World *world);

/* Returns where `count` new slots start, all VALUE_NONE. Pointers into the world move. */
int world_add_slots(World *world, int count);

/* `cog` is NO_INDEX for a cog of its own. Fields start as null. */
int world_add_object(World *world, const Class *class, int cog);

/* A queued task with one frame, or a future that is resolved. */
int world_add_task(World *world, const Routine *routine, int object);
int world_add_future(World *world, Status status, Value result);

void world_end_task(World *world, int task, Status status, Value result);

static inline Value *object_values(const World *world, int object) {
  return &world->slots.items[world->objects.items[object].first];
}

static inline Value *task_values(const World *world, int task) {
  return &world->slots.items[world->tasks.items[task].first];
}

static inline Value *task_frame(const World *world, int task) {
  return task_values(world, task) + world->tasks.items[task].top;
}

static inline bool task_has_ended(const World *world, int task) {
  return world->tasks.items[task].status >= TASK_RETURNED;
}

static inline bool future_is_pending(const World *world, Value future) {
  return value_tag(future) == TAG_FUTURE && !task_has_ended(world, value_index(future));
}

static inline int task_cog(const World *world, int task) {
  return world->objects.items[world->tasks.items[task].object].cog;
}

static inline int task_holder(const World *world, int task) {
  return world->objects.items[task_cog(world, task)].holder;
}

static inline bool object_is_environment(const Object *object) {
  return object->interface || (object->class && object->class->foreign);
}

/* Whether it can take a step now. */
static inline bool task_is_ready(const World *world, int task) {
  const Value *values = task_values(world, task);
  switch (world->tasks.items[task].status) {
  case TASK_QUEUED:
    return task_holder(world, task) == NO_INDEX;
  case TASK_SUSPENDED:
    return world->tasks.items[task].guard == GUARD_OPEN;
  case TASK_BLOCKED:
    return task_has_ended(world, value_index(values[TASK_AWAITED]));
  case TASK_DELAYED:
    return !values[TASK_MIN];
  default:
    return !task_has_ended(world, task);
  }
}

/* A guard's futures, those in variables first: how many there are, and one of them. */
static inline int guard_future_count(const Bytecode *await) {
  return await->source->future_count + await->source->field_count;
}
Value guard_future(const World *world, const Bytecode *await, const Value *frame, int i);

/* Adds to `set` all that the task and its descendants may yet do: see reach.h. */
void task_add_reach(const Plan *plan, const World *world, int task, Bits *set);

#endif
