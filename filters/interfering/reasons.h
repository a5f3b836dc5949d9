/* Says in words why a task is selected. */
#ifndef INTERFERING_REASONS_H
#define INTERFERING_REASONS_H

#include "filters/interfering/slice.h"

/* Such as "writes connected, read at line 31, which guards the get at line 34". */
const char *reason_of_cause(Arena *arena, const Cause *cause);

/* `words`, then the wait: "... the get at line 34". */
const char *reason_about_wait(Arena *arena, const char *words, const Instruction *wait);

#endif
