/* The threads, each with its Worker. They are started when work for them first turns up. */
#ifndef SYMEXEC_CREW_H
#define SYMEXEC_CREW_H

#include "filters/symexec/search/expand.h"

typedef struct Crew Crew;
typedef void Job(void *context, Worker *worker, int index);

Crew *crew_make(const Plan *plan, int size);

/* That of the calling thread. */
Worker *crew_leader(Crew *crew);

/* Runs the job for each index from 0 to below `count`, and returns when all are done. The caller
   takes part. */
void crew_run(Crew *crew, int count, Job *job, void *context);

/* Empties what the workers' expansions have left. */
void crew_clear(Crew *crew);
void worker_clear(Worker *worker);

long crew_solver_queries(const Crew *crew);
void crew_free(Crew *crew);

#endif
