/* Types: subtyping, the least common supertype, and the inference of type arguments. */
#ifndef PARSE_TYPES_H
#define PARSE_TYPES_H

#include "filters/parse/model.h"

typedef enum {
  KIND_ERROR, /* of what was already refused: it fits everywhere */
  KIND_OPEN,  /* not settled, like the elements of Nil: it fits everywhere too */
  KIND_NULL,
  KIND_DATA, /* Int, Fut<T> and the like too */
  KIND_OBJECT,
  KIND_PARAMETER
} Kind;

struct Type {
  Kind kind;
  Decl *decl; /* object: an interface, a class, or NULL for a join; parameter: its owner */
  int index;  /* of a parameter */
  const Type **arguments;
  Decls interfaces; /* object: all that it has */
  int size;
  int depth;
};

extern const Type type_error, type_open, type_null;

static inline bool type_is_vague(const Type *type) {
  return type->kind == KIND_ERROR || type->kind == KIND_OPEN;
}

/* A data type, given an argument for each parameter. One that is too large is an error at `at`. */
const Type *type_of_data(Model *model, Decl *data, const Type *const *arguments, Span at);

/* The argument of `type` if it is an instance of `data`, such as a Fut or a List; else NULL. */
const Type *type_argument(const Type *type, const Decl *data);

bool type_has_interface(const Type *type, const Decl *interface);
bool type_is_reference(const Model *model, const Type *type);
bool type_is_exact_number(const Model *model, const Type *type);
bool type_fits(const Model *model, const Type *actual, const Type *wanted);

/* The same, if a Rat may pass for an Int, as it did in early ABS. */
bool type_fits_loosely(const Model *model, const Type *actual, const Type *wanted);

/* The least type that both fit, or NULL. */
const Type *type_join(Model *model, const Type *a, const Type *b);

/* The values of the type parameters of one declaration. */
typedef struct {
  const Decl *owner;
  const Type **types;
} Bindings;

/* All open. */
Bindings bindings_new(Model *model, const Decl *owner);

/* Widens the bindings so that `actual` fits `formal`, if that can be. */
void bindings_infer(Model *model, Bindings bindings, const Type *formal, const Type *actual);
const Type *bindings_apply(Model *model, Bindings bindings, const Type *type, Span at);

/* For a message. */
const char *type_show(Model *model, const Type *type);

/* The same without spaces, for an id. */
const char *type_key(Model *model, const Type *type);

/* For the document, which then holds what it names. A function's parameter is Any. */
const char *type_spell(Model *model, const Type *type);

#endif
