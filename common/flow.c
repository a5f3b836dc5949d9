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
  int visit, listing;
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

/* Walks back from `start` and lists the definitions of `variable`; with NO_INDEX, all it meets. */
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
    if (at == 0 && variable != NO_INDEX && variable < code->parameter_count)
      VECTOR_PUSH(found, code->instruction_count + variable);
    for (int i = 0; i < points[at].predecessors.count; i++) {
      int before = points[at].predecessors.items[i];
      bool defines = variable != NO_INDEX && code->instructions[before].to == variable;
      if ((defines || variable == NO_INDEX) && points[before].listing != walk) {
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

Indices flow_before(Flow *flow, const Instruction *instruction) {
  return walk_back(flow, instruction, NO_INDEX);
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

static bool may_be_null(Flow *flow, const Instruction *use, Operand operand) {
  Indices definitions = flow_definitions(flow, use, operand);
  for (int i = 0; i < definitions.count; i++)
    if (definitions.items[i] >= use->code->instruction_count ||
        use->code->instructions[definitions.items[i]].op != OP_NEW)
      return true;
  return !definitions.count && operand.kind != OPERAND_THIS;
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
    return may_be_null(flow, instruction, instruction->args[0]) ? EFFECT_THROWS : 0;
  case OP_AWAIT:
    return (instruction_waits(instruction) ? EFFECT_THROWS : 0) |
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
