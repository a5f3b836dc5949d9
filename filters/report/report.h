/* What a report is made from: one document, or the merged shards of one run, as plain structs.
   docs/document.md gives the meaning of each part. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "common/document.h"
#include "filters/report/source.h"
#include "filters/report/spool.h"
#include "filters/report/witness.h"

/* From best to worst. A cycle's status is a verdict under other words. */
typedef enum { VERDICT_FREE, VERDICT_BOUNDED, VERDICT_UNKNOWN, VERDICT_DEADLOCK } Verdict;
enum { VERDICT_SKIPPED = VERDICT_DEADLOCK + 1, START_VERDICT_COUNT };
#define VERDICT_WORDS "free|bounded|unknown|deadlock|skipped"
#define STATUS_WORDS "refuted|bounded|unknown|confirmed"

typedef enum { STOP_NONE, STOP_DEADLOCKS, STOP_TIME, STOP_MEMORY, STOP_INTERRUPT } Stop;
#define STOP_WORDS "none|deadlocks|time|memory|interrupt"

enum { ABSENT = -1 };

typedef struct {
  const Cycle *cycle;
  Verdict status;
  int main_depth, tasks, depth; /* the bounds that were searched in full, or ABSENT */
} Outcome;

typedef struct {
  const char *what;
  Position position;
} Note;
typedef VECTOR(Note) Notes;

typedef struct {
  const char *deadlock;
  int step; /* 0 is the setup */
  const char *what;
} Departure;

typedef struct {
  Position position; /* in the document */
  Verdict verdict;
  Stop stopped;
  const char *from, *fields; /* as symexec was asked, or NULL */
  bool replay;
  int shard, shard_count; /* 0 for a whole run */
  const char *digest;
  int main; /* a Verdict, VERDICT_SKIPPED or ABSENT */
  const char *main_reason;
  long contexts[START_VERDICT_COUNT]; /* how many had each verdict */
  VECTOR(Outcome) outcomes;
  Notes bounds, gaps, assumptions;
  VECTOR(Departure) departures;
  VECTOR(Deadlock) deadlocks;
  Names deadlocking; /* the number of each context that has a deadlock, by its id */
} Results;

typedef struct {
  const char *id, *from, *reason;
  const Instruction **waits;
  int wait_count;
  bool searched; /* it is a cycle from other starts */
} Discarded;

/* A task that matters to a cycle. */
typedef struct {
  const Code *method;
  int min, max;
  const char *reason; /* or NULL */
} Interfering;

typedef struct {
  const Cycle *cycle; /* or NULL */
  Interfering *tasks;
  int task_count;
} TaskSet;

typedef struct {
  const Cycle *cycle; /* NULL for the whole list */
  int tasks;
} Cut;

typedef struct {
  Arena *arena;
  Document *document;
  const Element *program_element;
  Program *program;
  Sources sources;
  Section stage; /* the last section */

  const Cycles *cycles; /* or NULL */
  VECTOR(Discarded) discarded;
  const char *algorithm; /* NULL without <interfering> */
  bool restricted;
  VECTOR(TaskSet) task_sets;
  long context_count;
  Spool contexts;
  VECTOR(Cut) cuts;

  Results results; /* before symexec, only the program's assumptions */
  bool strict;
  bool has_baseline;
  int known_count;  /* deadlocks that the baseline has too */
  int absent_count; /* those of the baseline that this run did not find */
} Report;

/* Reads and checks all the input, so that no format can fail halfway. Several paths must be all
   the shards of one run; no path is standard input. */
Report *report_read(Words paths);
void report_free(Report *report);

/* Whether one deadlock waits at every site of the cycle. */
bool report_witnesses(const Report *report, const Cycle *cycle);

/* What is left of the verdict when the deadlocks of the baseline are set aside. */
Verdict report_standing(const Report *report);
int report_exit_status(const Report *report);

#endif
