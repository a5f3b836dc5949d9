#include "filters/cycles/futures.h"

#include "filters/cycles/pairs.h"

/* The instructions that are walked for all tasks together; after that each counts as running. */
enum { MAX_TRACED = 8000000 };

/* The TaskState of one task as control reaches an instruction, and as it leaves the code there. */
typedef struct {
  unsigned char reaching : 2, leaving : 2;
} Fate;

struct Futures {
  Arena *arena;
  Flow *flow;

  long traced;
  const Fate ***fates;   /* for each code and each of its instructions, one at each instruction */
  signed char *resolved; /* for each site with one future: 1, -1, or 0 if not yet known */
};

Futures *futures_analyse(Program *program, Flow *flow) {
  Futures *futures = ARENA_NEW(&program->arena, Futures, 1);
  futures->arena = &program->arena;
  futures->flow = flow;
  futures->fates = ARENA_NEW(futures->arena, const Fate **, program->code_count);
  futures->resolved = ARENA_NEW(futures->arena, signed char, program->site_count);
  return futures;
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
  int *holders; /* as control reaches each instruction */
  Fate *fates;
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

static TaskState holder_state(int holder) {
  if (holder == UNSENT)
    return TASK_UNSENT;
  return holder == ENDED ? TASK_ENDED : TASK_RUNNING;
}

static void pass(Trail *trail, const Instruction *step, int holder, int holder_if_thrown) {
  int next[3];
  int count = instruction_successors(step, next) - (step->handler != NO_INDEX);
  for (int i = 0; i < count; i++)
    reach(trail, next[i], holder);
  Fate *fate = &trail->fates[instruction_index(step)];
  if (step->handler != NO_INDEX)
    reach(trail, step->handler, holder_if_thrown);
  else if (holder_state(holder_if_thrown) > fate->leaving)
    fate->leaving = holder_state(holder_if_thrown);
}

static void follow(Futures *futures, Trail *trail, const Instruction *step, int holder) {
  if (holder < 0 || !waits_for(step, holder)) {
    pass(trail, step, holder >= 0 && step->to == holder ? LOST : holder, holder);
    return;
  }
  /* A guard can throw early only through its other parts. */
  bool early =
      step->op == OP_AWAIT &&
      (step->field_count || (step->callee && flow_effects(futures->flow, step) & EFFECT_THROWS));
  for (int i = 0; i < step->future_count; i++)
    early |= operand_place(step->futures[i]) != holder &&
             flow_may_be_null(futures->flow, step, step->futures[i]);
  pass(trail, step, ENDED, early ? holder : ENDED);
}

static const Fate *trace_task(Futures *futures, const Instruction *site) {
  int count = site->code->instruction_count;
  Trail trail = {.holders = memory_zeroed(count, sizeof(int)),
                 .fates = ARENA_NEW(futures->arena, Fate, count)};
  for (int i = 0; i < count; i++)
    trail.holders[i] = UNSENT;
  int holder = site->op == OP_ASYNC && site->to != NO_INDEX ? site->to : LOST;
  if (site->op == OP_CALL || (site->op == OP_NEW && site->local))
    holder = ENDED;
  pass(&trail, site, holder, ENDED);
  while (trail.pending.count) {
    int at = trail.pending.items[--trail.pending.count];
    trail.fates[at].reaching = holder_state(trail.holders[at]);
    follow(futures, &trail, &site->code->instructions[at], trail.holders[at]);
  }
  free(trail.holders);
  VECTOR_FREE(trail.pending);
  return trail.fates;
}

/* NULL once the budget is spent. */
static const Fate *fates_of(Futures *futures, const Instruction *site) {
  const Code *code = site->code;
  if (!futures->fates[code->index])
    futures->fates[code->index] = ARENA_NEW(futures->arena, const Fate *, code->instruction_count);
  const Fate **fates = &futures->fates[code->index][instruction_index(site)];
  if (!*fates && futures->traced <= MAX_TRACED) {
    *fates = trace_task(futures, site);
    futures->traced += code->instruction_count;
  }
  return *fates;
}

TaskState futures_task_state(Futures *futures, const Instruction *site, const Instruction *point) {
  const Fate *fates = fates_of(futures, site);
  return fates ? (TaskState)fates[instruction_index(point)].reaching : TASK_RUNNING;
}

TaskState futures_task_left(Futures *futures, const Instruction *site, const bool *throws) {
  const Fate *fates = fates_of(futures, site);
  TaskState state = fates ? TASK_UNSENT : TASK_RUNNING;
  for (int i = 0; state != TASK_RUNNING && i < site->code->instruction_count; i++)
    if ((throws[i] || site->code->instructions[i].op == OP_RETURN) && fates[i].leaving > state)
      state = (TaskState)fates[i].leaving;
  return state;
}
