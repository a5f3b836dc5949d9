/* The parts of the HTML format. page.css styles them, and page.js steps through them. */
#ifndef REPORT_HTML_H
#define REPORT_HTML_H

#include "filters/report/formats.h"

/* The width of a character in the diagrams, in pixels, rounded up. */
enum { CHARACTER_WIDTH = 8 };

/* Starts an <a> tag that leads to the source line, if the page has it. The caller ends the tag. */
void html_open_link(const Out *out, const Report *report, const char *class, Position position);

void html_sources(const Out *out, const Report *report);
void html_graph(const Out *out, const Report *report, const Deadlock *deadlock);
void html_sequence(const Out *out, const Report *report, const Deadlock *deadlock);

#endif
