#include "filters/symexec/machine/reach.h"

#include <pthread.h>
#include <stdatomic.h>

struct Reach {
  pthread_mutex_t lock;
  Arena arena;
  _Atomic(const Bits *) *sets; /* by bytecode */
  Bits *seen;
  IntVector stack;
};

Reach *reach_make(const Plan *plan) {
  Reach *reach = memory_zeroed(1, sizeof *reach);
  pthread_mutex_init(&reach->lock, NULL);
  reach->sets = arena_alloc(&reach->arena, (size_t)plan->code_count, sizeof *reach->sets);
  reach->seen = ARENA_NEW(&reach->arena, Bits, (size_t)bits_words(plan->code_count));
  return reach;
}

void reach_free(Reach *reach) {
  pthread_mutex_destroy(&reach->lock);
  arena_free(&reach->arena);
  VECTOR_FREE(reach->stack);
  free(reach);
}

static void visit(Reach *reach, int pc) {
  if (!bits_has(reach->seen, pc)) {
    bits_add(reach->seen, pc);
    VECTOR_PUSH(reach->stack, pc);
  }
}

static void note(const Plan *plan, const Bytecode *code, Bits *set) {
  const Instruction *source = code->source;
  const Code *owner = source->code;
  if (source->site != NO_INDEX)
    bits_add(set, source->site);
  if (code->op == OP_NEW)
    bits_add(set, reach_creates(plan, source->class));
  if (code->op == OP_STORE && !code->skip && owner->kind != CODE_INIT)
    bits_add(set, reach_stores(plan, owner->class, source->index));
  bool fatal = owner->kind == CODE_RECOVER ||
               (owner->kind == CODE_INIT && code->routine->effects & EFFECT_RELEASE);
  if (code->op == OP_DIE || (fatal && code->routine->effects & EFFECT_THROW))
    bits_add(set, reach_kills(plan));
  if (!code->skip && bytecode_effects(plan, code) & EFFECT_UNSUPPORTED)
    bits_add(set, reach_unsupported(plan));
}

static void follow(const Plan *plan, const Bytecode *code) {
  const Class *class = code->routine->code->class;
  int next[3];
  for (int i = instruction_successors(code->source, next); i-- > 0;)
    visit(plan->reach, code->routine->entry + next[i]);
  for (int i = 0; i < code->method_count; i++)
    visit(plan->reach, code->methods[i]->entry);
  if (code->op == OP_NEW && code->source->class->init)
    visit(plan->reach, plan_routine(plan, code->source->class->init)->entry);
  if (class && class->recover)
    visit(plan->reach, plan_routine(plan, class->recover)->entry);
}

static const Bits *work_out(const Plan *plan, int start) {
  Reach *reach = plan->reach;
  Bits *set = ARENA_NEW(&reach->arena, Bits, (size_t)reach_words(plan));
  memset(reach->seen, 0, (size_t)bits_words(plan->code_count) * sizeof(Bits));
  for (visit(reach, start); reach->stack.count;) {
    int pc = reach->stack.items[--reach->stack.count];
    const Bits *known = reach->sets[pc];
    if (known) {
      bits_join(set, known, reach_words(plan));
    } else {
      note(plan, &plan->codes[pc], set);
      follow(plan, &plan->codes[pc]);
    }
  }
  return set;
}

const Bits *reach_from(const Plan *plan, const Bytecode *code) {
  Reach *reach = plan->reach;
  int pc = plan_pc(plan, code);
  if (!reach->sets[pc]) {
    pthread_mutex_lock(&reach->lock);
    if (!reach->sets[pc])
      reach->sets[pc] = work_out(plan, pc);
    pthread_mutex_unlock(&reach->lock);
  }
  return reach->sets[pc];
}
