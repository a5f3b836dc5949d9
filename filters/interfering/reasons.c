#include "filters/interfering/reasons.h"

static void add_place(Text *text, const Instruction *instruction) {
  if (instruction->position.line)
    text_format(text, " at line %d", instruction->position.line);
  else
    text_format(text, " in %s", instruction->code->id);
}

static void add_wait(Text *text, const Instruction *wait) {
  text_add(text, wait->op == OP_AWAIT ? " the await" : " the ");
  if (wait->op != OP_AWAIT)
    text_add(text, wait->op == OP_GET ? "get" : "call");
  add_place(text, wait);
}

static void add_effect(Text *text, const Cause *cause) {
  const Instruction *effect = cause->effect;
  if (effect->code->kind == CODE_RECOVER && !instruction_index(effect)) {
    text_format(text, "may fail and so run the recovery of %s", effect->code->class->id);
  } else if (effect->op == OP_STORE) {
    text_format(text, "writes %s, read", effect->code->class->fields[effect->index].name);
    add_place(text, cause->read);
  } else if (effect->op == OP_NEW) {
    text_format(text, "is seen by the scheduler of %s", effect->class->id);
  } else {
    text_add(text, effect->op == OP_DIE ? "kills its object" : "lets time pass");
    add_place(text, effect);
  }
  text_add(text, cause->guards ? ", which guards" : ", which feeds");
  add_wait(text, cause->wait);
}

static const char *keep(Arena *arena, Text *text) {
  const char *kept = arena_string(arena, text->items, text->count);
  VECTOR_FREE(*text);
  return kept;
}

const char *reason_of_cause(Arena *arena, const Cause *cause) {
  const Instruction *step = cause->step;
  Text text = {0};
  if (step == cause->wait && !cause->effect) {
    text_add(&text, step->op == OP_AWAIT ? "awaits" : "blocks");
    add_place(&text, step);
    return keep(arena, &text);
  }
  bool calls = step->op == OP_ASYNC || step->op == OP_CALL;
  if (step != cause->effect && (calls || step->op == OP_NEW)) {
    text_format(&text, calls ? "calls %s" : "makes a new %s", calls ? step->text : step->class->id);
    add_place(&text, step);
    text_add(&text, cause->effect ? ", and so " : ", which leads to");
  }
  if (cause->effect)
    add_effect(&text, cause);
  else
    add_wait(&text, cause->wait);
  return keep(arena, &text);
}

const char *reason_about_wait(Arena *arena, const char *words, const Instruction *wait) {
  Text text = {0};
  text_add(&text, words);
  add_wait(&text, wait);
  return keep(arena, &text);
}
