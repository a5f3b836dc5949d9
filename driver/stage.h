/* The seven filters, and where their programs are. */
#ifndef DRIVER_STAGE_H
#define DRIVER_STAGE_H

#include "common/memory.h"

/* In the order of the pipeline, and of STAGE_WORDS. */
typedef enum {
  STAGE_PARSE,
  STAGE_CYCLES,
  STAGE_INTERFERING,
  STAGE_GENCONTEXTS,
  STAGE_NORMALIZE,
  STAGE_SYMEXEC,
  STAGE_REPORT,
  STAGE_COUNT
} Stage;
#define STAGE_WORDS "parse|cycles|interfering|gencontexts|normalize|symexec|report"

const char *stage_name(Stage stage);

/* Its program: in ../libexec/impasse once installed, else beside the driver. PATH is never
   searched, since the names are common. A missing one is an error. */
const char *stage_program(Arena *arena, Stage stage);

#endif
