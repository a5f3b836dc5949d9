/* Traits, and the changes that deltas make to methods, which are written in the same terms. */
#ifndef PARSE_TRAITS_H
#define PARSE_TRAITS_H

#include "filters/parse/model.h"

/* Runs decl->traits on decl->methods, once. Each class gets methods of its own. */
void traits_apply(Model *model, Decl *decl);

#endif
