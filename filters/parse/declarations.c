#include "filters/parse/declarations.h"

#include "common/options.h"
#include "filters/parse/bounds.h"
#include "filters/parse/grammar.h"
#include "filters/parse/scope.h"
#include "filters/parse/traits.h"

static const Type *parameter_type(Model *model, Decl *owner, int index) {
  Type *type = ARENA_NEW(model->arena, Type, 1);
  *type = (Type){.kind = KIND_PARAMETER, .decl = owner, .index = index};
  return type;
}

static Decl *implied_interface(Model *model, Module *module, Name name) {
  Decl *interface = ARENA_NEW(model->arena, Decl, 1);
  *interface = (Decl){DECL_INTERFACE, name, .at = name.at};
  scope_add(model, module, interface);
  return interface;
}

/* The paper's notation has int and its kin, and types that it never declares. */
static const Type *paper_type(Model *model, Module *module, const TypeUse *use) {
  const Type *builtin[] = {model->types.integer, model->types.boolean, model->types.boolean,
                           model->types.unit, model->types.string};
  int index = options_word_index("int|bool|boolean|void|string", use->name.text);
  if (index >= 0)
    return builtin[index];
  if (use->arguments.count || strchr(use->name.text, '.'))
    return NULL;
  return declaration_type(model, implied_interface(model, module, use->name));
}

const Type *declaration_resolve(Model *model, Module *module, Decl *generic, const TypeUse *use) {
  Name name = use->name;
  for (int i = 0; generic && !use->arguments.count && i < generic->type_parameters.count; i++)
    if (text_equal(generic->type_parameters.items[i].text, name.text))
      return parameter_type(model, generic, i);
  Decl *decl = scope_find(model, module, SPACE_TYPE, name);
  if (!decl) {
    /* The name of an exception may stand for its type. */
    const Decl *constructor = scope_find(model, module, SPACE_CONSTRUCTOR, name);
    if (constructor && !constructor->data && !use->arguments.count)
      return model->types.exception;
    const Type *type = model->syntax.paper ? paper_type(model, module, use) : NULL;
    if (!type)
      scope_require(model, module, SPACE_TYPE, name);
    return type ? type : &type_error;
  }
  int count = decl->type_parameters.count;
  if (model->syntax.paper && decl == model->types.future && !use->arguments.count)
    return type_of_data(model, decl, &model->types.any, name.at);
  if (count != use->arguments.count) {
    REFUSE(model, name.at, "the type '%s' takes %d argument%s, not %d", name.text, count,
           count == 1 ? "" : "s", use->arguments.count);
    return &type_error;
  }
  if (!count)
    return declaration_type(model, decl);
  const Type **arguments = ARENA_NEW(model->arena, const Type *, count);
  model->depth++;
  for (int i = 0; i < count; i++)
    arguments[i] = declaration_resolve(model, module, generic, use->arguments.items[i]);
  model->depth--;
  return type_of_data(model, decl, arguments, name.at);
}

Decl *declaration_interface(Model *model, Module *module, Name name) {
  const Type *type = declaration_resolve(model, module, NULL, &(TypeUse){.name = name});
  if (type->kind != KIND_OBJECT && type->kind != KIND_ERROR)
    REFUSE(model, name.at, "'%s' is not an interface", name.text);
  return type->kind == KIND_OBJECT ? type->decl : NULL;
}

static void add_interfaces(Model *model, Type *type, const Type *from) {
  for (int i = 0; i < from->interfaces.count && type->interfaces.count <= MAX_ANCESTORS; i++)
    if (!type_has_interface(type, from->interfaces.items[i]))
      PUSH(model->arena, type->interfaces, from->interfaces.items[i]);
}

static const Type *object_type(Model *model, Decl *decl) {
  Type *type = ARENA_NEW(model->arena, Type, 1);
  *type = (Type){.kind = KIND_OBJECT, .decl = decl};
  if (decl->kind == DECL_INTERFACE)
    PUSH(model->arena, type->interfaces, decl);
  if (decl->kind == DECL_CLASS && decl->as_type)
    add_interfaces(model, type, declaration_type(model, decl->as_type));
  bool known = true;
  for (int i = 0; i < decl->interfaces.count; i++) {
    const Decl *interface = declaration_interface(model, decl->module, decl->interfaces.items[i]);
    if (interface)
      add_interfaces(model, type, interface->type);
    known &= interface != NULL;
  }
  if (model->types.object)
    add_interfaces(model, type, model->types.object);
  if (type->interfaces.count <= MAX_ANCESTORS)
    return known ? type : &type_error;
  REFUSE(model, decl->name.at, "'%s' has more interfaces than the limit of %d", decl->name.text,
         MAX_ANCESTORS);
  return &type_error;
}

static void resolve_variables(Model *model, Module *module, Decl *generic, Variables variables,
                              const char *what, Names *by_name) {
  for (int i = 0; i < variables.count; i++) {
    Variable *variable = &variables.items[i];
    variable->type = declaration_resolve(model, module, generic, variable->use);
    if (variable->name.text && !names_add(by_name, model->arena, variable->name.text, variable))
      diagnose_duplicate(&model->diagnostics, what, variable->name.text, variable->name.at,
                         ((Variable *)names_find(by_name, variable->name.text))->name.at);
  }
}

static const Type *data_type(Model *model, Decl *data) {
  const Type **arguments = ARENA_NEW(model->arena, const Type *, data->type_parameters.count);
  for (int i = 0; i < data->type_parameters.count; i++)
    arguments[i] = parameter_type(model, data, i);
  return type_of_data(model, data, arguments, data->name.at);
}

/* An accessor is a function of one parameter, generic as its data type is. */
static const Type *accessor_type(Model *model, Decl *accessor) {
  const Type *result = NULL;
  for (int i = 0; i < accessor->constructors.count; i++) {
    Decl *constructor = accessor->constructors.items[i];
    model_spend(model, 2);
    const Type *whole = declaration_type(model, constructor);
    const Variable *part = names_find(&constructor->fields_by_name, accessor->name.text);
    if (part && !result)
      PUSH(model->arena, accessor->parameters, (Variable){.type = whole});
    else if (part && !type_fits(model, part->type, result))
      REFUSE(model, part->name.at, "the accessor '%s' already has the type %s", part->name.text,
             type_show(model, result));
    result = part && !result ? part->type : result;
  }
  return result;
}

static const Type *resolve(Model *model, Decl *decl) {
  switch (decl->kind) {
  case DECL_DATA:
    return data_type(model, decl);
  case DECL_SYNONYM:
    return declaration_resolve(model, decl->module, NULL, decl->use);
  case DECL_INTERFACE:
  case DECL_CLASS:
    return object_type(model, decl);
  case DECL_CONSTRUCTOR:
    resolve_variables(model, decl->module, decl->data, decl->parameters, "accessor",
                      &decl->fields_by_name);
    return decl->data ? declaration_type(model, decl->data) : model->types.exception;
  case DECL_ACCESSOR:
    return accessor_type(model, decl);
  default:
    resolve_variables(model, decl->module, decl, decl->parameters, "parameter", &(Names){0});
    return declaration_resolve(model, decl->module, decl, decl->use);
  }
}

const Type *declaration_type(Model *model, Decl *decl) {
  if (decl->type)
    return decl->type;
  if (decl->progress == RESOLVING || (model->depth > MAX_NESTING && !decl_is_library(decl))) {
    if (decl->progress == RESOLVING)
      REFUSE(model, decl->name.at, "'%s' is defined in terms of itself", decl->name.text);
    else
      REFUSE(model, decl->name.at, "types rest on each other deeper than the limit of %d",
             MAX_NESTING);
    return &type_error;
  }
  decl->progress = RESOLVING;
  model->depth++;
  decl->type = resolve(model, decl);
  model->depth--;
  decl->progress = RESOLVED;
  return decl->type;
}

void declaration_members(Model *model, Decl *decl) {
  if (decl->members_resolved)
    return;
  decl->members_resolved = true;
  declaration_type(model, decl);
  if (decl->kind == DECL_INTERFACE && decl->as_type) {
    declaration_members(model, decl->as_type);
    decl->methods = decl->as_type->methods;
    decl->methods_by_name = decl->as_type->methods_by_name;
    return;
  }
  traits_apply(model, decl);
  resolve_variables(model, decl->module, NULL, decl->parameters, "field", &decl->fields_by_name);
  for (int i = 0; i < decl->methods.count; i++) {
    Method *method = decl->methods.items[i];
    if (!names_add(&decl->methods_by_name, model->arena, method->name.text, method))
      diagnose_duplicate(
          &model->diagnostics, "method", method->name.text, method->name.at,
          ((Method *)names_find(&decl->methods_by_name, method->name.text))->name.at);
    for (; method; method = method->original) {
      resolve_variables(model, decl->module, NULL, method->parameters, "parameter", &(Names){0});
      method->result = declaration_resolve(model, decl->module, NULL, method->result_use);
    }
  }
}

Method *declaration_method(Model *model, const Type *type, const char *name, Decl **on) {
  for (int i = 0; i < type->interfaces.count; i++) {
    Decl *interface = type->interfaces.items[i];
    declaration_members(model, interface);
    model_spend(model, 2);
    Method *method = names_find(&interface->methods_by_name, name);
    if (method) {
      *on = type->decl && type->decl->kind == DECL_INTERFACE ? type->decl : interface;
      return method;
    }
  }
  return NULL;
}

static bool conforms(const Model *model, const Method *method, const Method *signature) {
  if (method->parameters.count != signature->parameters.count)
    return false;
  for (int i = 0; i < method->parameters.count; i++)
    if (!type_fits(model, signature->parameters.items[i].type, method->parameters.items[i].type))
      return false;
  return type_fits(model, method->result, signature->result);
}

static void check_against(Model *model, Decl *decl, const Decl *interface,
                          const Method *signature) {
  const char *name = signature->name.text;
  model_spend(model, 40 + strlen(name) + 8 * (size_t)signature->result->size +
                         (size_t)signature->parameters.count);
  Decl *on = NULL;
  const Method *method = decl->kind == DECL_CLASS
                             ? names_find(&decl->methods_by_name, name)
                             : declaration_method(model, decl->type, name, &on);
  if (method && conforms(model, method, signature))
    return;
  if (method)
    REFUSE(model, method->name.at, "the method '%s' does not fit its signature in %s", name,
           interface->name.text);
  else
    REFUSE(model, decl->name.at, "the class %s lacks the method '%s' of %s", decl->name.text, name,
           interface->name.text);
  diagnose_note(&model->diagnostics, signature->name.at, "the signature is here");
}

static void check_members(Model *model, Decl *decl) {
  declaration_members(model, decl);
  if (declaration_is_foreign(decl))
    return;
  for (int i = 0; i < decl->type->interfaces.count; i++) {
    Decl *interface = decl->type->interfaces.items[i];
    declaration_members(model, interface);
    for (int k = 0; k < interface->methods.count; k++)
      check_against(model, decl, interface, interface->methods.items[k]);
  }
}

bool declaration_is_foreign(const Decl *decl) {
  return annotation_find(decl->annotations, "Foreign");
}

static void find_core_types(Model *model) {
  const struct {
    const char *name;
    const Type **type;
  } core[] = {{"Unit", &model->types.unit},           {"Bool", &model->types.boolean},
              {"Int", &model->types.integer},         {"Rat", &model->types.rational},
              {"Float", &model->types.floating},      {"String", &model->types.string},
              {"Exception", &model->types.exception}, {"Any", &model->types.any},
              {"Object", &model->types.object}};
  for (size_t i = 0; i < COUNT_OF(core); i++)
    *core[i].type =
        declaration_type(model, scope_library(model, "ABS.StdLib", SPACE_TYPE, core[i].name));
  model->types.future = scope_library(model, "ABS.StdLib", SPACE_TYPE, "Fut");
  model->types.list = scope_library(model, "ABS.StdLib", SPACE_TYPE, "List");
}

/* A file with no `module` line and classes but no interface is in the paper's notation. So is such
   a file with int or an ellipsis, and any with main(). */
static void settle_notation(Model *model) {
  for (int i = 0; i < model->user_module_count; i++) {
    const Module *module = model->syntax.modules.items[i];
    bool has_class = false;
    bool has_interface = false;
    for (int k = 0; k < module->decls.count; k++) {
      const Decl *decl = module->decls.items[k];
      has_class |= decl->kind == DECL_CLASS;
      has_interface |= decl->kind == DECL_INTERFACE || decl->interfaces.count;
    }
    model->syntax.paper |=
        module->headless && (model->syntax.has_paper_words || (has_class && !has_interface));
  }
}

static void make_classes_types(Model *model, Module *module) {
  for (int i = 0; i < module->decls.count; i++) {
    Decl *class = module->decls.items[i];
    if (class->kind != DECL_CLASS || names_find(&module->own[SPACE_TYPE], class->name.text))
      continue;
    class->as_type = implied_interface(model, module, class->name);
    class->as_type->as_type = class;
    class->as_type->interfaces = class->interfaces;
  }
}

void declarations_check(Model *model) {
  find_core_types(model);
  settle_notation(model);
  for (int i = 0; model->syntax.paper && i < model->user_module_count; i++)
    make_classes_types(model, model->syntax.modules.items[i]);
  for (int i = 0; i < model->user_module_count; i++) {
    const Module *module = model->syntax.modules.items[i];
    for (int k = 0; k < module->members.count; k++) {
      Decl *decl = module->members.items[k];
      if (decl->kind == DECL_CLASS || decl->kind == DECL_INTERFACE)
        check_members(model, decl);
      else if (decl->kind == DECL_TRAIT)
        traits_apply(model, decl);
      else
        declaration_type(model, decl);
    }
  }
}
