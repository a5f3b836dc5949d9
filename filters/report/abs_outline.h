/* The model's text with its top-level declarations found, ready to take edits and be written as
   one file. The text was checked by parse, so an outline by brackets is enough. */
#ifndef REPORT_ABS_OUTLINE_H
#define REPORT_ABS_OUTLINE_H

#include "filters/report/out.h"
#include "filters/report/source.h"
#include "filters/report/token.h"

typedef struct {
  const char *name;                    /* NULL for what stands before the first module of a file */
  const char *exports, *imports, *end; /* where more of each, and more declarations, may go */
  bool exports_all;
} Module;

/* A class or an interface. */
typedef struct {
  bool is_class;
  const char *name;
  const Module *module;
  Words parents;          /* what it implements or extends */
  const char *header_end; /* where another parent may go */
  const char *body;       /* after the opening brace */
} Declaration;

typedef struct {
  const char *start, *end;
  const char *text;
} Edit;

typedef struct {
  const char *start, *end;
  int rank;
} Region;

typedef struct {
  Arena *arena;
  const char *text; /* all files, one after another */
  bool paper_main;  /* a main block is written `main() {` */
  VECTOR(Module *) modules;
  VECTOR(Declaration) declarations;
  VECTOR(Region) regions;
  VECTOR(Edit) edits;
} Outline;

/* With `drop_main`, the first edits remove every main block. */
Outline outline_read(Arena *arena, const Sources *sources, bool drop_main);

/* The module of that name, else the one without a name, else NULL. */
const Module *outline_module(const Outline *outline, const char *name);

/* The class or interface of that plain name, in `module` by preference; or NULL. */
const Declaration *outline_find(const Outline *outline, bool is_class, const char *name,
                                const Module *module);

/* Texts that are inserted at one place keep their order. */
void outline_insert(Outline *outline, const char *at, const char *text);

/* Writes the edited model, in the order that the grammar asks of one file. */
void outline_write(const Out *out, Outline *outline);
void outline_free(Outline *outline);

/* "C" of "M.C". */
const char *outline_plain_name(const char *id);

#endif
