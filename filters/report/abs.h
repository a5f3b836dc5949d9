/* Shared by the files of --format=abs: the state of one attempt to set a witness up. */
#ifndef REPORT_ABS_H
#define REPORT_ABS_H

#include "filters/report/abs_outline.h"
#include "filters/report/formats.h"

typedef struct {
  const Report *report;
  Arena *arena;
  const Deadlock *deadlock;
  Outline outline;
  const Module *home;  /* of the new main block */
  Names done;          /* the exports, imports and types that were added, by a key of each */
  const char *refusal; /* why the witness cannot be built, or NULL */
} Builder;

/* Keeps the first reason. Work may go on, since nothing is written before the end. */
void abs_refuse(Builder *builder, const char *format, ...) PRINTF_LIKE(2, 3);

/* The module that declares the class, interface, data type or constructor; NULL for the library. */
const Module *abs_module(const Builder *builder, const char *kind, const char *id);

/* How a name, or a whole type, is spelt in `user`. Adds the export and the import that it needs. */
const char *abs_name(Builder *builder, const Module *user, const char *kind, const char *id);
const char *abs_type(Builder *builder, const Module *user, const char *type);

/* Whether the model has a function of its own with the name of one of the library. */
bool abs_hides_library(const Builder *builder, const char *function);

/* A name for a new declaration, which starts with "Witness" and is not in the model. */
const char *abs_fresh(const Builder *builder, const char *stem);

/* The type of the variable for an object of the setup, and the class to make it from. They add an
   interface or a class to the model if it has none that serves. */
const char *abs_object_type(Builder *builder, const Piece *object);
const char *abs_object_class(Builder *builder, const Piece *object);

/* Adds the main block, and the helper classes that it uses, to the end of the home module. */
void abs_add_main(Builder *builder);

#endif
