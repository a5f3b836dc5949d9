#include "filters/parse/deltas.h"

#define REMOVE_AT(list, index)                                                                     \
  memmove((list).items + (index), (list).items + (index) + 1,                                      \
          (size_t)(--(list).count - (index)) * sizeof *(list).items)

/* The module that a qualifier names, or else the one that the delta uses. */
static Module *home_of(Model *model, const Delta *delta, Name name) {
  const char *qualifier = name_qualifier(model->arena, name.text);
  Name wanted = qualifier ? (Name){qualifier, name.at} : delta->uses;
  /* A delta of an early generation stands in a module, and has no `uses`. */
  if (!wanted.text && delta->within)
    return delta->within;
  for (int i = 0; wanted.text && i < model->syntax.modules.count; i++)
    if (text_equal(model->syntax.modules.items[i]->name.text, wanted.text))
      return model->syntax.modules.items[i];
  if (wanted.text)
    REFUSE(model, wanted.at, "unknown module '%s'", wanted.text);
  else
    REFUSE(model, name.at, "the delta %s needs 'uses MODULE;' or a qualified name here",
           delta->name.text);
  return NULL;
}

static int position_in(Model *model, const Module *module, const Decl *like) {
  model_spend(model, (size_t)module->decls.count);
  for (int i = 0; i < module->decls.count; i++)
    if (module->decls.items[i]->kind == like->kind &&
        text_equal(name_plain(module->decls.items[i]->name.text), name_plain(like->name.text)))
      return i;
  return -1;
}

/* An unqualified name may also mean what the module imports. */
static int find_target(Model *model, Module **module, const Decl *like) {
  int at = position_in(model, *module, like);
  for (int i = 0; at < 0 && !strchr(like->name.text, '.') && i < model->syntax.modules.count; i++) {
    *module = model->syntax.modules.items[i];
    at = position_in(model, *module, like);
  }
  if (at < 0)
    REFUSE(model, like->name.at, "there is no '%s' to change", like->name.text);
  return at;
}

static void remove_interface(Model *model, Decl *decl, Name name) {
  for (int i = 0; i < decl->interfaces.count; i++)
    if (text_equal(name_plain(decl->interfaces.items[i].text), name_plain(name.text))) {
      REMOVE_AT(decl->interfaces, i);
      return;
    }
  REFUSE(model, name.at, "%s has no interface '%s' to remove", decl->name.text, name.text);
}

static void remove_field(Model *model, Decl *decl, Name name) {
  for (int i = decl->parameter_count; i < decl->parameters.count; i++)
    if (text_equal(decl->parameters.items[i].name.text, name.text)) {
      REMOVE_AT(decl->parameters, i);
      return;
    }
  REFUSE(model, name.at, "%s has no field '%s' to remove", decl->name.text, name.text);
}

static void modify_members(Model *model, Decl *decl, const Modifier *modifier) {
  const Decl *more = modifier->decl;
  for (int i = 0; i < modifier->removed_interfaces.count; i++)
    remove_interface(model, decl, modifier->removed_interfaces.items[i]);
  for (int i = 0; i < more->interfaces.count; i++)
    PUSH(model->arena, decl->interfaces, more->interfaces.items[i]);
  for (int i = 0; i < modifier->removed_fields.count; i++)
    remove_field(model, decl, modifier->removed_fields.items[i].name);
  for (int i = 0; i < more->parameters.count; i++)
    PUSH(model->arena, decl->parameters, more->parameters.items[i]);
  PUSH(model->arena, decl->traits, more->traits.items[0]);
}

/* The code of a delta may use its parameters. */
static void mark(Decl *decl, const Delta *delta) {
  decl->delta = delta;
  for (int i = 0; i < decl->parameters.count; i++)
    decl->parameters.items[i].delta = delta;
  for (int i = 0; i < decl->methods.count; i++)
    decl->methods.items[i]->delta = delta;
  for (int i = 0; i < decl->traits.count; i++)
    for (int k = 0; k < decl->traits.items[i].count; k++)
      decl->traits.items[i].items[k].delta = delta;
}

static void modify(Model *model, const Delta *delta, const Modifier *modifier) {
  Decl *decl = modifier->decl;
  Module *module = home_of(model, delta, decl->name);
  if (!module)
    return;
  mark(decl, delta);
  if (modifier->change == CHANGE_ADD) {
    PUSH(model->arena, module->decls, decl);
    return;
  }
  int at = find_target(model, &module, decl);
  if (at < 0)
    return;
  if (modifier->change == CHANGE_REMOVE)
    REMOVE_AT(module->decls, at);
  else if (decl->kind == DECL_CLASS || decl->kind == DECL_INTERFACE)
    modify_members(model, module->decls.items[at], modifier);
  else
    module->decls.items[at] = decl;
}

void delta_apply(Model *model, Delta *delta) {
  bool has_clauses = delta->imports.count || delta->exports.count;
  Module *module = has_clauses ? home_of(model, delta, delta->name) : NULL;
  for (int i = 0; module && i < delta->imports.count; i++)
    PUSH(model->arena, module->imports, delta->imports.items[i]);
  for (int i = 0; module && i < delta->exports.count; i++)
    PUSH(model->arena, module->exports, delta->exports.items[i]);
  for (int i = 0; i < delta->modifiers.count; i++)
    modify(model, delta, &delta->modifiers.items[i]);
}
