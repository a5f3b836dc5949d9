#include "filters/symexec/machine/slice.h"

#include "filters/symexec/data/types.h"

/* Past this many words, the instructions of a routine share one set, which only keeps more. */
enum { MAX_SET_WORDS = 1 << 22 };

/* The landing of each return whose value is not needed. */
enum { LANDING_END = -1 };

typedef struct {
  Plan *plan;
  bool slice;
  bool grew;
  Bits *set;     /* the one being built */
  int *landings; /* by bytecode: the first one from there on that does something */
} Slicer;

static int set_words(const Bytecode *code) {
  return bits_words(code->routine->size);
}

static void use(Slicer *slicer, Value operand) {
  if (operand_is_slot(operand))
    bits_add(slicer->set, value_index(operand));
}

static void need_field(Slicer *slicer, const Class *class, int field) {
  int number = plan_field(slicer->plan, class, field);
  slicer->grew |= !bits_has(slicer->plan->needed_fields, number);
  bits_add(slicer->plan->needed_fields, number);
}

static bool field_is_needed(const Slicer *slicer, const Class *class, int field) {
  return bits_has(slicer->plan->needed_fields, plan_field(slicer->plan, class, field));
}

static void need_result(Slicer *slicer, const Routine *routine) {
  slicer->grew |= !routine->result_needed;
  slicer->plan->routines[routine->code->index].result_needed = true;
}

/* Any future may come here, so every method of a type that may fit is needed. */
static void need_results_like(Slicer *slicer, const Type *type) {
  const Plan *plan = slicer->plan;
  for (int i = 0; i < plan->program->code_count; i++) {
    const Type *result = plan->routines[i].code->result;
    if (result &&
        (result->kind == type->kind || result->kind == TYPE_ANY || type_fits(result, type)))
      need_result(slicer, &plan->routines[i]);
  }
}

static void use_call(Slicer *slicer, const Bytecode *code, bool result_live) {
  use(slicer, code->args[0]);
  for (int i = 0; i < code->method_count; i++) {
    const Bits *wanted = slicer->plan->codes[code->methods[i]->entry].live;
    for (int j = 1; j < code->arg_count; j++)
      if (bits_has(wanted, SLOT_VARIABLES + j - 1))
        use(slicer, code->args[j]);
    if (code->op == OP_CALL && result_live)
      need_result(slicer, code->methods[i]);
  }
}

static void use_guard(Slicer *slicer, const Bytecode *code) {
  for (int i = 0; i < code->source->future_count; i++)
    use(slicer, code->futures[i]);
  for (int i = 0; i < code->source->field_count; i++)
    need_field(slicer, code->routine->code->class, code->source->fields[i]);
  for (int i = 0; i < code->arg_count; i++)
    use(slicer, code->args[i]);
}

static void use_operands(Slicer *slicer, const Bytecode *code, bool result_live) {
  const Instruction *source = code->source;
  use(slicer, code->extra);
  use(slicer, code->min);
  use(slicer, code->max);
  if (code->op == OP_ASYNC || code->op == OP_CALL)
    use_call(slicer, code, result_live);
  else if (code->op == OP_AWAIT)
    use_guard(slicer, code);
  else if (code->op == OP_LOAD)
    need_field(slicer, code->routine->code->class, source->index);
  else if (code->op != OP_RETURN || code->routine->result_needed)
    for (int i = 0; i < code->arg_count; i++)
      if (code->op != OP_NEW || field_is_needed(slicer, source->class, i))
        use(slicer, code->args[i]);
  if (code->op == OP_GET && result_live)
    need_results_like(slicer, code->type);
}

static bool matters(const Slicer *slicer, const Bytecode *code, bool result_live) {
  if (code->op == OP_STORE)
    return field_is_needed(slicer, code->routine->code->class, code->source->index);
  if (slicer->slice && code->op == OP_BRANCH && code->target > plan_pc(slicer->plan, code))
    return slicer->landings[code->target] != slicer->landings[plan_pc(slicer->plan, code) + 1];
  if (!slicer->slice || result_live || code->op >= OP_UNSUPPORTED)
    return true;
  if (code->op == OP_PRIM && code->source->primitive == PRIM_PLACE)
    return true;
  /* The inputs of a function are told apart only by their order, so none may be left out. */
  unsigned lasting = EFFECT_THROW | (code->op == OP_APPLY ? EFFECT_INPUT : 0);
  return bytecode_effects(slicer->plan, code) & lasting;
}

/* Leaves in the set what is needed after the instruction, apart from its result. */
static bool gather_later_uses(Slicer *slicer, const Bytecode *code) {
  const Bytecode *codes = slicer->plan->codes;
  int words = set_words(code);
  memset(slicer->set, 0, (size_t)words * sizeof(Bits));
  if (code->op == OP_JUMP || code->op == OP_BRANCH)
    bits_join(slicer->set, codes[code->target].live, words);
  if (code->op != OP_JUMP && code->op != OP_RETURN && code->op != OP_THROW && code->op != OP_DIE)
    bits_join(slicer->set, code[1].live, words);
  bool result_live = code->to != NO_INDEX && bits_has(slicer->set, code->to);
  if (result_live)
    bits_remove(slicer->set, code->to);
  if (code->handler != NO_INDEX)
    bits_join(slicer->set, codes[code->handler].live, words);
  return result_live;
}

/* A jump backwards counts as doing something, so no loop is skipped. */
static int landing(const Slicer *slicer, const Bytecode *code) {
  int pc = plan_pc(slicer->plan, code);
  if (code->op == OP_JUMP && code->target > pc)
    return slicer->landings[code->target];
  if (code->op == OP_RETURN && !code->routine->result_needed)
    return LANDING_END;
  return code->skip ? slicer->landings[pc + 1] : pc;
}

static void transfer(Slicer *slicer, Bytecode *code) {
  bool result_live = gather_later_uses(slicer, code);
  code->skip = !matters(slicer, code, result_live);
  slicer->landings[plan_pc(slicer->plan, code)] = landing(slicer, code);
  if (!code->skip)
    use_operands(slicer, code, result_live);
  slicer->grew |= bits_join((Bits *)code->live, slicer->set, set_words(code));
}

static void keep(Slicer *slicer, Bytecode *code) {
  gather_later_uses(slicer, code);
  if (code->op == OP_AWAIT)
    use_guard(slicer, code);
  size_t size = (size_t)set_words(code) * sizeof(Bits);
  code->kept =
      code->live == code[1].live ? code->live : arena_copy(&slicer->plan->arena, slicer->set, size);
}

/* Returns the size of its sets. */
static int prepare(Slicer *slicer, Routine *routine) {
  const Code *code = routine->code;
  size_t words = (size_t)bits_words(routine->size), count = (size_t)code->instruction_count;
  size_t stride = words * count > MAX_SET_WORDS ? 0 : words;
  routine->result_needed = !slicer->slice || code->kind != CODE_METHOD;
  if (code->kind == CODE_FUNCTION)
    return 0;
  Bits *sets = ARENA_NEW(&slicer->plan->arena, Bits, stride ? words * count : words);
  for (size_t i = 0; i < count; i++)
    slicer->plan->codes[(size_t)routine->entry + i].live = sets + i * stride;
  return (int)words;
}

void slice_analyse(Plan *plan, bool slice) {
  Slicer slicer = {.plan = plan, .slice = slice};
  int most_words = 1;
  for (int i = 0; i < plan->program->code_count; i++) {
    int words = prepare(&slicer, &plan->routines[i]);
    most_words = words > most_words ? words : most_words;
  }
  for (int i = 0; !slice && i < plan->field_count; i++)
    bits_add(plan->needed_fields, i);
  slicer.landings = ARENA_NEW(&plan->arena, int, (size_t)plan->code_count);
  slicer.set = ARENA_NEW(&plan->arena, Bits, (size_t)most_words);
  do {
    slicer.grew = false;
    for (int pc = plan->code_count; pc-- > 0;)
      if (plan->codes[pc].live)
        transfer(&slicer, &plan->codes[pc]);
  } while (slicer.grew);
  for (int pc = 0; pc < plan->code_count; pc++)
    if (plan->codes[pc].op >= OP_NEW && plan->codes[pc].op <= OP_DELAY)
      keep(&slicer, &plan->codes[pc]);
}
