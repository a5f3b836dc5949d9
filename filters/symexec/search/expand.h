/* Expands one stored state: looks for deadlocks in it, and packs the states that follow it. The
   result depends only on the state and the quest, never on the thread. */
#ifndef SYMEXEC_EXPAND_H
#define SYMEXEC_EXPAND_H

#include "filters/symexec/search/pack.h"
#include "filters/symexec/search/quest.h"
#include "filters/symexec/search/stubborn.h"
#include "filters/symexec/search/twins.h"

/* How to get from one state to the next. */
typedef struct {
  int place;    /* in World.pending, or MOVE_START or MOVE_TICK */
  int outcome;  /* how many lists of choices come before its own */
  bool chained; /* the step is followed by all that no other task can interfere with */
} Move;

typedef struct {
  Move move;
  int known;  /* the number of the state if it was stored before, or NO_INDEX */
  int offset; /* in Worker.bytes */
  Key key;    /* without its bytes */
  Sleepers sleepers;
} Successor;

typedef struct {
  Outcome outcome;
  Remark remark;
} Incident;

/* All that one thread needs. A zeroed Worker is ready, once its machine has a plan. */
typedef struct {
  Machine machine;
  World state, next;
  Packer packer;
  Waits waits;
  Lookahead lookahead;
  Stubborn stubborn;
  Twins twins;
  VECTOR(Bits) reach;
  IntVector ready;
  Sleepers sleepers, still_asleep; /* before the move that is being made, and so far in it */

  /* Expansions add to these; the caller empties them. */
  VECTOR(Successor) successors;
  Bytes bytes;
  VECTOR(Incident) incidents;
} Worker;

typedef struct {
  const Quest *quest;
  int depth;
  const Table *states; /* the first is the one before the start */
  long work_limit;
  bool sleeps;
} Expander;

typedef struct {
  int state;
  bool fully; /* asked for: leave out no ready task. Given: none was left out. */
  Sleepers sleepers;

  const Worker *worker;
  int first_successor, end_successor, first_incident, end_incident;
  bool abandoned; /* time or work ran out */
  bool deadlocked, news;
  bool withholds; /* some task is past the bound on depth */
  Bits doubts;
  unsigned seen;
  long work;
} Expansion;

void expand(const Expander *expander, Worker *worker, Expansion *expansion);

/* Makes a move again in a recorded world, which then lists its pending tasks like the stored state.
   False if the move has no such outcome there. */
bool expand_again(const Expander *expander, Worker *worker, World *run, Move move);

void worker_free(Worker *worker);

#endif
