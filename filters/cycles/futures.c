#include "filters/cycles/futures.h"

#include "filters/cycles/pairs.h"

/* The instructions that are walked for all tasks together; after that each counts as running. */
enum { MAX_TRACED = 8000000 };

struct Futures {
  Arena *arena;
  Flow *flow;
  bool mortal;
  long traced;
  /* For each code and each of its instructions, a TaskState at each instruction and at the end. */
  unsigned char ***states;
  signed char *resolved; /* for each site with one future: 1, -1, or 0 if not yet known */
};

Futures *futures_analyse(Program *program, Flow *flow) {
  Futures *futures = ARENA_NEW(&program->arena, Futures, 1);
  futures->arena = &program->arena;
  futures->flow = flow;
  futures->states = ARENA_NEW(futures->arena, unsigned char **, program->code_count);
  futures->resolved = ARENA_NEW(futures->arena, signed char, program->site_count);
  for (int i = 0; i < program->code_count; i++) {
    const Code *code = &program->codes[i];
    futures->mortal |= code->kind == CODE_RECOVER;
    for (int k = 0; k < code->instruction_count; k++)
      futures->mortal |= code->instructions[k].op == OP_DIE;
  }
  return futures;
}

bool futures_mortal(const Futures *futures) {
  return futures->mortal;
}

/* A place that holds a future is a variable, or a field numbered after the variables. */
enum { SETTLED = -1, UNSETTLED = -2 };

static int field_place(const Instruction *instruction, int field) {
  return instruction->code->variable_count + field;
}

static int operand_place(Operand operand) {
  return operand.kind == OPERAND_VARIABLE ? operand.index : SETTLED;
}

/* Whether the place holds a resolved future once the instruction has run without an exception. */
static bool waits_for(const Instruction *instruction, int place) {
  for (int i = 0; i < instruction->future_count; i++)
    if (operand_place(instruction->futures[i]) == place)
      return true;
  for (int i = 0; i < instruction->field_count; i++)
    if (field_place(instruction, instruction->fields[i]) == place)
      return true;
  return instruction->op == OP_GET && operand_place(instruction->args[0]) == place;
}

static bool gets_field(Futures *futures, const Instruction *get, int place) {
  Indices before = flow_predecessors(futures->flow, get);
  if (get->op != OP_GET || before.count != 1 || instruction_index(get) == 0)
    return false;
  const Instruction *load = &get->code->instructions[before.items[0]];
  return load->op == OP_LOAD && field_place(load, load->index) == place && load->to != NO_INDEX &&
         waits_for(get, load->to);
}

/* Where the future stood before the instruction that is in `place` after it. */
static int place_before(Futures *futures, const Instruction *step, int place, bool threw) {
  bool field = place >= step->code->variable_count;
  if (!threw && step->to == place) {
    if (step->op == OP_LOAD)
      return field_place(step, step->index);
    return step->op == OP_MOVE ? operand_place(step->args[0]) : UNSETTLED;
  }
  if (!threw && (waits_for(step, place) || gets_field(futures, step, place)))
    return SETTLED;
  if (!threw && step->op == OP_STORE && field_place(step, step->index) == place)
    return operand_place(step->args[0]);
  bool others_run = step->op == OP_AWAIT || step->op == OP_CALL || step->op == OP_NEW;
  return field && others_run ? UNSETTLED : place;
}

/* Follows the future back along every path, until something has waited for it. */
static bool settled_on_all_paths(Futures *futures, const Instruction *wait, int variable) {
  const Instruction *instructions = wait->code->instructions;
  Pairs seen = {0};
  IntVector pending = {0};
  VECTOR_PUSH(pending, instruction_index(wait));
  VECTOR_PUSH(pending, variable);
  bool settled = true;
  while (settled && pending.count) {
    int place = pending.items[--pending.count];
    int at = pending.items[--pending.count];
    Indices before = flow_predecessors(futures->flow, &instructions[at]);
    settled = at != 0;
    for (int i = 0; i < before.count; i++) {
      const Instruction *step = &instructions[before.items[i]];
      bool threw = step->handler == at;
      int earlier = place_before(futures, step, place, threw);
      /* Control that can also fall into its own handler takes both ways. */
      settled &= earlier != UNSETTLED && !(threw && before.items[i] + 1 == at &&
                                           step->op != OP_THROW && step->op != OP_JUMP);
      if (earlier >= 0 && !(*pairs_slot(&seen, before.items[i], earlier))++) {
        VECTOR_PUSH(pending, before.items[i]);
        VECTOR_PUSH(pending, earlier);
      }
    }
  }
  pairs_free(&seen);
  VECTOR_FREE(pending);
  return settled;
}

bool futures_resolved(Futures *futures, const Instruction *wait, Operand operand) {
  if (operand.kind != OPERAND_VARIABLE)
    return true;
  signed char *known = &futures->resolved[wait->site];
  if (!*known || wait->future_count > 1)
    *known = settled_on_all_paths(futures, wait, operand.index) ? 1 : -1;
  return *known > 0;
}

/* One started task, as control moves on: the variable that holds its future, or one of these. */
enum { UNSENT = -1, ENDED = -2, LOST = -3 };

typedef struct {
  int *holders; /* for each instruction, and for the end */
  IntVector pending;
} Trail;

static void reach(Trail *trail, int at, int holder) {
  int old = trail->holders[at];
  if (old != UNSENT && old != ENDED && old != holder)
    holder = holder == ENDED ? old : LOST;
  if (holder != old) {
    trail->holders[at] = holder;
    VECTOR_PUSH(trail->pending, at);
  }
}

static void pass(Futures *futures, Trail *trail, const Instruction *step, int holder,
                 int holder_if_thrown) {
  int end = step->code->instruction_count;
  int next[3];
  int count = instruction_successors(step, next) - (step->handler != NO_INDEX);
  for (int i = 0; i < count; i++)
    reach(trail, next[i], holder);
  if (step->op == OP_RETURN)
    reach(trail, end, holder);
  if (step->handler != NO_INDEX)
    reach(trail, step->handler, holder_if_thrown);
  else if (flow_effects(futures->flow, step) & EFFECT_THROWS)
    reach(trail, end, holder_if_thrown);
}

static void follow(Futures *futures, Trail *trail, const Instruction *step, int holder) {
  if (holder < 0 || !waits_for(step, holder)) {
    pass(futures, trail, step, holder >= 0 && step->to == holder ? LOST : holder, holder);
    return;
  }
  /* A guard can throw early only through its other parts, or when its object dies. */
  bool early =
      step->op == OP_AWAIT && (futures->mortal || step->field_count ||
                               (step->callee && flow_effects(futures->flow, step) & EFFECT_THROWS));
  for (int i = 0; i < step->future_count; i++)
    early |= operand_place(step->futures[i]) != holder &&
             flow_may_be_null(futures->flow, step, step->futures[i]);
  pass(futures, trail, step, ENDED, early ? holder : ENDED);
}

static unsigned char *trace_task(Futures *futures, const Instruction *site) {
  int end = site->code->instruction_count;
  Trail trail = {.holders = memory_zeroed((size_t)end + 1, sizeof(int))};
  for (int i = 0; i <= end; i++)
    trail.holders[i] = UNSENT;
  int holder = site->op == OP_ASYNC && site->to != NO_INDEX ? site->to : LOST;
  if (site->op == OP_CALL || (site->op == OP_NEW && site->local))
    holder = ENDED;
  pass(futures, &trail, site, holder, ENDED);
  while (trail.pending.count) {
    int at = trail.pending.items[--trail.pending.count];
    if (at != end)
      follow(futures, &trail, &site->code->instructions[at], trail.holders[at]);
  }
  unsigned char *states = ARENA_NEW(futures->arena, unsigned char, end + 1);
  for (int i = 0; i <= end; i++)
    if (trail.holders[i] != UNSENT)
      states[i] = trail.holders[i] == ENDED ? TASK_ENDED : TASK_RUNNING;
  if (futures->mortal)
    states[end] = TASK_RUNNING;
  free(trail.holders);
  VECTOR_FREE(trail.pending);
  return states;
}

TaskState futures_task_state(Futures *futures, const Instruction *site, const Instruction *point) {
  const Code *code = site->code;
  if (!futures->states[code->index])
    futures->states[code->index] =
        ARENA_NEW(futures->arena, unsigned char *, code->instruction_count);
  unsigned char **states = &futures->states[code->index][instruction_index(site)];
  if (!*states && futures->traced > MAX_TRACED)
    return TASK_RUNNING;
  if (!*states) {
    *states = trace_task(futures, site);
    futures->traced += code->instruction_count;
  }
  return (TaskState)(*states)[point ? instruction_index(point) : code->instruction_count];
}
