#include "common/fail.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static jmp_buf *catcher;

void fail_catch(jmp_buf *target) {
  catcher = target;
}

void fail_exit(void) {
  if (catcher)
    longjmp(*catcher, 1);
  /* Buffered output is dropped: what a failed run has not yet written, it should not write. */
  _exit(EXIT_ERROR);
}

/* One write, so that the stages of a pipe do not mix their lines. Needs no heap, and lets no
   control character of the input reach a terminal. */
static void say(Position at, const char *severity, const char *format, va_list arguments) {
  char message[2048];
  char line[3072];
  vsnprintf(message, sizeof message, format, arguments);
  if (at.file && at.line)
    snprintf(line, sizeof line, "%.900s:%d:%d: %s: %s", at.file, at.line, at.column ? at.column : 1,
             severity, message);
  else
    snprintf(line, sizeof line, "%.900s: %s: %s", at.file ? at.file : program_invocation_short_name,
             severity, message);
  for (unsigned char *c = (unsigned char *)line; *c; c++) {
    if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0)
      c[0] = c[1] = '?';
    else if (*c < ' ' || *c == 0x7f)
      *c = '?';
  }
  fprintf(stderr, "%s\n", line);
}

void fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (!catcher)
    say((Position){0}, "error", format, arguments);
  va_end(arguments);
  fail_exit();
}

void fail_at(Position position, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (!catcher)
    say(position, "error", format, arguments);
  va_end(arguments);
  fail_exit();
}

void fail_internal(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say((Position){0}, "internal error", format, arguments);
  va_end(arguments);
  abort();
}
