#include "filters/symexec/watch.h"

#include <malloc.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "common/fail.h"

enum {
  MEGABYTE = 1 << 20,
  STACK_SIZE = 96 * MEGABYTE,
  TICK_MILLISECONDS = 5,
  PROGRESS_AFTER_MILLISECONDS = 1000,
  TICKS_PER_PROGRESS = 40
};

static struct timespec started;
static long time_limit, memory_limit;
static atomic_long now, deadline;
static atomic_int fatal; /* a Stop that is never lifted */
static atomic_long counts[COUNT_KINDS];

static long clock_milliseconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (time.tv_sec - started.tv_sec) * 1000 + (time.tv_nsec - started.tv_nsec) / 1000000;
}

/* The number at that place in a file of the kernel's, or `absent`. */
static long read_number(const char *path, int place, long absent) {
  char line[256];
  FILE *file = fopen(path, "r");
  char *next = file ? fgets(line, sizeof line, file) : NULL;
  long number = 0;
  for (int i = 0; next && i <= place; i++)
    number = strtol(next, &next, 10);
  if (file)
    (void)fclose(file);
  return number > 0 ? number : absent;
}

static long default_memory(void) {
  long bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  long group = read_number("/sys/fs/cgroup/memory.max", 0, bytes);
  return (group < bytes ? group : bytes) / 2;
}

/* Under a limit on its address space, the process keeps room to double its largest table. */
static bool out_of_memory(long *limit) {
  struct rlimit space;
  long page = sysconf(_SC_PAGESIZE);
  *limit = *limit ? *limit : default_memory();
  return read_number("/proc/self/statm", 1, 0) * page > *limit ||
         (!getrlimit(RLIMIT_AS, &space) && space.rlim_cur != RLIM_INFINITY &&
          (rlim_t)(read_number("/proc/self/statm", 0, 0) * page) > space.rlim_cur / 4 * 3);
}

static bool is_interrupted(void) {
  sigset_t pending;
  return !sigpending(&pending) && sigismember(&pending, SIGINT) == 1;
}

static void show_progress(void) {
  (void)fprintf(stderr, "\r\033[K%ld s: %ld states, %ld contexts, %ld deadlocks", now / 1000,
                watch_counted(COUNT_STATES), watch_counted(COUNT_CONTEXTS),
                watch_counted(COUNT_DEADLOCKS));
}

static bool finishes_within_tick(pthread_t thread) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_nsec += TICK_MILLISECONDS * 1000000L;
  until.tv_sec += until.tv_nsec / 1000000000;
  until.tv_nsec %= 1000000000;
  return !pthread_timedjoin_np(thread, NULL, &until);
}

bool watch_start_thread(pthread_t *thread, void *(*work)(void *), void *argument) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_SIZE);
  bool running = !pthread_create(thread, &attributes, work, argument);
  pthread_attr_destroy(&attributes);
  return running;
}

void watch_begin(long milliseconds, long megabytes) {
  memory_limit = megabytes * MEGABYTE;
  clock_gettime(CLOCK_MONOTONIC, &started);
  deadline = time_limit = milliseconds;
  /* Ctrl-C is blocked and looked for, not handled: Z3 swaps handlers in and out on any thread. */
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  pthread_sigmask(SIG_BLOCK, &blocked, NULL);
  mallopt(M_TOP_PAD, MEGABYTE); /* a thread's heap grows by a system call each time */
}

void watch_run(void *(*work)(void *), void *argument) {
  pthread_t thread;
  if (!watch_start_thread(&thread, work, argument))
    fail("out of memory: cannot start a thread");
  bool shown = false;
  for (long tick = 0; !finishes_within_tick(thread); tick++) {
    now = clock_milliseconds();
    if (is_interrupted())
      fatal = STOP_INTERRUPT;
    if (!fatal && out_of_memory(&memory_limit))
      fatal = STOP_MEMORY;
    if (now >= PROGRESS_AFTER_MILLISECONDS && tick % TICKS_PER_PROGRESS == 0 &&
        isatty(STDERR_FILENO)) {
      show_progress();
      shown = true;
    }
  }
  if (shown)
    (void)fputs("\r\033[K", stderr);
}

Stop watch_stop(void) {
  Stop stop = (Stop)atomic_load_explicit(&fatal, memory_order_relaxed);
  return stop ? stop : watch_milliseconds_left() ? STOP_NONE : STOP_TIME;
}

void watch_allow(int percent) {
  long from = now;
  deadline = from + (time_limit - from) * percent / 100;
}

long watch_milliseconds_left(void) {
  long left = atomic_load_explicit(&deadline, memory_order_relaxed) -
              atomic_load_explicit(&now, memory_order_relaxed);
  return left > 0 ? left : 0;
}

long watch_milliseconds_used(void) {
  return clock_milliseconds();
}

void watch_count(Count count, long more) {
  atomic_fetch_add_explicit(&counts[count], more, memory_order_relaxed);
}

long watch_counted(Count count) {
  return counts[count];
}
