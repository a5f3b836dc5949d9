#include "filters/parse/types.h"

#include "filters/parse/bounds.h"

const Type type_error = {.kind = KIND_ERROR};
const Type type_open = {.kind = KIND_OPEN};
const Type type_null = {.kind = KIND_NULL};

static int arity(const Type *type) {
  return type->kind == KIND_DATA ? type->decl->type_parameters.count : 0;
}

const Type *type_of_data(Model *model, Decl *data, const Type *const *arguments, Span at) {
  int count = data->type_parameters.count;
  model_spend(model, 10 + (size_t)count);
  Type *type = ARENA_NEW(model->arena, Type, 1);
  *type = (Type){.kind = KIND_DATA, .decl = data};
  type->arguments = arena_copy(model->arena, arguments, (size_t)count * sizeof *arguments);
  for (int i = 0; i < count; i++) {
    if (arguments[i]->kind == KIND_ERROR)
      return &type_error;
    type->size += 1 + arguments[i]->size;
    type->depth = arguments[i]->depth < type->depth ? type->depth : arguments[i]->depth + 1;
  }
  if (type->depth <= MAX_TYPE_NESTING && type->size <= MAX_TYPE_SIZE)
    return type;
  REFUSE(model, at, "this type is beyond the limit of %d levels or %d parts", MAX_TYPE_NESTING,
         MAX_TYPE_SIZE);
  return &type_error;
}

const Type *type_argument(const Type *type, const Decl *data) {
  if (type_is_vague(type))
    return type;
  return type->kind == KIND_DATA && type->decl == data ? type->arguments[0] : NULL;
}

bool type_has_interface(const Type *type, const Decl *interface) {
  for (int i = 0; i < type->interfaces.count; i++)
    if (type->interfaces.items[i] == interface)
      return true;
  return false;
}

bool type_is_reference(const Model *model, const Type *type) {
  return type->kind == KIND_OBJECT || type->kind == KIND_NULL ||
         type_argument(type, model->types.future);
}

bool type_is_exact_number(const Model *model, const Type *type) {
  return type_fits(model, type, model->types.rational);
}

static bool object_fits(const Type *actual, const Type *wanted) {
  if (wanted->decl)
    return actual->decl == wanted->decl || type_has_interface(actual, wanted->decl);
  for (int i = 0; i < wanted->interfaces.count; i++)
    if (!type_has_interface(actual, wanted->interfaces.items[i]))
      return false;
  return true;
}

static bool fits(const Model *model, const Type *actual, const Type *wanted, bool loosely) {
  if (actual == wanted || type_is_vague(actual) || type_is_vague(wanted) ||
      wanted == model->types.any)
    return true;
  if (actual->kind == KIND_NULL)
    return type_is_reference(model, wanted);
  if (actual->kind != wanted->kind)
    return false;
  if (actual->kind == KIND_OBJECT)
    return object_fits(actual, wanted);
  if (actual->decl != wanted->decl || actual->index != wanted->index)
    return (actual == model->types.integer && wanted == model->types.rational) ||
           (loosely && actual == model->types.rational && wanted == model->types.integer);
  for (int i = 0; i < arity(actual); i++)
    if (!fits(model, actual->arguments[i], wanted->arguments[i], loosely))
      return false;
  return true;
}

bool type_fits(const Model *model, const Type *actual, const Type *wanted) {
  return fits(model, actual, wanted, false);
}

bool type_fits_loosely(const Model *model, const Type *actual, const Type *wanted) {
  return fits(model, actual, wanted, true);
}

static const Type *join_objects(Model *model, const Type *a, const Type *b) {
  Type *common = ARENA_NEW(model->arena, Type, 1);
  common->kind = KIND_OBJECT;
  for (int i = 0; i < a->interfaces.count; i++)
    if (type_has_interface(b, a->interfaces.items[i]))
      PUSH(model->arena, common->interfaces, a->interfaces.items[i]);
  for (int i = 0; i < common->interfaces.count; i++)
    if (common->interfaces.items[i]->type->interfaces.count == common->interfaces.count)
      return common->interfaces.items[i]->type;
  return common;
}

static const Type *join_arguments(Model *model, const Type *a, const Type *b) {
  const Type **arguments = ARENA_NEW(model->arena, const Type *, arity(a));
  for (int i = 0; i < arity(a); i++) {
    arguments[i] = type_join(model, a->arguments[i], b->arguments[i]);
    if (!arguments[i] && a->decl != model->types.future)
      return NULL;
    arguments[i] = arguments[i] ? arguments[i] : model->types.any;
  }
  return type_of_data(model, a->decl, arguments, a->decl->at);
}

const Type *type_join(Model *model, const Type *a, const Type *b) {
  model_spend(model, 4);
  if (a == b || a->kind == KIND_ERROR || b->kind == KIND_OPEN)
    return a;
  if (b->kind == KIND_ERROR || a->kind == KIND_OPEN)
    return b;
  if (arity(a) && a->kind == b->kind && a->decl == b->decl)
    return join_arguments(model, a, b);
  if (type_fits(model, a, b))
    return b;
  if (type_fits(model, b, a))
    return a;
  return a->kind == KIND_OBJECT && b->kind == KIND_OBJECT ? join_objects(model, a, b) : NULL;
}

Bindings bindings_new(Model *model, const Decl *owner) {
  model_spend(model, (size_t)owner->type_parameters.count);
  Bindings bindings = {owner, ARENA_NEW(model->arena, const Type *, owner->type_parameters.count)};
  for (int i = 0; i < owner->type_parameters.count; i++)
    bindings.types[i] = &type_open;
  return bindings;
}

void bindings_infer(Model *model, Bindings bindings, const Type *formal, const Type *actual) {
  if (formal->kind == KIND_PARAMETER && formal->decl == bindings.owner) {
    const Type *wider = type_join(model, bindings.types[formal->index], actual);
    if (wider)
      bindings.types[formal->index] = wider;
    return;
  }
  bool alike = actual->kind == KIND_DATA && actual->decl == formal->decl;
  for (int i = 0; (alike || actual->kind == KIND_ERROR) && i < arity(formal); i++)
    bindings_infer(model, bindings, formal->arguments[i], alike ? actual->arguments[i] : actual);
}

const Type *bindings_apply(Model *model, Bindings bindings, const Type *type, Span at) {
  if (type->kind == KIND_PARAMETER && type->decl == bindings.owner)
    return bindings.types[type->index];
  if (!arity(type) || !bindings.owner)
    return type;
  model_spend(model, 4 * (size_t)arity(type));
  const Type **arguments = ARENA_NEW(model->arena, const Type *, arity(type));
  bool changed = false;
  for (int i = 0; i < arity(type); i++) {
    arguments[i] = bindings_apply(model, bindings, type->arguments[i], at);
    changed |= arguments[i] != type->arguments[i];
  }
  return changed ? type_of_data(model, type->decl, arguments, at) : type;
}

static const char *shown_head(Model *model, const Type *type) {
  (void)model;
  if (type->kind == KIND_PARAMETER)
    return type->decl->type_parameters.items[type->index].text;
  if (type->kind == KIND_OBJECT && !type->decl)
    return type->interfaces.items[0]->id;
  return type->decl ? type->decl->id : type->kind == KIND_NULL ? "null" : "_";
}

static const char *spelled_head(Model *model, const Type *type) {
  if (type->kind == KIND_PARAMETER && type->decl->kind == DECL_DATA)
    return shown_head(model, type);
  if (type->kind == KIND_OBJECT && !(type->decl && type->decl->kind == DECL_INTERFACE))
    return model_reach(model, type->interfaces.items[0]);
  return type->kind == KIND_DATA || type->kind == KIND_OBJECT ? model_reach(model, type->decl)
                                                              : "Any";
}

typedef const char *Head(Model *, const Type *);

static void add_type(Model *model, Text *text, const Type *type, Head *head, const char *comma) {
  const char *name = head(model, type);
  model_spend(model, 2 + strlen(name));
  text_add(text, name);
  for (int i = 0; i < arity(type); i++) {
    text_add(text, i ? comma : "<");
    add_type(model, text, type->arguments[i], head, comma);
  }
  text_add(text, arity(type) ? ">" : "");
}

static const char *as_text(Model *model, const Type *type, Head *head, const char *comma) {
  if (!arity(type))
    return head(model, type);
  Text text = {0};
  add_type(model, &text, type, head, comma);
  return text_keep(model->arena, &text);
}

const char *type_show(Model *model, const Type *type) {
  return as_text(model, type, shown_head, ", ");
}

const char *type_key(Model *model, const Type *type) {
  return as_text(model, type, shown_head, ",");
}

const char *type_spell(Model *model, const Type *type) {
  return as_text(model, type, spelled_head, ",");
}
