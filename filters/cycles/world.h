/* The abstract objects and calls of all executions from one start. points_to_analyse builds it. */
#ifndef CYCLES_WORLD_H
#define CYCLES_WORLD_H

#include "common/flow.h"
#include "common/options.h"
#include "common/sharing.h"
#include "filters/cycles/pairs.h"

/* A set of the ways in which another cog can stand to the one at hand, by when they were made. */
typedef unsigned Ages;
enum { AGE_SAME = 1, AGE_OLDER = 2, AGE_YOUNGER = 4, AGE_ANY = 7 };

typedef struct Frame Frame;

/* Stands for the objects that one `new` makes in some circumstances. */
typedef struct Object {
  int index;
  const Class *class;       /* NULL for the holder of main */
  const struct Object *cog; /* the founder of its cog */
  bool outside;             /* it is there from the start, or comes as an unknown value */
  bool many;                /* it may stand for more than one */
  const Instruction *site;
  const Frame *creator; /* the first that made it */
  int depth;            /* how many creators tell it from others */
  bool doomed;          /* its init can fail, which kills it */
  const Frame *recover;
  int fields; /* the node of its first field; after the last comes that of its death */
} Object;

/* An instruction of `from` starts the frame `to`, or waits for it. */
typedef struct Link {
  const Instruction *site;
  Frame *from, *to;
  Ages ages; /* of the cog of `to` */
  struct Link *next, *next_caller;
} Link;

/* Stands for some runs of one code on one abstract object, as a task or in place. */
struct Frame {
  int index;
  const Code *code;
  Object *object;
  bool root; /* it can start at any time, and any number of times */
  bool many; /* it may stand for more than one run */
  bool calls_environment;
  bool *throws; /* for each instruction: whether it can here */
  Link *calls, *callers, *waits;
  const Link *origin; /* the one call that it serves, or NULL if calls share it */
  int depth;          /* how many callers tell it from others */
  int object_depth;   /* the greatest among its object and those of these callers */
  int nodes;          /* its first node */
};

/* How finely objects and frames are told apart. */
typedef struct {
  int calls;    /* by a chain of this many callers */
  int creators; /* by a chain of this many creators */
  bool sites;   /* past the chain of callers, still by the site of the call */
} Precision;

typedef struct {
  Arena arena;
  const Program *program;
  Flow *flow;
  const Sharing *sharing;
  From from;
  Precision precision;
  bool unfinished; /* even the coarsest analysis took too long: any wait may wait for any task */
  bool mortal;     /* a task that has started can be killed, wherever it stands */
  VECTOR(Object *) objects;
  VECTOR(Frame *) frames;
  VECTOR(Link *) links;
  Pairs keys, object_keys, frame_keys, link_keys;
} World;

World *world_make(const Program *program, Flow *flow, const Sharing *sharing, From from,
                  Precision precision);

/* Each of these finds or makes what it returns; a new one is the last of its vector. */
Object *world_main_object(World *world);
Object *world_outside_object(World *world, const Class *class);
Object *world_new_object(World *world, const Frame *creator, const Instruction *site);
Frame *world_shared_frame(World *world, const Code *code, Object *object);
Link *world_call(World *world, Frame *caller, const Instruction *site, const Code *code,
                 Object *object);
Link *world_wait(World *world, Frame *waiter, const Instruction *site, Frame *task);

/* Sets `many` everywhere, once all calls are known. */
void world_count(World *world);

/* Whether the two abstract cogs can stand for one real cog. */
bool world_cogs_meet(const World *world, const Object *a, const Object *b);

/* Those of the link's `ages` that its two cogs allow. Needs world_count. */
Ages world_link_ages(const Link *link, Ages ages);

void world_free(World *world);

#endif
