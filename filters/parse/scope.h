/* Modules: what each declares, imports and exports, and the ids of declarations. */
#ifndef PARSE_SCOPE_H
#define PARSE_SCOPE_H

#include "filters/parse/model.h"

/* Enters all declarations, and checks imports and exports. */
void scope_build(Model *model);

/* Adds a declaration that the source only implies. */
void scope_add(Model *model, Module *module, Decl *decl);

/* What a plain or qualified name means in a module, or NULL. */
Decl *scope_find(Model *model, Module *module, Space space, Name name);

/* The same, but an unknown name is an error. */
Decl *scope_require(Model *model, Module *module, Space space, Name name);

/* A declaration of the library, hidden or not. */
Decl *scope_library(Model *model, const char *module, Space space, const char *name);

#endif
