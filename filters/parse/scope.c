#include "filters/parse/scope.h"

#include "common/options.h"
#include "filters/parse/grammar.h"
#include "filters/parse/library.h"

static const char *const space_names[] = {"type",  "constructor", "function", "partial function",
                                          "class", "trait"};

static void declare(Model *model, Module *module, Decl *decl) {
  decl->module = module;
  decl->name.text = name_plain(decl->name.text);
  Space space = decl_space(decl);
  const Decl *first = names_find(&module->own[space], decl->name.text);
  if (!first) {
    names_add(&module->own[space], model->arena, decl->name.text, decl);
    PUSH(model->arena, module->members, decl);
  } else if (decl->kind != DECL_ACCESSOR || first->data != decl->data) {
    /* Several constructors of one type may share an accessor. */
    diagnose_duplicate(&model->diagnostics, space_names[space], decl->name.text, decl->name.at,
                       first->name.at);
  }
}

static void declare_constructor(Model *model, Module *module, Decl *constructor) {
  declare(model, module, constructor);
  for (int i = 0; i < constructor->parameters.count; i++) {
    Name name = constructor->parameters.items[i].name;
    if (!name.text)
      continue;
    Decl *accessor = ARENA_NEW(model->arena, Decl, 1);
    *accessor = (Decl){DECL_ACCESSOR, name, name.at, .data = constructor->data};
    if (constructor->data)
      accessor->constructors = constructor->data->constructors;
    else
      PUSH(model->arena, accessor->constructors, constructor);
    declare(model, module, accessor);
  }
}

static void index_clauses(Model *model, Clauses clauses) {
  for (int i = 0; i < clauses.count; i++)
    for (int k = 0; k < clauses.items[i].names.count; k++)
      names_add(&clauses.items[i].set, model->arena,
                name_plain(clauses.items[i].names.items[k].text), model);
}

static void enter(Model *model, Module *module) {
  const Module *first = names_find(&model->modules, module->name.text);
  if (first)
    diagnose_duplicate(&model->diagnostics, "module", module->name.text, module->name.at,
                       first->name.at);
  else if (!module->name.at.source->library && library_text(model, module->name.text))
    REFUSE(model, module->name.at, "%s is a module of the standard library", module->name.text);
  else
    names_add(&model->modules, model->arena, module->name.text, module);
  index_clauses(model, module->imports);
  index_clauses(model, module->exports);
  for (int i = 0; i < module->decls.count; i++) {
    Decl *decl = module->decls.items[i];
    (decl->kind == DECL_CONSTRUCTOR ? declare_constructor : declare)(model, module, decl);
    for (int k = 0; k < decl->constructors.count; k++)
      declare_constructor(model, module, decl->constructors.items[k]);
  }
}

/* model->ids holds the first declaration of each plain name, and `shared` the names that several of
   the user's modules declare. The user's come first, so the library never changes their ids. */
static void claim_name(Model *model, Decl *decl, Names *shared) {
  if (!names_add(&model->ids[decl_space(decl)], model->arena, decl->name.text, decl) && shared)
    names_add(&shared[decl_space(decl)], model->arena, decl->name.text, decl);
}

static void give_id(Model *model, Decl *decl, const Names *shared) {
  Space space = decl_space(decl);
  const char *name = decl->name.text;
  bool is_core_type = space == SPACE_TYPE && id_is_core_type(name);
  bool plain = is_core_type ? decl_is_library(decl)
                            : names_find(&model->ids[space], name) == decl &&
                                  !(shared && names_find(&shared[space], name)) &&
                                  !(space == SPACE_FUNCTION && text_equal(name, "main"));
  const char *module = decl->module->name.text;
  /* The function f of a module M must not take the id of the method f of a class M. */
  bool like_method =
      !plain && space == SPACE_FUNCTION && names_find(&model->ids[SPACE_CLASS], name_plain(module));
  decl->id =
      plain ? name : arena_format(model->arena, "%s.%s%s", module, name, like_method ? "~def" : "");
}

static Module *module_named(Model *model, const char *name) {
  Module *module = names_find(&model->modules, name);
  const char *text = module ? NULL : library_text(model, name);
  if (!text)
    return module;
  Source *source = ARENA_NEW(model->arena, Source, 1);
  *source = (Source){name, text, .index = -model->syntax.modules.count, .library = true};
  /* Apart from the model's errors, of which too many would stop the reading. */
  Diagnostics own = {.arena = model->arena, .stream = model->diagnostics.stream};
  grammar_read(&model->syntax, &own, source);
  diagnostics_check(&own);
  module = model->syntax.modules.items[model->syntax.modules.count - 1];
  enter(model, module);
  for (int i = 0; i < module->members.count; i++) {
    claim_name(model, module->members.items[i], NULL);
    give_id(model, module->members.items[i], NULL);
  }
  return module;
}

void scope_add(Model *model, Module *module, Decl *decl) {
  declare(model, module, decl);
  claim_name(model, decl, NULL);
  give_id(model, decl, NULL);
}

static bool covers(const Clause *clause, const char *name) {
  return !clause->names.count || names_find(&clause->set, name);
}

static bool is_hidden(const Decl *decl) {
  return decl_is_library(decl) &&
         (annotation_find(decl->annotations, "Hidden") ||
          (decl->data && annotation_find(decl->data->annotations, "Hidden")));
}

static Decl *exported(Model *model, Module *module, Space space, const char *name);

static Decl *from_clause(Model *model, const Clause *clause, Space space, const char *name) {
  model_spend(model, 4);
  if (!clause->from.text || !covers(clause, name))
    return NULL;
  return exported(model, module_named(model, clause->from.text), space, name);
}

static Decl *exported(Model *model, Module *module, Space space, const char *name) {
  if (!module || module->visit == model->visits)
    return NULL;
  module->visit = model->visits;
  Decl *own = names_find(&module->own[space], name);
  Decl *found = NULL;
  /* Where two clauses pass on the same name, the later one counts. */
  for (int i = module->exports.count; !found && i-- > 0;) {
    const Clause *clause = &module->exports.items[i];
    if (clause->from.text && !text_equal(clause->from.text, module->name.text))
      found = from_clause(model, clause, space, name);
    else if (own && covers(clause, name) && !is_hidden(own))
      return own;
    else if (!own && names_find(&clause->set, name))
      for (int k = 0; !found && k < module->imports.count; k++)
        found = from_clause(model, &module->imports.items[k], space, name);
  }
  return found;
}

static Decl *find_export(Model *model, Module *module, Space space, const char *name) {
  model->visits++;
  return exported(model, module, space, name);
}

/* What a module declares hides what it imports, and that hides the standard library. */
static Decl *find_imported(Model *model, Module *module, Space space, Name name, bool quiet) {
  Decl *found = NULL;
  for (int i = 0; i < module->imports.count; i++) {
    model->visits++;
    Decl *decl = from_clause(model, &module->imports.items[i], space, name.text);
    if (decl && (!found || (decl_is_library(found) && !decl_is_library(decl))))
      found = decl;
    else if (decl && decl != found && !decl_is_library(decl) && !quiet)
      REFUSE(model, name.at, "'%s' is ambiguous: write %s.%s or %s.%s", name.text,
             found->module->name.text, name.text, decl->module->name.text, name.text);
  }
  if (!found && module->name.at.source->library)
    found = names_find(&model->standard->own[space], name.text);
  return found ? found : find_export(model, model->standard, space, name.text);
}

Decl *scope_find(Model *model, Module *module, Space space, Name name) {
  Decl *found = names_find(&module->own[space], name.text);
  found = found ? found : names_find(&module->visible[space], name.text);
  if (found)
    return found;
  const char *qualifier = name_qualifier(model->arena, name.text);
  Module *named = qualifier ? module_named(model, qualifier) : NULL;
  if (!qualifier)
    found = find_imported(model, module, space, name, false);
  else if (named == module)
    found = names_find(&module->own[space], name_plain(name.text));
  else
    found = find_export(model, named, space, name_plain(name.text));
  if (!found && space == SPACE_CONSTRUCTOR && text_equal(name.text, "CPU")) {
    /* The earlier name of a resource, and before that of a whole configuration. */
    model->legacy_uses |= LEGACY_CAPACITY;
    found = scope_find(model, module, space, (Name){"Speed", name.at});
    found = found && decl_is_library(found) ? found : NULL;
  }
  if (found)
    names_add(&module->visible[space], model->arena, name.text, found);
  return found;
}

/* Why a name is not visible although it is declared, or else a name that is near to it. */
static const char *explain(Model *model, Module *module, Space space, Name name) {
  const char *plain = name_plain(name.text);
  Suggestion suggestion = {.wanted = plain};
  module_named(model, "ABS.DC");
  module_named(model, "ABS.Scheduler");
  for (int i = 0; i < model->syntax.modules.count; i++) {
    Module *other = model->syntax.modules.items[i];
    const Decl *same = names_find(&other->own[space], plain);
    if (same && !is_hidden(same))
      return arena_format(model->arena,
                          !find_export(model, other, space, plain) ? "; %s does not export it"
                          : plain == name.text                     ? "; import it from %s"
                                                                   : "; it is declared in %s",
                          other->name.text);
    for (int k = 0; k < other->members.count; k++) {
      const Decl *decl = other->members.items[k];
      Suggestion tried = suggestion;
      if (decl_space(decl) == space)
        suggestion_offer(&tried, decl->name.text);
      if (tried.best != suggestion.best &&
          (other == module || find_imported(model, module, space, decl->name, true)))
        suggestion = tried;
    }
  }
  return suggestion_text(model->arena, &suggestion);
}

static const char *mistaken_kind(Model *model, Module *module, Space space, Name name) {
  if (space == SPACE_TYPE && scope_find(model, module, SPACE_CLASS, name))
    return "'%s' is a class, not a type: use an interface that it implements";
  if (space == SPACE_CLASS && scope_find(model, module, SPACE_TYPE, name))
    return "'%s' is a type, not a class";
  if (space == SPACE_FUNCTION && scope_find(model, module, SPACE_PARTIAL, name))
    return "'%s' is a partial function: give its functions first, in their own brackets";
  return NULL;
}

Decl *scope_require(Model *model, Module *module, Space space, Name name) {
  Decl *found = scope_find(model, module, space, name);
  if (found || module->incomplete || diagnostics_full(&model->diagnostics))
    return found;
  if (options_word_index("DCData|InfCPU|capacity", name.text) >= 0)
    model->legacy_uses |= LEGACY_CAPACITY;
  const char *key = arena_format(model->arena, "?%s", name.text);
  char *message = names_find(&module->visible[space], key);
  if (!message) {
    const char *mistake = mistaken_kind(model, module, space, name);
    message = mistake ? arena_format(model->arena, mistake, name.text)
                      : arena_format(model->arena, "unknown %s '%s'%s", space_names[space],
                                     name.text, explain(model, module, space, name));
    names_add(&module->visible[space], model->arena, key, message);
  }
  diagnose_once(&model->diagnostics, name.at, message);
  return NULL;
}

Decl *scope_library(Model *model, const char *module, Space space, const char *name) {
  Decl *decl = names_find(&module_named(model, module)->own[space], name);
  if (!decl)
    fail_internal("the library lacks %s.%s", module, name);
  return decl;
}

static Module *require_module(Model *model, Module *user, Name name) {
  Module *module = module_named(model, name.text);
  if (module || diagnostics_full(&model->diagnostics))
    return module;
  Suggestion suggestion = {.wanted = name.text};
  library_offer_modules(&suggestion);
  for (int i = 0; i < model->user_module_count; i++)
    suggestion_offer(&suggestion, model->syntax.modules.items[i]->name.text);
  diagnose_once(&model->diagnostics, name.at,
                arena_format(model->arena, "unknown module '%s'%s", name.text,
                             suggestion.best ? suggestion_text(model->arena, &suggestion)
                                             : "; give its file too, or the model's folder"));
  user->incomplete = true;
  return NULL;
}

/* A name in an import or an export must mean something where it comes from. */
static void check_listed(Model *model, Module *module, Module *from, Name name) {
  const char *plain = name_plain(name.text);
  for (Space space = 0; space < SPACE_COUNT; space++)
    if (from ? find_export(model, from, space, plain) : scope_find(model, module, space, name))
      return;
  if (diagnostics_full(&model->diagnostics) || (!from && module->incomplete))
    return;
  const Module *origin = from ? from : module;
  Suggestion suggestion = {.wanted = plain};
  for (int i = 0; i < origin->members.count; i++)
    suggestion_offer(&suggestion, origin->members.items[i]->name.text);
  REFUSE(model, name.at, "the module %s does not %s '%s'%s", origin->name.text,
         from ? "export" : "declare or import", plain, suggestion_text(model->arena, &suggestion));
  module->incomplete |= from != NULL;
}

static void check_clause(Model *model, Module *module, const Clause *clause, bool is_import) {
  Module *from = clause->from.text ? require_module(model, module, clause->from) : NULL;
  for (int i = 0; (from || !clause->from.text) && i < clause->names.count; i++) {
    Name name = clause->names.items[i];
    const char *qualifier = name_qualifier(model->arena, name.text);
    if (from || !is_import)
      check_listed(model, module, from, name);
    else if (!qualifier)
      REFUSE(model, name.at, "say where '%s' comes from: import %s from MODULE", name.text,
             name.text);
    else if (require_module(model, module, (Name){qualifier, name.at}))
      check_listed(model, module, module_named(model, qualifier), name);
  }
}

void scope_build(Model *model) {
  int count = model->user_module_count = model->syntax.modules.count;
  Names shared[SPACE_COUNT] = {0};
  for (int i = 0; i < count; i++) {
    Module *module = model->syntax.modules.items[i];
    enter(model, module);
    for (int k = 0; k < module->members.count; k++)
      claim_name(model, module->members.items[k], shared);
  }
  model->standard = module_named(model, "ABS.StdLib");
  for (int i = 0; i < count; i++) {
    Module *module = model->syntax.modules.items[i];
    for (int k = 0; k < module->members.count; k++)
      give_id(model, module->members.items[k], shared);
    for (int k = 0; k < module->imports.count; k++)
      check_clause(model, module, &module->imports.items[k], true);
    for (int k = 0; k < module->exports.count; k++)
      check_clause(model, module, &module->exports.items[k], false);
  }
}
