#include "filters/parse/front.h"

#include "filters/parse/bounds.h"
#include "filters/parse/declarations.h"
#include "filters/parse/grammar.h"
#include "filters/parse/lower.h"
#include "filters/parse/output.h"
#include "filters/parse/products.h"
#include "filters/parse/scope.h"

static void settle_new(Model *model) {
  const Syntax *syntax = &model->syntax;
  bool guess = model->options->new_meaning == NEW_AUTO;
  model->new_is_local = guess ? syntax->has_new_cog && !syntax->has_new_local
                              : model->options->new_meaning == NEW_LOCAL;
  if (!guess || !syntax->has_plain_new)
    return;
  if (model->new_is_local)
    model_assume(model, "a plain 'new' shares the cog of its creator, since the model also has "
                        "'new cog' (--new overrides this)");
  else if (syntax->has_new_cog || (syntax->has_tilde && !syntax->has_new_local))
    model_assume(model, "a plain 'new' makes a cog, although the model has older syntax "
                        "(--new overrides this)");
}

/* Each pass runs only on what the one before it found sound, so that errors do not cascade. */
static Model *translate(Arena *arena, Sources sources, const FrontOptions *options, int legacy) {
  Model *model = ARENA_NEW(arena, Model, 1);
  *model = (Model){
      .arena = arena, .sources = sources, .options = options, .legacy = legacy, .work = MAX_WORK};
  model->diagnostics = (Diagnostics){.arena = arena, .stream = options->messages};
  for (int i = 0; i < sources.count; i++)
    grammar_read(&model->syntax, &model->diagnostics, sources.items[i]);
  if (!model->diagnostics.errors.count && !model->syntax.modules.count)
    diagnose(&model->diagnostics, (Span){sources.items[0], 1, 1, 1},
             "expected a module, a declaration or a main block, but found none");
  diagnostics_check(&model->diagnostics);

  settle_new(model);
  products_apply(model);
  diagnostics_check(&model->diagnostics);

  scope_build(model);
  declarations_check(model);
  lower_model(model);
  return model;
}

/* A model that is ill-typed today is tried with the earlier forms of the library that it touches.
   If none suits it, the errors are those of the reading that has the fewest. */
static Model *translate_any_generation(Arena *arena, Sources sources, const FrontOptions *options) {
  Model *best = translate(arena, sources, options, 0);
  /* Each reading takes the time and the memory of the first, which a huge model cannot afford. */
  int possible = MAX_WORK - best->work < MAX_WORK / 8 ? best->legacy_uses : 0;
  for (int legacy = 1; best->diagnostics.errors.count && legacy <= possible; legacy++) {
    Model *old = legacy & ~possible ? best : translate(arena, sources, options, legacy);
    best = old->diagnostics.errors.count < best->diagnostics.errors.count ? old : best;
  }
  diagnostics_check(&best->diagnostics);
  return best;
}

int front_translate(Arena *arena, Sources sources, const FrontOptions *options, FILE *output) {
  return output_write(translate_any_generation(arena, sources, options), output);
}
