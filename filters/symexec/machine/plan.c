#include "filters/symexec/machine/plan.h"

#include "filters/symexec/data/number.h"
#include "filters/symexec/data/types.h"
#include "filters/symexec/machine/reach.h"
#include "filters/symexec/machine/slice.h"

static Value compile_operand(Operand operand) {
  static const Value constants[] = {[OPERAND_THIS] = VALUE_OF(TAG_PRIVATE, SLOT_THIS),
                                    [OPERAND_NULL] = VALUE_NULL,
                                    [OPERAND_UNIT] = VALUE_UNIT,
                                    [OPERAND_TRUE] = VALUE_TRUE,
                                    [OPERAND_FALSE] = VALUE_FALSE};
  if (operand.kind == OPERAND_VARIABLE)
    return VALUE_OF(TAG_PRIVATE, SLOT_VARIABLES + operand.index);
  return operand.kind == OPERAND_INTEGER ? number_read(operand.digits) : constants[operand.kind];
}

static const Value *compile_operands(Plan *plan, const Operand *operands, int count) {
  Value *values = ARENA_NEW(&plan->arena, Value, (size_t)count);
  for (int i = 0; i < count; i++)
    values[i] = compile_operand(operands[i]);
  return values;
}

static void find_methods(Plan *plan, Bytecode *call) {
  const Class *const *classes = NULL;
  int count = instruction_receivers(call->source, &classes);
  call->methods = ARENA_NEW(&plan->arena, const Routine *, (size_t)count);
  for (int i = 0; i < count; i++)
    if (!classes[i]->foreign)
      call->methods[call->method_count++] =
          plan_routine(plan, class_method(classes[i], call->source->text));
}

static void compile(Plan *plan, Routine *routine, const Instruction *source) {
  Bytecode *code = &plan->codes[routine->entry + instruction_index(source)];
  *code = (Bytecode){.op = source->op,
                     .to = source->to == NO_INDEX ? NO_INDEX : SLOT_VARIABLES + source->to,
                     .target = routine->entry + source->target,
                     .handler =
                         source->handler == NO_INDEX ? NO_INDEX : routine->entry + source->handler,
                     .arg_count = source->arg_count,
                     .args = compile_operands(plan, source->args, source->arg_count),
                     .futures = compile_operands(plan, source->futures, source->future_count),
                     .extra = compile_operand(source->extra),
                     .min = compile_operand(source->min),
                     .max = compile_operand(source->max),
                     .type = source->type ? type_intern(source->type, NULL) : NULL,
                     .callee = plan_routine(plan, source->callee),
                     .routine = routine,
                     .source = source};
  if (code->op == OP_CONST && code->type)
    code->extra = code->type->kind == TYPE_STRING ? value_string(source->text)
                                                  : value_float(strtod(source->text, NULL));
  else if (code->op == OP_ASYNC || code->op == OP_CALL)
    find_methods(plan, code);
  else if (code->op == OP_LOAD)
    routine->loads |= bits_folded(source->index);
  else if (code->op == OP_STORE && routine->code->kind != CODE_INIT)
    bits_add(plan->stored_fields, plan_field(plan, routine->code->class, source->index));
  else if (code->op == OP_NEW && source->local)
    bits_add(plan->local_classes, source->class->index);
}

static unsigned primitive_effects(const Bytecode *code) {
  static const unsigned effects[PRIM_COUNT] = {[PRIM_RANDOM] = EFFECT_INPUT,
                                               [PRIM_NOW] = EFFECT_NOW,
                                               [PRIM_DEADLINE] = EFFECT_DEADLINE,
                                               [PRIM_DESTINY] = EFFECT_DESTINY,
                                               [PRIM_HOST] = EFFECT_HOST};
  Primitive primitive = code->source->primitive;
  if (primitive == PRIM_DIV || primitive == PRIM_MOD)
    return operand_is_slot(code->args[1]) || code->args[1] == VALUE_ZERO ? EFFECT_THROW : 0;
  return effects[primitive];
}

static unsigned await_effects(const Bytecode *code) {
  const Instruction *source = code->source;
  return EFFECT_RELEASE | (instruction_waits(source) ? EFFECT_WAIT | EFFECT_THROW : 0) |
         (source->field_count ? EFFECT_FIELD_GUARD : 0) | (code->min ? EFFECT_DURATION : 0) |
         (code->callee ? EFFECT_CONDITION | code->callee->effects : 0);
}

static unsigned call_effects(const Bytecode *code) {
  unsigned effects = code->op == OP_ASYNC ? EFFECT_SEND : 0;
  if (code->source->interface)
    effects |= EFFECT_THROW | EFFECT_SEND | (code->op == OP_CALL ? EFFECT_WAIT : 0);
  for (int i = 0; code->op == OP_CALL && i < code->method_count; i++)
    effects |= code->methods[i]->effects;
  return effects;
}

unsigned bytecode_effects(const Plan *plan, const Bytecode *code) {
  static const unsigned effects[] = {[OP_UNKNOWN] = EFFECT_INPUT,
                                     [OP_UNSUPPORTED] = EFFECT_INPUT | EFFECT_UNSUPPORTED,
                                     [OP_GET] = EFFECT_WAIT | EFFECT_THROW,
                                     [OP_DELAY] = EFFECT_DURATION,
                                     [OP_THROW] = EFFECT_THROW,
                                     [OP_DIE] = EFFECT_THROW};
  switch (code->op) {
  case OP_PRIM:
    return primitive_effects(code);
  case OP_APPLY:
    return code->callee->effects;
  case OP_AWAIT:
    return await_effects(code);
  case OP_ASYNC:
  case OP_CALL:
    return call_effects(code);
  case OP_NEW: {
    const Routine *init = plan_routine(plan, code->source->class->init);
    return EFFECT_CREATE | (init && code->source->local ? init->effects : 0) |
           (code->callee ? EFFECT_SCHEDULER | EFFECT_DEADLINE | code->callee->effects : 0);
  }
  default:
    return effects[code->op];
  }
}

static void spread_effects(Plan *plan) {
  for (bool grew = true; grew;) {
    grew = false;
    for (int pc = 0; pc < plan->code_count; pc++) {
      Routine *routine = &plan->routines[plan->codes[pc].routine->code->index];
      const Class *class = routine->code->class;
      unsigned effects = bytecode_effects(plan, &plan->codes[pc]);
      if (class && class->recover && routine->code->kind == CODE_METHOD)
        effects |= plan_routine(plan, class->recover)->effects;
      grew |= (effects & ~routine->effects) != 0;
      routine->effects |= effects;
    }
  }
}

static bool is_quiet(const Plan *plan, const Bytecode *code) {
  for (;; code++) {
    bool computes =
        code->op == OP_MOVE || code->op == OP_CONST || code->op == OP_MAKE || code->op == OP_PRIM;
    if (code->op == OP_AWAIT)
      return !code->source->future_count ||
             (code->source->future_count == 1 && code != &plan->codes[code->routine->entry] &&
              code[-1].op == OP_ASYNC && code[-1].to == value_index(code->futures[0]));
    bool sends_to_this = code->op == OP_ASYNC && !code->source->interface;
    if (!code->skip && !sends_to_this && (!computes || bytecode_effects(plan, code)))
      return false;
  }
}

static void summarise(Plan *plan) {
  for (int pc = 0; pc < plan->code_count; pc++) {
    Bytecode *code = &plan->codes[pc];
    CodeKind kind = code->routine->code->kind;
    unsigned effects = code->skip || kind == CODE_FUNCTION ? 0 : bytecode_effects(plan, code);
    plan->effects |= effects;
    plan->active_inits |= kind == CODE_INIT && effects & (EFFECT_SEND | EFFECT_CREATE);
    code->quiet = kind == CODE_METHOD && pc == code->routine->entry && is_quiet(plan, code);
  }
}

static const Routine *class_scheduler(Plan *plan, const Class *class) {
  const Program *program = plan->program;
  const Code *code =
      names_find(&program->code_ids, arena_format(&plan->arena, "%s/scheduler", class->id));
  bool fits = code && code->kind == CODE_QUERY && code->class == class &&
              code->parameter_count == 1 && program->roles[ROLE_NIL] && program->roles[ROLE_CONS] &&
              program->roles[ROLE_PROCESS];
  return fits ? plan_routine(plan, code) : NULL;
}

static void lay_out(Plan *plan) {
  const Program *program = plan->program;
  Arena *arena = &plan->arena;
  plan->routines = ARENA_NEW(arena, Routine, (size_t)program->code_count);
  for (int i = 0; i < program->code_count; i++) {
    const Code *code = &program->codes[i];
    plan->routines[i] = (Routine){
        .code = code, .entry = plan->code_count, .size = SLOT_VARIABLES + code->variable_count};
    plan->code_count += code->instruction_count;
  }
  plan->codes = ARENA_NEW(arena, Bytecode, (size_t)plan->code_count);
  plan->schedulers = ARENA_NEW(arena, const Routine *, (size_t)program->class_count);
  plan->first_field = ARENA_NEW(arena, int, (size_t)program->class_count);
  for (int i = 0; i < program->class_count; i++) {
    plan->schedulers[i] = class_scheduler(plan, &program->classes[i]);
    plan->effects |= plan->schedulers[i] ? EFFECT_SCHEDULER | EFFECT_DEADLINE : 0;
    plan->first_field[i] = plan->field_count;
    plan->field_count += program->classes[i].field_count;
  }
  plan->needed_fields = ARENA_NEW(arena, Bits, (size_t)bits_words(plan->field_count));
  plan->stored_fields = ARENA_NEW(arena, Bits, (size_t)bits_words(plan->field_count));
  plan->local_classes = ARENA_NEW(arena, Bits, (size_t)bits_words(program->class_count));
}

Plan *plan_make(Program *program, bool slice) {
  Plan *plan = memory_zeroed(1, sizeof *plan);
  plan->program = program;
  plan->sharing = sharing_analyse(program);
  lay_out(plan);
  for (int i = 0; i < program->code_count; i++)
    for (int j = 0; j < program->codes[i].instruction_count; j++)
      compile(plan, &plan->routines[i], &program->codes[i].instructions[j]);
  spread_effects(plan);
  slice_analyse(plan, slice);
  summarise(plan);
  plan->reach = reach_make(plan);
  return plan;
}

void plan_free(Plan *plan) {
  reach_free(plan->reach);
  arena_free(&plan->arena);
  free(plan);
}

const Routine *bytecode_method(const Bytecode *call, const Class *class) {
  for (int i = 0; i < call->method_count; i++)
    if (call->methods[i]->code->class == class)
      return call->methods[i];
  return NULL;
}
