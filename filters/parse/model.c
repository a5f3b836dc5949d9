#include "filters/parse/model.h"

#include "common/options.h"
#include "filters/parse/bounds.h"

void model_spend(Model *model, size_t work) {
  model->work -= (long)work;
  if (model->work >= 0)
    return;
  model->diagnostics.errors.count = 0;
  REFUSE(model, (Span){model->sources.items[0], 1, 1, 1},
         "the model expands beyond the limit of about %d MB", MAX_WORK >> 20);
  diagnostics_check(&model->diagnostics);
}

void model_assume(Model *model, const char *what) {
  if (names_add(&model->assumed, model->arena, what, model))
    PUSH(model->arena, model->assumptions, what);
}

Space decl_space(const Decl *decl) {
  static const Space spaces[] = {
      [DECL_DATA] = SPACE_TYPE,         [DECL_SYNONYM] = SPACE_TYPE,
      [DECL_INTERFACE] = SPACE_TYPE,    [DECL_CONSTRUCTOR] = SPACE_CONSTRUCTOR,
      [DECL_FUNCTION] = SPACE_FUNCTION, [DECL_ACCESSOR] = SPACE_FUNCTION,
      [DECL_PARTIAL] = SPACE_PARTIAL,   [DECL_CLASS] = SPACE_CLASS,
      [DECL_TRAIT] = SPACE_TRAIT};
  return spaces[decl->kind];
}

bool id_is_core_type(const char *id) {
  return options_word_index("Unit|Bool|Int|Rat|Float|String|Any|Fut", id) >= 0;
}

const char *model_reach(Model *model, Decl *decl) {
  if (!decl->reached)
    PUSH(model->arena, model->reached, decl);
  decl->reached = true;
  return decl->id;
}

const char *model_unique(Model *model, Names *counts, const char *base) {
  int *count = names_find(counts, base);
  if (!count) {
    count = ARENA_NEW(model->arena, int, 1);
    names_add(counts, model->arena, base, count);
  }
  return ++*count == 1 ? base : arena_format(model->arena, "%s~%d", base, *count);
}

void model_release(Names *counts, const char *base) {
  --*(int *)names_find(counts, base);
}

const char *name_qualifier(Arena *arena, const char *name) {
  const char *dot = strrchr(name, '.');
  return dot ? arena_string(arena, name, (size_t)(dot - name)) : NULL;
}

const char *name_plain(const char *name) {
  const char *dot = strrchr(name, '.');
  return dot ? dot + 1 : name;
}

const char *strings_join(Arena *arena, Strings strings) {
  if (strings.count < 2)
    return strings.count ? strings.items[0] : NULL;
  size_t size = 0;
  for (int i = 0; i < strings.count; i++)
    size += strlen(strings.items[i]) + 1;
  char *joined = arena_alloc(arena, 1, size);
  char *end = joined;
  for (int i = 0; i < strings.count; i++)
    end = stpcpy(i ? stpcpy(end, " ") : end, strings.items[i]);
  return joined;
}
