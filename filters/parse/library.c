#include "filters/parse/library.h"

#include "common/embed.h"

EMBED(library_standard, "filters/parse/stdlib/standard.abs");
EMBED(library_exceptions, "filters/parse/stdlib/exceptions.abs");
EMBED(library_deployment, "filters/parse/stdlib/deployment.abs");
EMBED(library_early_deployment, "filters/parse/stdlib/deployment_early.abs");
EMBED(library_scheduler, "filters/parse/stdlib/scheduler.abs");
EMBED(library_meta, "filters/parse/stdlib/meta.abs");
EMBED(library_junit, "filters/parse/stdlib/junit.abs");
EMBED(library_smart_deploy, "filters/parse/stdlib/smart_deploy.abs");

static const struct {
  const char *name;
  const char *text;
} modules[] = {
    {"ABS.StdLib", library_standard},
    {"ABS.StdLib.Exceptions", library_exceptions},
    {"ABS.DC", library_deployment},
    {"ABS.Scheduler", library_scheduler},
    {"ABS.StdLib.Scheduler", "module ABS.StdLib.Scheduler; export * from ABS.Scheduler;"},
    {"ABS.JUnit", library_junit},
    {"ABS.Meta", library_meta},
    {"ABS.SmartDeploy", library_smart_deploy},
    {"ABS.FLI", "module ABS.FLI; export *; data FLIAnnotation = Foreign;"},
};

const char *library_text(Model *model, const char *module) {
  if (text_equal(module, "ABS.DC") && model->legacy & LEGACY_CAPACITY) {
    model_assume(model, "a deployment component has one resource, as in early ABS");
    return library_early_deployment;
  }
  for (size_t i = 0; i < COUNT_OF(modules); i++)
    if (text_equal(modules[i].name, module))
      return modules[i].text;
  return text_equal(module, "ABS.Productline") ? model->product_module : NULL;
}

void library_offer_modules(Suggestion *suggestion) {
  for (size_t i = 0; i < COUNT_OF(modules); i++)
    suggestion_offer(suggestion, modules[i].name);
}
