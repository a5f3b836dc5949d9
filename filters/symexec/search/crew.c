#include "filters/symexec/search/crew.h"

#include <stdatomic.h>

#include "filters/symexec/watch.h"

enum { CACHE_LINE = 128 };

typedef struct {
  Worker worker;
  Crew *crew;
  pthread_t thread;
  char padding[CACHE_LINE];
} Hand;

struct Crew {
  Hand *hands;
  int size, started; /* the leader counts in both */
  pthread_mutex_t lock;
  pthread_cond_t begun, ended;
  long round; /* negative to dismiss the threads */
  int busy;
  Job *job;
  void *context;
  int count;
  atomic_int next;
};

Crew *crew_make(const Plan *plan, int size) {
  Crew *crew = memory_zeroed(1, sizeof *crew);
  crew->hands = memory_zeroed((size_t)size, sizeof *crew->hands);
  crew->size = size;
  crew->started = 1;
  pthread_mutex_init(&crew->lock, NULL);
  pthread_cond_init(&crew->begun, NULL);
  pthread_cond_init(&crew->ended, NULL);
  for (int i = 0; i < size; i++) {
    crew->hands[i].worker.machine.plan = plan;
    crew->hands[i].crew = crew;
  }
  return crew;
}

Worker *crew_leader(Crew *crew) {
  return &crew->hands[0].worker;
}

static void take_jobs(Crew *crew, Worker *worker) {
  for (int index = crew->next++; index < crew->count; index = crew->next++)
    crew->job(crew->context, worker, index);
}

/* A thread that wakes too late for a round just misses it. */
static void *serve(void *argument) {
  Hand *hand = argument;
  Crew *crew = hand->crew;
  pthread_mutex_lock(&crew->lock);
  for (long served = 0; crew->round >= 0;) {
    if (served == crew->round || !crew->job) {
      pthread_cond_wait(&crew->begun, &crew->lock);
      continue;
    }
    served = crew->round;
    crew->busy++;
    pthread_mutex_unlock(&crew->lock);
    take_jobs(crew, &hand->worker);
    pthread_mutex_lock(&crew->lock);
    if (!--crew->busy)
      pthread_cond_signal(&crew->ended);
  }
  pthread_mutex_unlock(&crew->lock);
  return NULL;
}

void crew_run(Crew *crew, int count, Job *job, void *context) {
  while (crew->started < crew->size && crew->started < count) {
    Hand *hand = &crew->hands[crew->started];
    if (watch_start_thread(&hand->thread, serve, hand))
      crew->started++;
    else
      crew->size = crew->started;
  }
  pthread_mutex_lock(&crew->lock);
  crew->job = job;
  crew->context = context;
  crew->count = count;
  crew->next = 0;
  crew->round++;
  pthread_cond_broadcast(&crew->begun);
  pthread_mutex_unlock(&crew->lock);
  take_jobs(crew, crew_leader(crew));
  pthread_mutex_lock(&crew->lock);
  while (crew->busy)
    pthread_cond_wait(&crew->ended, &crew->lock);
  crew->job = NULL;
  pthread_mutex_unlock(&crew->lock);
}

void worker_clear(Worker *worker) {
  worker->successors.count = worker->bytes.count = worker->incidents.count = 0;
}

void crew_clear(Crew *crew) {
  for (int i = 0; i < crew->started; i++)
    worker_clear(&crew->hands[i].worker);
}

long crew_solver_queries(const Crew *crew) {
  long queries = 0;
  for (int i = 0; i < crew->started; i++)
    queries += crew->hands[i].worker.machine.solver.queries;
  return queries;
}

void crew_free(Crew *crew) {
  pthread_mutex_lock(&crew->lock);
  crew->round = -1;
  pthread_cond_broadcast(&crew->begun);
  pthread_mutex_unlock(&crew->lock);
  for (int i = 0; i < crew->started; i++) {
    if (i)
      pthread_join(crew->hands[i].thread, NULL);
    worker_free(&crew->hands[i].worker);
  }
  free(crew->hands);
  free(crew);
}
