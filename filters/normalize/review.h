/* The form of a document for a diff: without all that a comment or a moved line would change. */
#ifndef NORMALIZE_REVIEW_H
#define NORMALIZE_REVIEW_H

#include "common/writer.h"

/* As writer_begin_copy and writer_copy, less the source text and every position. */
void review_begin_copy(Writer *writer, const Element *element);
void review_copy(Writer *writer, const Element *element);

#endif
