/* Watches the clock, the memory and Ctrl-C while the work runs, and shows progress on a terminal.
 */
#ifndef SYMEXEC_WATCH_H
#define SYMEXEC_WATCH_H

#include <pthread.h>
#include <stdbool.h>

typedef enum { STOP_NONE, STOP_TIME, STOP_MEMORY, STOP_INTERRUPT, STOP_DEADLOCKS } Stop;

/* Starts the clock. `megabytes` of 0 is half of what the process can have. */
void watch_begin(long milliseconds, long megabytes);

/* Runs `work` on a thread with a deep stack, and returns when it does. */
void watch_run(void *(*work)(void *), void *argument);

/* Starts a thread whose stack suffices for the deepest value. False if the system has none left. */
bool watch_start_thread(pthread_t *thread, void *(*work)(void *), void *argument);

/* Why the work must stop now, if it must. Cheap enough to ask at each step. */
Stop watch_stop(void);

/* Gives the work that follows this share of the time that is left. */
void watch_allow(int percent);
long watch_milliseconds_left(void);
long watch_milliseconds_used(void);

typedef enum { COUNT_STATES, COUNT_STEPS, COUNT_CONTEXTS, COUNT_DEADLOCKS, COUNT_KINDS } Count;

void watch_count(Count count, long more);
long watch_counted(Count count);

#endif
