#include "filters/interfering/entries.h"

static bool *default_entries(Arena *arena, const Model *model) {
  const Program *program = model->program;
  bool *entry = ARENA_NEW(arena, bool, program->code_count);
  bool *reached = ARENA_NEW(arena, bool, program->code_count);
  Codes pending = {0};
  for (int i = 0; i < program->code_count; i++) {
    const Code *code = &program->codes[i];
    entry[i] = code->callable;
    reached[i] = code->callable || code->kind == CODE_INIT || code->kind == CODE_RECOVER;
    if (reached[i])
      VECTOR_PUSH(pending, code);
  }
  while (pending.count) {
    const Code *code = pending.items[--pending.count];
    for (int i = 0; i < code->instruction_count; i++) {
      const Instruction *site = &code->instructions[i];
      for (int k = 0; site->site != NO_INDEX && k < model->targets[site->site].count; k++) {
        const Code *target = model->targets[site->site].items[k];
        entry[target->index] |= site->op == OP_ASYNC;
        if (!reached[target->index])
          VECTOR_PUSH(pending, target);
        reached[target->index] = true;
      }
    }
  }
  VECTOR_FREE(pending);
  return entry;
}

/* Sets the flag of a method, or of each method of a class that `within` marks. */
static void set_named(const Program *program, const char *option, const char *name, bool *flags,
                      const bool *within, bool value) {
  const Code *method = names_find(&program->code_ids, name);
  const Class *class = names_find(&program->class_ids, name);
  if (method && method->kind == CODE_METHOD)
    flags[method->index] = value;
  else if (!class)
    fail("--%s=%s: the program has no such class or method (write CLASS or CLASS.METHOD)", option,
         name);
  for (int i = 0; class && i < class->method_count; i++)
    if (within[class->methods[i]->index])
      flags[class->methods[i]->index] = value;
}

Entries entries_choose(Arena *arena, const Model *model, StringVector named,
                       StringVector excluded) {
  const Program *program = model->program;
  const bool *invocable = default_entries(arena, model);
  bool *usual = ARENA_NEW(arena, bool, program->code_count);
  Entries entries = {ARENA_NEW(arena, bool, program->code_count), false};
  for (int i = 0; i < program->code_count; i++) {
    usual[i] = invocable[i] && !program->codes[i].class->library;
    entries.allowed[i] = usual[i] && !named.count;
  }
  for (int i = 0; i < named.count; i++)
    set_named(program, "entry", named.items[i], entries.allowed, invocable, true);
  for (int i = 0; i < excluded.count; i++)
    set_named(program, "exclude", excluded.items[i], entries.allowed, entries.allowed, false);
  for (int i = 0; i < program->code_count; i++)
    entries.restricted |= usual[i] && !entries.allowed[i];
  return entries;
}
