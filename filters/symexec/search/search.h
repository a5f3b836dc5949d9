/* A breadth-first search of the states from one start. States are expanded in batches, on any
   thread, and stored in the order of the batch, so the course of a search is always the same. */
#ifndef SYMEXEC_SEARCH_H
#define SYMEXEC_SEARCH_H

#include "filters/symexec/search/crew.h"
#include "filters/symexec/search/graph.h"

/* Zeroed but for the first two, it is ready to run. */
typedef struct {
  Quest *quest;
  int depth; /* 0 for no bound */

  bool complete;
  bool met_bound;
  long work;

  Graph graph;
  unsigned seen; /* that of the quest when the graph was begun */
  int next;      /* the first state that has not been expanded */
  bool sleeps;   /* it uses sleep sets */
  int checked;   /* how many states there were when it last looked for a cycle */
  IntVector
      revisits; /* states to be expanded again: with fewer sleepers if it sleeps, else fully */
  int next_revisit;
  VECTOR(Expansion) batch;
} Search;

/* Goes on until it is complete, the quest is settled, the watch says stop, or it has done about
   `budget` more work. `crew` is NULL, or is led by `worker`. */
void search_run(Search *search, Worker *worker, Crew *crew, long budget);

/* Frees the states, and leaves it ready for a search to another depth. */
void search_reset(Search *search, int depth);

#endif
