/* Runs the stages as processes joined by pipes.

   The driver holds the writing end of each pipe until its stage has ended well. So no stage ever
   sees the input of a failed one end: it has nothing to complain of, and no report follows an
   error. No process outlives the driver. */
#ifndef DRIVER_PIPELINE_H
#define DRIVER_PIPELINE_H

#include "driver/request.h"

/* The exit status of the last stage, or EXIT_ERROR. A signal that ends the run ends the driver. */
int pipeline_run(Request *request);

#endif
