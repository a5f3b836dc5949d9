/* Reads <cycles>. docs/document.md says what the section promises. */
#ifndef COMMON_CYCLES_H
#define COMMON_CYCLES_H

#include "common/options.h"
#include "common/program.h"

typedef struct {
  const char *id;
  int index;
  From from;                 /* the starts from which it may close */
  bool component;            /* it stands for every cycle over some of its waits */
  const Instruction **waits; /* each site once */
  int wait_count;
  const Element *element;
} Cycle;

typedef struct {
  From from; /* the starts that were analysed */
  Cycle *items;
  int count;
  Names ids;
} Cycles;

/* Lives as long as the program. */
const Cycles *cycles_read(Program *program, const Element *section);

/* The cycle with that id; anything else is an error at `element`. `cycles` may be NULL. */
const Cycle *cycles_require(const Cycles *cycles, const Element *element, const char *id);

static inline bool from_includes(From from, From start) {
  return from == FROM_ALL || from == start;
}

/* Whether contexts are made for the cycle: unless the analysis has ruled it out from contexts. The
   paper makes them for the cycles from main. */
static inline bool cycles_seed_contexts(const Cycles *cycles, const Cycle *cycle) {
  return cycles->from == FROM_MAIN || from_includes(cycle->from, FROM_CONTEXTS);
}

#endif
