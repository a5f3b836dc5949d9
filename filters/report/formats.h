/* The formats, one to a file. docs/reports.md shows each. */
#ifndef REPORT_FORMATS_H
#define REPORT_FORMATS_H

#include "filters/report/out.h"
#include "filters/report/phrase.h"

/* These take a document of any stage. */
void text_write(const Out *out, const Report *report);
void json_write(const Out *out, const Report *report);
void dot_write(const Out *out, const Report *report);

/* These need <results>. */
void html_write(const Out *out, const Report *report);
void sarif_write(const Out *out, const Report *report);
void junit_write(const Out *out, const Report *report);
void abs_write(const Out *out, const Report *report);

/* The key under which SARIF holds a deadlock's fingerprint. */
#define SARIF_FINGERPRINT "impasseWaitSites/v1"

#endif
