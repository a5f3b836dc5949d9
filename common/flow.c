#include "common/flow.h"

typedef struct Use {
  int variable;
  Indices definitions;
  struct Use *next;
} Use;

typedef struct {
  Indices predecessors;
  Use *uses;
  int loops; /* the backward edges that span it */
  int visit, listing, trace;
} Point;

enum { UNASSIGNED = -1, REASSIGNED = -2 };

typedef struct {
  Point *points;
  int *only_definition; /* for each variable; or UNASSIGNED, or REASSIGNED */
} CodeFlow;

struct Flow {
  Arena *arena;
  CodeFlow *codes;
  unsigned *effects; /* of each function and query */
  int walk;          /* stamps the points that the latest walk has met */
};

static void link_points(Flow *flow, const Code *code, Point *points) {
  int next[3];
  for (int i = 0; i < code->instruction_count; i++)
    for (int k = instruction_successors(&code->instructions[i], next); k-- > 0;) {
      points[next[k]].predecessors.count++;
      if (next[k] <= i) {
        points[next[k]].loops++;
        points[i + 1].loops--;
      }
    }
  for (int i = 0; i < code->instruction_count; i++) {
    points[i + 1].loops += points[i].loops;
    points[i].predecessors.items = ARENA_NEW(flow->arena, int, points[i].predecessors.count);
    points[i].predecessors.count = 0;
  }
  for (int i = 0; i < code->instruction_count; i++)
    for (int k = instruction_successors(&code->instructions[i], next); k-- > 0;) {
      Indices *predecessors = &points[next[k]].predecessors;
      ((int *)predecessors->items)[predecessors->count++] = i;
    }
}

static const CodeFlow *code_flow(Flow *flow, const Code *code) {
  CodeFlow *known = &flow->codes[code->index];
  if (known->points)
    return known;
  known->points = ARENA_NEW(flow->arena, Point, code->instruction_count + 1);
  link_points(flow, code, known->points);
  int *only = known->only_definition = ARENA_NEW(flow->arena, int, code->variable_count);
  for (int i = 0; i < code->variable_count; i++)
    only[i] = i < code->parameter_count ? code->instruction_count + i : UNASSIGNED;
  for (int i = 0; i < code->instruction_count; i++) {
    int to = code->instructions[i].to;
    if (to != NO_INDEX)
      only[to] = only[to] == UNASSIGNED ? i : REASSIGNED;
  }
  return known;
}

static Point *point_of(Flow *flow, const Instruction *instruction) {
  return &code_flow(flow, instruction->code)->points[instruction_index(instruction)];
}

Indices flow_predecessors(Flow *flow, const Instruction *instruction) {
  return point_of(flow, instruction)->predecessors;
}

bool flow_repeats(Flow *flow, const Instruction *instruction) {
  return point_of(flow, instruction)->loops > 0;
}

/* Walks back from `start` and lists the definitions of `variable`. */
static Indices walk_back(Flow *flow, const Instruction *start, int variable) {
  const Code *code = start->code;
  Point *points = code_flow(flow, code)->points;
  IntVector found = {0};
  IntVector pending = {0};
  int walk = ++flow->walk;
  VECTOR_PUSH(pending, instruction_index(start));
  points[instruction_index(start)].visit = walk;
  while (pending.count) {
    int at = pending.items[--pending.count];
    if (at == 0 && variable < code->parameter_count)
      VECTOR_PUSH(found, code->instruction_count + variable);
    for (int i = 0; i < points[at].predecessors.count; i++) {
      int before = points[at].predecessors.items[i];
      bool defines = code->instructions[before].to == variable;
      if (defines && points[before].listing != walk) {
        points[before].listing = walk;
        VECTOR_PUSH(found, before);
      }
      /* An instruction that throws leaves the old value in place. */
      if ((!defines || code->instructions[before].handler == at) && points[before].visit != walk) {
        points[before].visit = walk;
        VECTOR_PUSH(pending, before);
      }
    }
  }
  Indices indices = {VECTOR_KEEP(flow->arena, found), found.count};
  VECTOR_FREE(found);
  VECTOR_FREE(pending);
  return indices;
}

Indices flow_definitions(Flow *flow, const Instruction *use, Operand operand) {
  if (operand.kind != OPERAND_VARIABLE)
    return (Indices){0};
  const int *only = &code_flow(flow, use->code)->only_definition[operand.index];
  if (*only != REASSIGNED)
    return (Indices){only, *only != UNASSIGNED};
  Point *point = point_of(flow, use);
  for (const Use *known = point->uses; known; known = known->next)
    if (known->variable == operand.index)
      return known->definitions;
  Use fresh = {operand.index, walk_back(flow, use, operand.index), point->uses};
  point->uses = arena_copy(flow->arena, &fresh, sizeof fresh);
  return fresh.definitions;
}

static unsigned primitive_effects(const Instruction *instruction) {
  switch (instruction->primitive) {
  case PRIM_DIV:
  case PRIM_MOD: {
    Operand divisor = instruction->args[1];
    bool safe = divisor.kind == OPERAND_INTEGER && strpbrk(divisor.digits, "123456789");
    return safe ? 0 : EFFECT_THROWS;
  }
  case PRIM_RAT:
  case PRIM_FLOOR:
  case PRIM_CEIL:
  case PRIM_SQRT:
  case PRIM_LOG:
  case PRIM_SUBSTR:
  case PRIM_RANDOM:
    return EFFECT_THROWS;
  case PRIM_NOW:
  case PRIM_DEADLINE:
    return EFFECT_CLOCK;
  case PRIM_HOST:
    return EFFECT_HOST;
  case PRIM_DESTINY:
    return EFFECT_DESTINY;
  default:
    return 0;
  }
}

bool flow_may_be_null(Flow *flow, const Instruction *use, Operand operand) {
  Indices definitions = flow_definitions(flow, use, operand);
  for (int i = 0; i < definitions.count; i++) {
    if (definitions.items[i] >= use->code->instruction_count)
      return true;
    Op op = use->code->instructions[definitions.items[i]].op;
    if (op != OP_NEW && op != OP_ASYNC)
      return true;
  }
  return !definitions.count && operand.kind != OPERAND_THIS;
}

static bool awaits_null(Flow *flow, const Instruction *await) {
  for (int i = 0; i < await->future_count; i++)
    if (flow_may_be_null(flow, await, await->futures[i]))
      return true;
  return await->field_count > 0;
}

unsigned flow_effects(Flow *flow, const Instruction *instruction) {
  switch (instruction->op) {
  case OP_PRIM:
    return primitive_effects(instruction);
  case OP_APPLY:
    return flow->effects[instruction->callee->index];
  case OP_UNKNOWN:
    return type_holds_references(instruction->type) ? EFFECT_UNKNOWN : 0;
  case OP_NEW:
    return instruction->local && instruction->class->init ? EFFECT_THROWS : 0;
  case OP_ASYNC:
    return flow_may_be_null(flow, instruction, instruction->args[0]) ? EFFECT_THROWS : 0;
  case OP_AWAIT:
    return (awaits_null(flow, instruction) ? EFFECT_THROWS : 0) |
           (instruction->min.kind != OPERAND_NONE ? EFFECT_CLOCK : 0) |
           (instruction->callee ? flow->effects[instruction->callee->index] : 0);
  case OP_DELAY:
    return EFFECT_CLOCK;
  case OP_CALL:
  case OP_GET:
  case OP_THROW:
  case OP_DIE:
  case OP_UNSUPPORTED:
    return EFFECT_THROWS;
  default:
    return 0;
  }
}

unsigned flow_code_effects(const Flow *flow, const Code *code) {
  return flow->effects[code->index];
}

static void push_definitions(Flow *flow, IntVector *pending, const Instruction *use,
                             const Operand *operands, int count) {
  for (int i = 0; i < count; i++) {
    Indices definitions = flow_definitions(flow, use, operands[i]);
    for (int k = 0; k < definitions.count; k++)
      VECTOR_PUSH(*pending, definitions.items[k]);
  }
}

/* What the result of the instruction adds to the sources of its operands. */
static unsigned own_sources(Flow *flow, const Instruction *step) {
  if (step->op == OP_ASYNC)
    return SOURCE_SENT;
  if (step->op == OP_LOAD)
    return type_holds_references(step->code->class->fields[step->index].type) ? SOURCE_OTHER : 0;
  if (step->op == OP_GET || step->op == OP_CALL || step->op == OP_CATCH)
    return SOURCE_OTHER;
  return flow_effects(flow, step) & (EFFECT_DESTINY | EFFECT_UNKNOWN) ? SOURCE_OTHER : 0;
}

unsigned flow_future_sources(Flow *flow, const Instruction *wait) {
  if (wait->op == OP_CALL)
    return SOURCE_SENT;
  const Code *code = wait->code;
  Point *points = code_flow(flow, code)->points;
  int trace = ++flow->walk;
  unsigned sources = wait->field_count ? SOURCE_OTHER : 0;
  IntVector pending = {0};
  push_definitions(flow, &pending, wait, wait->futures, wait->future_count);
  push_definitions(flow, &pending, wait, wait->args, wait->op == OP_GET);
  while (pending.count) {
    int at = pending.items[--pending.count];
    if (at >= code->instruction_count) {
      sources |= SOURCE_PARAMETER;
    } else if (points[at].trace != trace) {
      const Instruction *step = &code->instructions[at];
      points[at].trace = trace;
      sources |= own_sources(flow, step);
      if (step->op == OP_MOVE || step->op == OP_MAKE || step->op == OP_PART || step->op == OP_APPLY)
        push_definitions(flow, &pending, step, step->args, step->arg_count);
    }
  }
  VECTOR_FREE(pending);
  return sources;
}

/* Hands the effects of each function on to those that apply it. */
static void summarise_functions(Flow *flow, const Program *program) {
  IntVector *users = memory_zeroed(program->code_count, sizeof *users);
  IntVector pending = {0};
  for (int i = 0; i < program->code_count; i++) {
    const Code *code = &program->codes[i];
    if (code->kind != CODE_FUNCTION && code->kind != CODE_QUERY)
      continue;
    for (int k = 0; k < code->instruction_count; k++) {
      flow->effects[i] |= flow_effects(flow, &code->instructions[k]);
      for (int arg = 0; arg < code->instructions[k].arg_count; arg++)
        flow->effects[i] |= code->instructions[k].args[arg].kind == OPERAND_NULL ? EFFECT_NULL : 0;
      if (code->instructions[k].op == OP_APPLY)
        VECTOR_PUSH(users[code->instructions[k].callee->index], i);
    }
    VECTOR_PUSH(pending, i);
  }
  while (pending.count) {
    int callee = pending.items[--pending.count];
    for (int i = 0; i < users[callee].count; i++) {
      int user = users[callee].items[i];
      if (flow->effects[callee] & ~flow->effects[user])
        VECTOR_PUSH(pending, user);
      flow->effects[user] |= flow->effects[callee];
    }
  }
  for (int i = 0; i < program->code_count; i++)
    VECTOR_FREE(users[i]);
  free(users);
  VECTOR_FREE(pending);
}

Flow *flow_analyse(Program *program) {
  Flow *flow = ARENA_NEW(&program->arena, Flow, 1);
  flow->arena = &program->arena;
  flow->codes = ARENA_NEW(flow->arena, CodeFlow, program->code_count);
  flow->effects = ARENA_NEW(flow->arena, unsigned, program->code_count);
  summarise_functions(flow, program);
  return flow;
}
