/* Random statements and routines, for the generator and for its mutations. */
#ifndef DIFFERENTIAL_STATEMENT_H
#define DIFFERENTIAL_STATEMENT_H

#include "tests/differential/scope.h"

/* A list of statements under construction. */
typedef struct {
  Node *first;
  Node *last;
} Block;

Node *block_add(Block *block, Node *statement);
Node *scope_null(Scope *scope, Sort sort);
Node *scope_number(Scope *scope, int value);
Node *scope_variable(Scope *scope, Var name);
Node *statement_assign(Scope *scope, Var target, Node *value);
Node *statement_assignment(Scope *scope);
Node *statement_new(Scope *scope, int class, Node *id, Node *peer, Var target);
Node *statement_call(Scope *scope, Kind kind, int method);
Kind statement_send_kind(Scope *scope);
int statement_callee(Scope *scope);
void statement_maybe_keep(Scope *scope, Node *node, Sort sort);
void statement_add(Scope *scope, Block *block);
Scope scope_within(Scope scope, int class, int routine);
Node *statement_routine(Scope scope, int routine);

#endif
