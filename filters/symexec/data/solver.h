/* Decides path conditions: by folding, by trying telling values, from a cache, and last by Z3. */
#ifndef SYMEXEC_SOLVER_H
#define SYMEXEC_SOLVER_H

#include "filters/symexec/data/table.h"

typedef enum { ANSWER_NO, ANSWER_YES, ANSWER_UNKNOWN } Answer;

typedef struct {
  Value symbol;
  Value value;
} Assignment;

/* Constraints that are linked by their symbols, and a value for each symbol once they are solved.
 */
typedef struct {
  ValueVector constraints;
  VECTOR(Assignment) model;
} Problem;

/* One for each thread. A zeroed Solver is ready. */
typedef struct {
  Problem problem;
  IntVector taken;
  Table asked;
  VECTOR(struct Reply) replies;
  struct Prover *prover;
  long queries; /* that reached Z3 */
} Solver;

/* Whether `goal` can hold together with `path`, which can hold. Adds to `work` what the answer
   costs without the cache, so that the sum is the same on any thread. */
Answer solver_check(Solver *solver, const ValueVector *path, Value goal, long *work);

/* The same, and leaves in solver->problem.model a value for each symbol that is linked to `goal`.
   The values do not depend on what the solver was asked before. */
Answer solver_solve(Solver *solver, const ValueVector *path, Value goal);

void solver_free(Solver *solver);

#endif
