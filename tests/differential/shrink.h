/* Makes a model smaller, one edit at a time, for as long as it still shows a fault. */
#ifndef DIFFERENTIAL_SHRINK_H
#define DIFFERENTIAL_SHRINK_H

#include "tests/differential/model.h"

/* `still_fails` gets the model linked. So does the caller, afterwards. */
void model_shrink(Model *model, bool (*still_fails)(Model *model, void *data), void *data);

#endif
