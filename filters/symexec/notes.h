/* What a verdict rests on, in words: <bound>, <gap> and <assumption>. */
#ifndef SYMEXEC_NOTES_H
#define SYMEXEC_NOTES_H

#include "filters/symexec/source.h"

void note_write(Writer *writer, const char *element, Position position, const char *format, ...)
    PRINTF_LIKE(4, 5);
void notes_write_remarks(Writer *writer, const char *element, const RemarkVector *remarks);
void notes_write_context_bounds(const Source *source, const Campaign *campaign, const Tally *tally,
                                int depth);
void notes_write_assumptions(const Source *source, const Campaign *campaign);

/* With no cycle there is no context, so no search would meet a construct without a model. */
void notes_add_unsearched_gaps(Campaign *campaign);

#endif
