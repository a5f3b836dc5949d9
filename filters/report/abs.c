/* The ABS format: the whole model as one file, with a main block that leads to a deadlock. */
#include "filters/report/abs.h"

/* The fewest names need an import in the module of the first object. */
static const Module *choose_home(const Builder *builder) {
  for (int i = 0; i < builder->deadlock->piece_count; i++) {
    const Class *class = builder->deadlock->pieces[i].class;
    const Module *module = class ? abs_module(builder, "class", class->id) : NULL;
    if (module)
      return module;
  }
  return builder->outline.modules.count ? builder->outline.modules.items[0] : NULL;
}

/* Writes the model, or else nothing and returns why. From main, the model is its own witness. */
static const char *attempt(const Out *out, const Report *report, const Deadlock *deadlock) {
  bool from_main = deadlock->weight == WEIGHT_MAIN;
  Builder builder = {report, report->arena, deadlock,
                     .outline = outline_read(report->arena, &report->sources, !from_main)};
  builder.home = choose_home(&builder);
  if (!builder.home)
    abs_refuse(&builder, "the source text has no module for a main block");
  else if (!from_main)
    abs_add_main(&builder);
  if (!builder.refusal)
    outline_write(out, &builder.outline);
  outline_free(&builder.outline);
  return builder.refusal;
}

void abs_write(const Out *out, const Report *report) {
  const Results *results = &report->results;
  if (!results->deadlocks.count) {
    fprintf(stderr, "report: the verdict is %s, so there is no witness to write\n",
            phrase_word(report, VERDICT_WORDS, results->verdict));
    return;
  }
  if (!report->sources.count)
    fail("--format=abs needs the source text, which this document lacks (normalize --for-review "
         "drops it)");
  const char *first_refusal = NULL;
  for (int known = 0; known < 2; known++) {
    for (int i = 0; i < results->deadlocks.count; i++) {
      const Deadlock *deadlock = &results->deadlocks.items[i];
      if (deadlock->known != known)
        continue;
      const char *refusal = attempt(out, report, deadlock);
      if (!refusal)
        return;
      if (!first_refusal)
        first_refusal =
            arena_format(report->arena, "%s, but %s", phrase_title(report, deadlock), refusal);
    }
  }
  fail("no main block can be built for %s: %s",
       results->deadlocks.count == 1 ? "the deadlock" : "any of the deadlocks", first_refusal);
}
