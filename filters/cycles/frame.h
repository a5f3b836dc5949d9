/* What the instructions of one frame do with references. */
#ifndef CYCLES_FRAME_H
#define CYCLES_FRAME_H

#include "filters/cycles/nodes.h"

void frame_constrain(Analysis *analysis, Frame *frame);

/* A reference has reached a call, a get or an await: adds the links and constraints that follow. */
void frame_meet(Analysis *analysis, Constraint use, Reference reference);

#endif
