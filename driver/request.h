/* Reads the driver's command line, and hands each option to the stages that take it. The stages
   check the values themselves. */
#ifndef DRIVER_REQUEST_H
#define DRIVER_REQUEST_H

#include "common/options.h"
#include "driver/stage.h"

typedef struct {
  Arena arena;
  StringVector commands[STAGE_COUNT]; /* for each stage its argv, which ends in NULL */
  Stage last;                         /* the stage that writes to standard output */
  const char *ending;                 /* of a file that holds what `last` writes */
  const char *keep;                   /* the directory of --keep, or NULL */
  StringVector inputs;                /* every file that a stage will read */
  unsigned timeout;                   /* of symexec, in whole seconds; 0 for none */
} Request;

Request request_read(int argc, char **argv);
void request_free(Request *request);

#endif
