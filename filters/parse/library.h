/* The standard library: ABS files under stdlib/, embedded by the build. A module is read when it is
   first named, and a declaration is checked when it is first reached. */
#ifndef PARSE_LIBRARY_H
#define PARSE_LIBRARY_H

#include "filters/parse/model.h"

/* The text of a library module, or NULL. */
const char *library_text(Model *model, const char *module);

void library_offer_modules(Suggestion *suggestion);

#endif
