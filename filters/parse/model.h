/* One run of the front end: what its passes share. */
#ifndef PARSE_MODEL_H
#define PARSE_MODEL_H

#include "filters/parse/diagnostics.h"
#include "filters/parse/front.h"
#include "filters/parse/syntax.h"

/* Earlier forms of the library, which show only in the types of a model. */
enum {
  LEGACY_LOOKUP = 1,   /* lookup gave the value itself */
  LEGACY_TRANSFER = 2, /* the methods that move resources gave Unit */
  LEGACY_CAPACITY = 4  /* a deployment component had one resource */
};

typedef struct {
  Arena *arena;
  const FrontOptions *options;
  Sources sources;
  Diagnostics diagnostics;
  Syntax syntax;
  bool new_is_local;
  int legacy;      /* the early meanings in force */
  int legacy_uses; /* those that would make a difference */
  Strings assumptions;
  Names assumed;
  const char *product_module; /* the text of ABS.Productline */

  Names modules;
  int user_module_count; /* they come first in syntax.modules */
  Module *standard;
  long visits;
  Names ids[SPACE_COUNT];
  struct {
    const Type *unit, *boolean, *integer, *rational, *floating, *string, *exception, *any, *object;
    Decl *future, *list;
  } types;
  int depth; /* of declarations that are being resolved */
  int method_copies;

  Decls reached;       /* what the document holds, in the order of discovery */
  LIST(Code *) lifted; /* anonymous functions, instances of partial ones, and the queries of main */
  Names instances;
  Code *main;
  bool asks_for_host;
  long work; /* that is left */
} Model;

#define REFUSE(model, ...) diagnose(&(model)->diagnostics, __VA_ARGS__)

/* A small model can stand for a huge one, through synonyms, inheritance, re-exports or partial
   functions. Each step that can multiply so is charged here, and too much ends the run. */
void model_spend(Model *model, size_t work);

/* Records an assumption, once. */
void model_assume(Model *model, const char *what);

/* The id of a declaration, which is thereby put in the document. */
const char *model_reach(Model *model, Decl *decl);

/* `base`, or for its repeats base~2, base~3... */
const char *model_unique(Model *model, Names *counts, const char *base);

/* Takes back the last name that was made from `base`. */
void model_release(Names *counts, const char *base);

/* The parts of a qualified name. With no qualifier, the first is NULL. */
const char *name_qualifier(Arena *arena, const char *name);
const char *name_plain(const char *name);

/* Joined by spaces; NULL if there are none. */
const char *strings_join(Arena *arena, Strings strings);

static inline bool decl_is_library(const Decl *decl) {
  return decl->at.source->library;
}

Space decl_space(const Decl *decl);

/* Whether the core knows a type of this id without a declaration. */
bool id_is_core_type(const char *id);

#endif
