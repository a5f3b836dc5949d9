/* The types that declarations state, resolved on first use, and the rules that declarations must
   keep among themselves. */
#ifndef PARSE_DECLARATIONS_H
#define PARSE_DECLARATIONS_H

#include "filters/parse/types.h"

/* Checks all the user's declarations but for their code. */
void declarations_check(Model *model);

/* Sets decl->type and the types of its parameters, and returns the first. */
const Type *declaration_type(Model *model, Decl *decl);

/* For a class or an interface: applies traits, and sets the types and tables of its members. */
void declaration_members(Model *model, Decl *decl);

/* `generic` is the declaration whose type parameters are in scope, or NULL. */
const Type *declaration_resolve(Model *model, Module *module, Decl *generic, const TypeUse *use);

/* The interface that a name means, or NULL after an error. */
Decl *declaration_interface(Model *model, Module *module, Name name);

/* A method that objects of the type offer, or NULL; `on` is set to an interface with it. */
Method *declaration_method(Model *model, const Type *type, const char *name, Decl **on);

bool declaration_is_foreign(const Decl *decl);

#endif
