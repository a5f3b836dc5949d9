/* The slice grows in two directions. Upwards, a code that holds a wait or a needed store is
   "started": it and its callers belong in a context. Downwards, a callee is only "entered", for its
   result or so that it ends: its caller starts it anyway. */
#include "filters/interfering/slice.h"

#include "filters/interfering/control.h"

/* How much of an instruction matters. Each level includes those before it. */
typedef enum {
  NEED_NOTHING,
  NEED_RUN,     /* whether it runs, and whether control gets past it */
  NEED_VALUE,   /* its result */
  NEED_CONTENTS /* also what the futures in its result resolve to */
} Need;

/* Whom the start of a code can affect. */
typedef enum { REACH_NOBODY, REACH_ITS_OBJECT, REACH_OTHERS } Reach;

typedef struct {
  Reach reach;
  Cause cause;
  bool entered;
  Need result;
  Regions regions; /* those whose branch is not yet in the slice */
} CodeMarks;

typedef struct {
  const Code *code;
  int definition; /* or STARTED */
  Cause cause;
} Work;

enum { STARTED = -1 };

struct Slice {
  const Model *model;
  Arena arena;
  unsigned char *points, *fields; /* a Need for each */
  bool *before;                   /* for each point: whether it can run before a wait of its code */
  CodeMarks *codes;
  bool *objects; /* for each class */
  bool clock, deaths, throws;
  VECTOR(Work) queue; /* first in, first out: the nearest cause is the one that is kept */
};

Slice *slice_make(const Model *model) {
  const Program *program = model->program;
  Slice *slice = memory_zeroed(1, sizeof *slice);
  slice->model = model;
  slice->points = ARENA_NEW(&slice->arena, unsigned char, model->first_point[program->code_count]);
  slice->fields = ARENA_NEW(&slice->arena, unsigned char, model->first_field[program->class_count]);
  slice->before = ARENA_NEW(&slice->arena, bool, model->first_point[program->code_count]);
  slice->codes = ARENA_NEW(&slice->arena, CodeMarks, program->code_count);
  slice->objects = ARENA_NEW(&slice->arena, bool, program->class_count);
  return slice;
}

void slice_free(Slice *slice) {
  VECTOR_FREE(slice->queue);
  arena_free(&slice->arena);
  free(slice);
}

static Need need_at(const Slice *slice, const Code *code, int definition) {
  return (Need)slice->points[model_point(slice->model, code, definition)];
}

static void need_definition(Slice *slice, const Code *code, int definition, Need level,
                            Cause cause) {
  if (level <= need_at(slice, code, definition))
    return;
  slice->points[model_point(slice->model, code, definition)] = (unsigned char)level;
  VECTOR_PUSH(slice->queue, (Work){code, definition, cause});
}

static void need(Slice *slice, const Instruction *instruction, Need level, Cause cause) {
  need_definition(slice, instruction->code, instruction_index(instruction), level, cause);
}

static void need_operand(Slice *slice, const Instruction *use, Operand operand, Need level,
                         Cause cause) {
  Indices definitions = flow_definitions(slice->model->flow, use, operand);
  for (int i = 0; i < definitions.count; i++)
    need_definition(slice, use->code, definitions.items[i], level, cause);
}

static Cause guarding(Cause cause) {
  cause.guards = true;
  return cause;
}

/* Control may not get past an obstacle: it can throw, wait, or go round again. */
static void need_if_obstacle(Slice *slice, const Instruction *instruction, Cause cause) {
  Op op = instruction->op;
  bool loops =
      (op == OP_JUMP || op == OP_BRANCH) && instruction->target <= instruction_index(instruction);
  if (loops || op == OP_AWAIT || op == OP_NEW ||
      flow_effects(slice->model->flow, instruction) & (EFFECT_THROWS | EFFECT_CLOCK))
    need(slice, instruction, NEED_RUN, guarding(cause));
}

static void enter(Slice *slice, const Code *code, Need result, Cause cause) {
  CodeMarks *marks = &slice->codes[code->index];
  if (marks->entered && result <= marks->result)
    return;
  for (int i = 0; i < code->instruction_count; i++) {
    need_if_obstacle(slice, &code->instructions[i], cause);
    if (code->instructions[i].op == OP_RETURN && result >= NEED_VALUE)
      need(slice, &code->instructions[i], result, cause);
  }
  marks->entered = true;
  marks->result = result;
}

static void start(Slice *slice, const Instruction *step, Reach reach, Cause cause) {
  CodeMarks *marks = &slice->codes[step->code->index];
  const Class *class = step->code->class;
  cause.step = step;
  need(slice, step, NEED_RUN, guarding(cause));
  if (class && step->code->kind == CODE_INIT && reach == REACH_OTHERS && !model_sends_run(step))
    slice->objects[class->index] = true;
  if (reach <= marks->reach)
    return;
  if (!marks->reach)
    marks->cause = cause;
  marks->reach = reach;
  VECTOR_PUSH(slice->queue, (Work){step->code, STARTED, cause});
}

/* A task that has done its part must also give up its cog, so all its obstacles count. */
static void start_whole(Slice *slice, const Instruction *step, Reach reach, Cause cause) {
  start(slice, step, reach, cause);
  enter(slice, step->code, NEED_RUN, cause);
}

static void start_methods(Slice *slice, const Class *class, Reach reach, Cause cause) {
  for (int i = 0; i < class->method_count; i++)
    start_whole(slice, class->methods[i]->instructions, reach, cause);
}

static void follow_start(Slice *slice, const Code *code, Cause cause) {
  Reach reach = slice->codes[code->index].reach;
  if (code->kind == CODE_RECOVER) {
    cause.effect = code->instructions;
    start_methods(slice, code->class, reach, cause);
  }
  /* An object whose own fields matter is in the slice by a reference to it, with its `new`. */
  if (code->kind == CODE_INIT && reach == REACH_ITS_OBJECT)
    return;
  const Instructions *callers = &slice->model->callers[code->index];
  for (int i = 0; i < callers->count; i++) {
    const Instruction *site = callers->items[i];
    bool own = site->op != OP_NEW && site->args[0].kind == OPERAND_THIS;
    start_whole(slice, site, own ? reach : REACH_OTHERS, cause);
  }
}

static void need_field(Slice *slice, const Instruction *read, int index, Need level, Cause cause) {
  const Class *class = read->code->class;
  int field = model_field(slice->model, class, index);
  if (level <= slice->fields[field])
    return;
  slice->fields[field] = (unsigned char)level;
  const Instructions *makers = &slice->model->makers[class->index];
  for (int i = 0; index < class->parameter_count && i < makers->count; i++)
    if (need_at(slice, makers->items[i]->code, instruction_index(makers->items[i])))
      need_operand(slice, makers->items[i], makers->items[i]->args[index], level, cause);
  cause.read = read;
  for (int i = 0; i < slice->model->stores[field].count; i++) {
    cause.effect = slice->model->stores[field].items[i];
    need(slice, cause.effect, level, cause);
    start_whole(slice, cause.effect, REACH_ITS_OBJECT, cause);
  }
}

static void need_query(Slice *slice, const Code *query, Cause cause) {
  for (int i = 0; i < query->instruction_count; i++)
    if (query->instructions[i].op == OP_LOAD)
      need_field(slice, &query->instructions[i], query->instructions[i].index, NEED_VALUE, cause);
}

static bool takes_time(const Instruction *instruction) {
  return instruction->op == OP_DELAY || instruction->min.kind != OPERAND_NONE;
}

static bool kills(const Instruction *instruction) {
  return instruction->op == OP_DIE ||
         (instruction->code->kind == CODE_RECOVER && !instruction_index(instruction));
}

/* Some effects reach tasks that share no field with them: the passing of time, and a death. */
static void start_all(Slice *slice, bool (*matters)(const Instruction *), bool *done, Cause cause) {
  const Program *program = slice->model->program;
  for (int i = 0; !*done && i < program->code_count; i++)
    for (int k = 0; program->codes[i].class && k < program->codes[i].instruction_count; k++) {
      cause.effect = &program->codes[i].instructions[k];
      if (matters(cause.effect))
        start_whole(slice, cause.effect, REACH_OTHERS, guarding(cause));
    }
  *done = true;
}

/* A caught exception may be any that the slice can throw. */
static void need_thrown_values(Slice *slice, Cause cause) {
  const Program *program = slice->model->program;
  for (int i = 0; !slice->throws && i < program->code_count; i++)
    for (int k = 0; program->codes[i].class && k < program->codes[i].instruction_count; k++) {
      const Instruction *instruction = &program->codes[i].instructions[k];
      if (instruction->op == OP_THROW || instruction->op == OP_DIE)
        need(slice, instruction, NEED_CONTENTS, cause);
    }
  slice->throws = true;
}

static void follow_parameter(Slice *slice, const Code *code, int index, Need level, Cause cause) {
  const Instructions *callers = &slice->model->callers[code->index];
  for (int i = 0; code->kind == CODE_METHOD && i < callers->count; i++) {
    const Instruction *site = callers->items[i];
    if (need_at(slice, site->code, instruction_index(site)))
      need_operand(slice, site, site->args[index + 1], level, cause);
  }
  if (code->kind == CODE_RECOVER)
    need_thrown_values(slice, cause);
}

static void follow_call(Slice *slice, const Instruction *site, Need level, Cause cause) {
  need_operand(slice, site, site->args[0], NEED_VALUE, cause);
  const Codes *targets = &slice->model->targets[site->site];
  for (int i = 0; i < targets->count; i++) {
    const Code *target = targets->items[i];
    if (site->op == OP_CALL || level == NEED_CONTENTS)
      enter(slice, target, level, cause);
    else if (level == NEED_VALUE)
      enter(slice, target, NEED_RUN, cause);
    for (int k = 0; k < target->parameter_count; k++)
      need_operand(slice, site, site->args[k + 1],
                   need_at(slice, target, target->instruction_count + k), cause);
  }
}

static void follow_new(Slice *slice, const Instruction *site, Need level, Cause cause) {
  const Class *class = site->class;
  for (int i = 0; i < class->parameter_count; i++)
    need_operand(slice, site, site->args[i],
                 (Need)slice->fields[model_field(slice->model, class, i)], cause);
  if (class->init && (site->local || level >= NEED_VALUE))
    enter(slice, class->init, NEED_RUN, cause);
  /* A scheduler sees every task of its cog. */
  if (site->callee && level >= NEED_VALUE) {
    need_query(slice, site->callee, guarding(cause));
    cause.effect = site;
    start_methods(slice, class, REACH_ITS_OBJECT, guarding(cause));
  }
}

static void follow_await(Slice *slice, const Instruction *await, Cause cause) {
  for (int i = 0; i < await->future_count; i++)
    need_operand(slice, await, await->futures[i], NEED_VALUE, cause);
  for (int i = 0; i < await->field_count; i++)
    need_field(slice, await, await->fields[i], NEED_VALUE, cause);
  for (int i = 0; i < await->arg_count; i++)
    need_operand(slice, await, await->args[i], NEED_VALUE, guarding(cause));
  if (await->callee)
    need_query(slice, await->callee, guarding(cause));
  need_operand(slice, await, await->min, NEED_VALUE, guarding(cause));
  need_operand(slice, await, await->max, NEED_VALUE, guarding(cause));
}

static void follow_operands(Slice *slice, const Instruction *instruction, Need level, Cause cause) {
  switch (instruction->op) {
  case OP_LOAD:
    if (level >= NEED_VALUE)
      need_field(slice, instruction, instruction->index, level, cause);
    return;
  case OP_ASYNC:
  case OP_CALL:
    follow_call(slice, instruction, level, cause);
    return;
  case OP_NEW:
    follow_new(slice, instruction, level, cause);
    return;
  case OP_AWAIT:
    follow_await(slice, instruction, cause);
    return;
  case OP_CATCH:
    need_thrown_values(slice, cause);
    return;
  case OP_GET:
    level = level == NEED_RUN ? NEED_VALUE : NEED_CONTENTS;
    break;
  case OP_APPLY:
  case OP_PRIM:
  case OP_BRANCH:
  case OP_DELAY:
    level = level == NEED_RUN ? NEED_VALUE : level;
    break;
  default:
    break;
  }
  for (int i = 0; level >= NEED_VALUE && i < instruction->arg_count; i++)
    need_operand(slice, instruction, instruction->args[i], level, cause);
}

static void follow_control(Slice *slice, const Instruction *instruction, Cause cause) {
  Regions *regions = &slice->codes[instruction->code->index].regions;
  if (!regions->items)
    *regions = control_regions(&slice->arena, instruction->code);
  int at = instruction_index(instruction);
  int left = 0;
  for (int i = 0; i < regions->count; i++)
    if (regions->items[i].first <= at && at < regions->items[i].end)
      need(slice, regions->items[i].branch, NEED_RUN, guarding(cause));
    else
      regions->items[left++] = regions->items[i];
  regions->count = left;
}

static void follow(Slice *slice, Work work) {
  const Code *code = work.code;
  if (work.definition == STARTED) {
    follow_start(slice, code, work.cause);
    return;
  }
  Need level = need_at(slice, code, work.definition);
  if (work.definition >= code->instruction_count) {
    follow_parameter(slice, code, work.definition - code->instruction_count, level, work.cause);
    return;
  }
  const Instruction *instruction = &code->instructions[work.definition];
  follow_control(slice, instruction, work.cause);
  follow_operands(slice, instruction, level, work.cause);
  need_operand(slice, instruction, instruction->extra, NEED_VALUE, work.cause);
  if (flow_effects(slice->model->flow, instruction) & EFFECT_CLOCK)
    start_all(slice, takes_time, &slice->clock, work.cause);
  if (instruction->handler != NO_INDEX)
    start_all(slice, kills, &slice->deaths, work.cause);
}

void slice_extend(Slice *slice, const Instruction *const *waits, int count) {
  for (int i = 0; i < count; i++) {
    Cause cause = {.wait = waits[i]};
    need(slice, waits[i], NEED_RUN, cause);
    start(slice, waits[i], REACH_OTHERS, cause);
    /* The task never gets past its wait, so only the obstacles before it count. */
    Instructions before = {0};
    model_before(slice->model, waits[i],
                 slice->before + model_point(slice->model, waits[i]->code, 0), &before);
    for (int k = 0; k < before.count; k++)
      need_if_obstacle(slice, before.items[k], cause);
    VECTOR_FREE(before);
  }
  for (int i = 0; i < slice->queue.count; i++)
    follow(slice, slice->queue.items[i]);
  slice->queue.count = 0;
}

const Cause *slice_start(const Slice *slice, const Code *code) {
  return slice->codes[code->index].reach ? &slice->codes[code->index].cause : NULL;
}

bool slice_needs_object(const Slice *slice, const Class *class) {
  return slice->objects[class->index];
}
