/* Z3, spoken to in SMT-LIB. The library is loaded by the first query: that takes far longer than
   most runs do. If it is missing or gives up, the answer is ANSWER_UNKNOWN. */
#ifndef SYMEXEC_PROVER_H
#define SYMEXEC_PROVER_H

#include "filters/symexec/data/solver.h"

typedef struct Prover Prover;

/* Starts *prover if it is NULL. */
Answer prover_check(Prover **prover, Problem *problem);

/* Fills in the model, with a Z3 of its own so that no earlier query shows in the values. */
Answer prover_solve(Problem *problem);

void prover_free(Prover *prover);

#endif
