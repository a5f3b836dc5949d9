/* What one code shows by itself about its futures: which are resolved when it waits for them, and
   which of the tasks that it has started may still run. */
#ifndef CYCLES_FUTURES_H
#define CYCLES_FUTURES_H

#include "common/flow.h"

typedef struct Futures Futures;

/* Lives as long as the program. */
Futures *futures_analyse(Program *program, Flow *flow);

/* Whether the task is sure not to wait here for the future in this operand. */
bool futures_resolved(Futures *futures, const Instruction *wait, Operand operand);

typedef enum { TASK_UNSENT, TASK_ENDED, TASK_RUNNING } TaskState;

/* The most that can be said, as control reaches `point`, of what `site` started earlier in the
   same run of their code. `site` may be
   any instruction: TASK_UNSENT then says that `point` cannot follow it. */
TaskState futures_task_state(Futures *futures, const Instruction *site, const Instruction *point);

/* The same when that run has ended: by a return, or by one of the instructions that `throws` marks.
 */
TaskState futures_task_left(Futures *futures, const Instruction *site, const bool *throws);

#endif
