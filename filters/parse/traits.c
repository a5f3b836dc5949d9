#include "filters/parse/traits.h"

#include "filters/parse/bounds.h"
#include "filters/parse/scope.h"

/* Copies a method with the versions that it modifies, and puts `below` under the oldest. */
static Method *copy_onto(Model *model, const Method *method, Method *below, const Delta *delta) {
  Method *top = NULL;
  Method **link = &top;
  for (; method; method = method->original) {
    Method *copy = *link = arena_copy(model->arena, method, sizeof *method);
    copy->parameters.items = arena_copy(model->arena, method->parameters.items,
                                        (size_t)method->parameters.count * sizeof(Variable));
    copy->delta = delta ? delta : copy->delta;
    link = &copy->original;
    model->method_copies++;
    model_spend(model, 20 * (size_t)method->parameters.count);
  }
  *link = below;
  return top;
}

static int position_of(const Decl *decl, const char *name) {
  for (int i = 0; i < decl->methods.count; i++)
    if (text_equal(decl->methods.items[i]->name.text, name))
      return i;
  return -1;
}

static void change(Model *model, Decl *decl, const TraitStep *step, const Method *method) {
  Methods *methods = &decl->methods;
  model_spend(model, step->change == CHANGE_ADD ? 0 : (size_t)methods->count / 4);
  int at = step->change == CHANGE_ADD ? -1 : position_of(decl, method->name.text);
  if (step->change == CHANGE_REMOVE && at < 0)
    REFUSE(model, method->name.at, "%s has no method '%s' to remove", decl->name.text,
           method->name.text);
  else if (step->change == CHANGE_REMOVE)
    memmove(methods->items + at, methods->items + at + 1,
            (size_t)(--methods->count - at) * sizeof *methods->items);
  else if (at < 0)
    PUSH(model->arena, *methods, copy_onto(model, method, NULL, step->delta));
  else
    methods->items[at] = copy_onto(model, method, methods->items[at], step->delta);
}

static Methods methods_of(Model *model, const Decl *user, const TraitStep *step) {
  if (!step->trait.text)
    return step->methods;
  Decl *trait = scope_require(model, user->module, SPACE_TRAIT, step->trait);
  if (trait && trait->progress == RESOLVING)
    REFUSE(model, step->trait.at, "'%s' is defined in terms of itself", trait->name.text);
  else if (trait && model->depth > MAX_ANCESTORS)
    REFUSE(model, step->trait.at, "traits rest on each other deeper than the limit of %d",
           MAX_ANCESTORS);
  else if (trait)
    traits_apply(model, trait);
  return trait && trait->progress == RESOLVED ? trait->methods : (Methods){0};
}

static void take_step(Model *model, Decl *decl, const TraitStep *step) {
  Methods methods = methods_of(model, decl, step);
  for (int i = 0; i < methods.count && model->method_copies <= MAX_TRAIT_METHODS; i++) {
    change(model, decl, step, methods.items[i]);
    if (model->method_copies > MAX_TRAIT_METHODS)
      REFUSE(model, decl->name.at, "traits and deltas make more methods than the limit of %d",
             MAX_TRAIT_METHODS);
  }
}

void traits_apply(Model *model, Decl *decl) {
  bool is_trait = decl->kind == DECL_TRAIT;
  if (is_trait && decl->progress != UNRESOLVED)
    return;
  decl->progress = is_trait ? RESOLVING : decl->progress;
  model->depth++;
  for (int i = 0; i < decl->traits.count; i++)
    for (int k = 0; k < decl->traits.items[i].count; k++)
      take_step(model, decl, &decl->traits.items[i].items[k]);
  model->depth--;
  decl->progress = RESOLVED;
}
