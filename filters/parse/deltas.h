/* What one delta does to the modules. It runs before names are resolved. */
#ifndef PARSE_DELTAS_H
#define PARSE_DELTAS_H

#include "filters/parse/model.h"

/* Changes to methods are only noted on their class: traits_apply makes them. */
void delta_apply(Model *model, Delta *delta);

#endif
