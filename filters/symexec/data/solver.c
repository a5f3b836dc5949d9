#include "filters/symexec/data/solver.h"

#include "filters/symexec/data/number.h"
#include "filters/symexec/data/operation.h"
#include "filters/symexec/data/prover.h"
#include "filters/symexec/watch.h"

enum { MAX_GUESSES = 200, MAX_CANDIDATES = 512, MAX_CACHED = 1 << 18 };
enum { EASY_WORK = 20, PROVER_WORK = 10000, HARD_WORK = 200000 };

typedef struct Reply {
  Answer answer;
  int work;
} Reply;

static Assignment *find_assignment(const Problem *problem, Value symbol) {
  for (int i = 0; i < problem->model.count; i++)
    if (problem->model.items[i].symbol == symbol)
      return &problem->model.items[i];
  return NULL;
}

static void add_symbol(void *context, Value symbol) {
  Problem *problem = context;
  if (!find_assignment(problem, symbol))
    VECTOR_PUSH(problem->model, (Assignment){symbol, VALUE_NONE});
}

static bool is_linked(const Problem *problem, Value value) {
  const Term *term = value_term(value);
  if (!term)
    return find_assignment(problem, value);
  for (int i = 0; term->holds && i < term->count; i++)
    if (is_linked(problem, term->parts[i]))
      return true;
  return false;
}

static void add_constraint(Problem *problem, Value constraint) {
  VECTOR_PUSH(problem->constraints, constraint);
  value_visit(constraint, HOLDS_SYMBOL, add_symbol, problem);
}

/* The rest of the path shares no symbol with the goal, and is known to have a solution. */
static void gather(Solver *solver, const ValueVector *path, Value goal) {
  Problem *problem = &solver->problem;
  problem->constraints.count = problem->model.count = 0;
  add_constraint(problem, goal);
  VECTOR_RESIZE(solver->taken, path->count);
  memset(solver->taken.items, 0, (size_t)path->count * sizeof(int));
  for (int known = 0; known < problem->model.count;) {
    known = problem->model.count;
    for (int i = 0; i < path->count; i++)
      if (!solver->taken.items[i] && is_linked(problem, path->items[i])) {
        solver->taken.items[i] = true;
        add_constraint(problem, path->items[i]);
      }
  }
}

static Value assigned(void *context, Value symbol) {
  const Assignment *assignment = find_assignment(context, symbol);
  return assignment->value ? assignment->value : symbol;
}

typedef struct {
  Value items[MAX_CANDIDATES];
  int count;
  bool complete; /* if none of them will do, no value will */
} Candidates;

static void offer(Candidates *candidates, Value value) {
  for (int i = 0; i < candidates->count; i++)
    if (candidates->items[i] == value)
      return;
  if (candidates->count < MAX_CANDIDATES)
    candidates->items[candidates->count++] = value;
  else
    candidates->complete = false;
}

/* Integers that are compared only with constants have a solution at or next to one of them, if any.
   So have strings that are only tested for equality, with one string that is none of them. */
static void offer_around(Candidates *candidates, Sort sort, Primitive comparison, Value constant) {
  if (sort == SORT_STRING) {
    offer(candidates, constant);
    offer(candidates, operation_binary(PRIM_CONCAT, constant, value_string("a")));
    candidates->complete &= comparison <= PRIM_NE;
    return;
  }
  static const int offsets[] = {0, 1, -1};
  for (size_t i = 0; i < COUNT_OF(offsets); i++) {
    Value near = sort == SORT_INT ? number_apply(PRIM_TRUNCATE, constant, constant) : constant;
    offer(candidates, sort == SORT_FLOAT ? value_float(value_as_float(constant) + offsets[i])
                                         : number_apply(PRIM_ADD, near, value_small(offsets[i])));
  }
}

/* False if the values so far already break a constraint. */
static bool survey(Problem *problem, Value symbol, Candidates *candidates) {
  for (int i = 0; i < problem->constraints.count; i++) {
    Value rest = value_rewrite(problem->constraints.items[i], HOLDS_SYMBOL, assigned, problem);
    const Term *term = value_term(rest);
    if (!term && rest != VALUE_TRUE)
      return false;
    if (!term || !symbol)
      continue;
    Value other = term->parts[term->parts[0] == symbol];
    if (term->parts[term->parts[0] != symbol] == symbol && !value_holds(other))
      offer_around(candidates, value_sort(symbol), (Primitive)term->index, other);
    else
      candidates->complete = false;
  }
  return true;
}

/* Tries telling values for the symbols from `next` on, plainest first. */
static Answer guess(Problem *problem, int next, int *budget) {
  Assignment *assignment = next < problem->model.count ? &problem->model.items[next] : NULL;
  Sort sort = assignment ? value_sort(assignment->symbol) : SORT_OTHER;
  Candidates candidates;
  candidates.count = 0;
  candidates.complete = sort == SORT_INT || sort == SORT_STRING;
  offer(&candidates, sort == SORT_STRING  ? value_string("")
                     : sort == SORT_FLOAT ? value_float(0)
                                          : VALUE_ZERO);
  if (!survey(problem, assignment ? assignment->symbol : VALUE_NONE, &candidates))
    return ANSWER_NO;
  if (!assignment)
    return ANSWER_YES;
  if (!candidates.complete && sort != SORT_FLOAT)
    offer_around(&candidates, sort, PRIM_EQ,
                 sort == SORT_STRING ? value_string("a") : value_small(1));
  for (int i = 0; i < candidates.count; i++) {
    assignment->value = candidates.items[i];
    Answer answer = --*budget < 0 ? ANSWER_UNKNOWN : guess(problem, next + 1, budget);
    if (answer == ANSWER_YES)
      return answer;
    candidates.complete &= answer == ANSWER_NO;
  }
  assignment->value = VALUE_NONE;
  return candidates.complete ? ANSWER_NO : ANSWER_UNKNOWN;
}

static Value defined(void *context, Value symbol) {
  const Assignment *definition = context;
  return symbol == definition->symbol ? definition->value : symbol;
}

/* Whether the goal defines a symbol in a way that folds another constraint to False. */
static bool contradicts(const Problem *problem) {
  Assignment definition = {0};
  definition.symbol = constraint_defines(problem->constraints.items[0], &definition.value);
  for (int i = 1; definition.symbol && i < problem->constraints.count; i++)
    if (value_rewrite(problem->constraints.items[i], HOLDS_SYMBOL, defined, &definition) ==
        VALUE_FALSE)
      return true;
  return false;
}

static Reply decide(Solver *solver, bool wants_model) {
  int budget = MAX_GUESSES;
  Answer answer = contradicts(&solver->problem) ? ANSWER_NO : guess(&solver->problem, 0, &budget);
  if (answer != ANSWER_UNKNOWN)
    return (Reply){answer, EASY_WORK};
  solver->queries++;
  answer = wants_model ? prover_solve(&solver->problem)
                       : prover_check(&solver->prover, &solver->problem);
  bool has_strings = false;
  for (int i = 0; i < solver->problem.model.count; i++)
    has_strings |= value_sort(solver->problem.model.items[i].symbol) == SORT_STRING;
  return (Reply){answer, has_strings || answer == ANSWER_UNKNOWN ? HARD_WORK : PROVER_WORK};
}

Answer solver_check(Solver *solver, const ValueVector *path, Value goal, long *work) {
  Value opposite = constraint_negate(goal);
  for (int i = 0; i < path->count; i++)
    if (path->items[i] == goal || path->items[i] == opposite)
      return path->items[i] == goal ? ANSWER_YES : ANSWER_NO;
  gather(solver, path, goal);
  if (solver->replies.count == MAX_CACHED) {
    table_free(&solver->asked);
    solver->replies.count = 0;
  }
  const ValueVector *constraints = &solver->problem.constraints;
  Key key = table_key(constraints->items, (size_t)constraints->count * sizeof(Value));
  int number = table_find(&solver->asked, key);
  Reply reply = number == NO_INDEX ? decide(solver, false) : solver->replies.items[number];
  if (number == NO_INDEX && !watch_stop()) { /* else Z3 may have been cut short */
    table_add(&solver->asked, key);
    VECTOR_PUSH(solver->replies, reply);
  }
  *work += reply.work + constraints->count;
  return reply.answer;
}

Answer solver_solve(Solver *solver, const ValueVector *path, Value goal) {
  gather(solver, path, goal);
  return decide(solver, true).answer;
}

void solver_free(Solver *solver) {
  VECTOR_FREE(solver->problem.constraints);
  VECTOR_FREE(solver->problem.model);
  VECTOR_FREE(solver->taken);
  VECTOR_FREE(solver->replies);
  table_free(&solver->asked);
  prover_free(solver->prover);
}
