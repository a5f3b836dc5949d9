/* The program, indexed for walking it backwards: who calls a code, and who writes a field. Calls
   are resolved by type, as any object may stand behind a reference. main is left out. */
#ifndef INTERFERING_MODEL_H
#define INTERFERING_MODEL_H

#include "common/flow.h"

typedef VECTOR(const Instruction *) Instructions;
typedef VECTOR(const Code *) Codes;

typedef struct {
  const Program *program;
  Flow *flow;
  Codes *targets;        /* for each site: the methods that it calls, or the init that it runs */
  Instructions *callers; /* for each code: the sites that have it as a target */
  Instructions *makers;  /* for each class: its `new` sites */
  Instructions *stores;  /* for each field, by model_field */
  int *first_field;      /* of each class; the last item is the number of all fields */
  int *first_point;      /* of each code; the last item is the number of all points */
} Model;

Model model_index(Program *program);
void model_free(Model *model);

static inline int model_field(const Model *model, const Class *class, int field) {
  return model->first_field[class->index] + field;
}

/* A number for each instruction and parameter of the program. `definition` is as in Flow. */
static inline int model_point(const Model *model, const Code *code, int definition) {
  return model->first_point[code->index] + definition;
}

/* Adds to `found` the instructions that can run before this one, in the same run of its code. It
   stops at those that `seen` marks, and marks the others: a flag for each instruction. */
void model_before(const Model *model, const Instruction *instruction, bool *seen,
                  Instructions *found);

/* Whether the site is the one by which an init sends `run`. */
bool model_sends_run(const Instruction *site);

#endif
