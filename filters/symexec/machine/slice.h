/* Finds the data that no branch, guard, receiver or exception depends on, so that states which
   differ only in it become one.

   Sound because an instruction is skipped only if it cannot throw and its result reaches no such
   use, through variables, fields, parameters and futures. A branch is skipped only if both ways
   lead on to the same instruction that is not. So every execution runs the same such instructions.
   A skipped function that never returns adds executions; the replay, which skips nothing, refuses
   a witness that needs one. */
#ifndef SYMEXEC_SLICE_H
#define SYMEXEC_SLICE_H

#include "filters/symexec/machine/plan.h"

/* Sets skip, live, kept, result_needed and needed_fields. Without `slice` nothing is skipped. */
void slice_analyse(Plan *plan, bool slice);

#endif
