/* Names for the objects and tasks of a concrete run, as docs/document.md gives them. */
#ifndef SYMEXEC_CAST_H
#define SYMEXEC_CAST_H

#include "filters/symexec/machine/print.h"
#include "filters/symexec/machine/world.h"

/* A zeroed Cast is empty. */
typedef struct {
  Naming naming;              /* for values: `db1`, `future1` */
  VECTOR(const char *) tasks; /* `db1.register#2`; NULL for a future that was never a task */
  Names named;                /* each name gives its object or future, as a Value */
  Names stems;
  Arena arena;
} Cast;

/* Gives the next object or task a name of the caller's, which may be NULL for a task. */
void cast_name_object(Cast *cast, const char *name);
void cast_name_task(Cast *cast, const char *task, const char *future);

/* Names what has no name yet. */
void cast_extend(Cast *cast, const World *world);

/* The object or future of that name, or VALUE_NONE. */
Value cast_find(const Cast *cast, const char *name);

void cast_free(Cast *cast);

#endif
