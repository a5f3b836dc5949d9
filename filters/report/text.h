/* The parts of the text format. */
#ifndef REPORT_TEXT_H
#define REPORT_TEXT_H

#include "filters/report/formats.h"

/* "file:line:column: ", as a compiler starts a message. */
void text_locate(const Out *out, const Report *report, Position position);

/* The source line with a caret, if the document has it. */
void text_excerpt(const Out *out, const Report *report, Position position);

/* The waits, the cycle, the start and the schedule. Long lists are folded. */
void text_witness(const Out *out, const Report *report, const Deadlock *deadlock);
void text_schedule(const Out *out, const Report *report, const Deadlock *deadlock);

/* What the verdict rests on, and then the verdict. */
void text_summary(const Out *out, const Report *report);

/* Explains a document that has no <results>. */
void text_explain(const Out *out, const Report *report);

void text_notes(const Out *out, const Report *report, const char *heading, const Notes *notes);

#endif
