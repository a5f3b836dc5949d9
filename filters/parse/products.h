/* Product lines: picks the deltas of the chosen product, and applies them in order. */
#ifndef PARSE_PRODUCTS_H
#define PARSE_PRODUCTS_H

#include "filters/parse/model.h"

/* With no product the core stays as it is, and that is recorded as an assumption. */
void products_apply(Model *model);

#endif
