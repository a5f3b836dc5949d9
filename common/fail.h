/* The two doors by which a program leaves early: bad input, and a fault of our own. */
#ifndef COMMON_FAIL_H
#define COMMON_FAIL_H

#include <setjmp.h>

enum { EXIT_CLEAN = 0, EXIT_DEADLOCK = 1, EXIT_ERROR = 2, EXIT_UNKNOWN = 3 };

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/* A place in a file. Lines and columns count from 1; 0 and NULL mean "not known". */
typedef struct {
  const char *file;
  int line;
  int column;
} Position;

/* Prints "PROGRAM: error: ..." and exits with EXIT_ERROR. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1, 2);

/* Prints "file:line:column: error: ..." and exits with EXIT_ERROR. */
_Noreturn void fail_at(Position position, const char *format, ...) PRINTF_LIKE(2, 3);

/* Reports a broken invariant and aborts. No input should reach it. */
_Noreturn void fail_internal(const char *format, ...) PRINTF_LIKE(1, 2);

/* Exits with EXIT_ERROR when the messages are already out. */
_Noreturn void fail_exit(void);

/* Makes bad input jump to `target` in silence, for a fuzzer; NULL restores the exit. */
void fail_catch(jmp_buf *target);

#endif
