/* Writes the document, one element a line. Any bytes may be passed as text: markup is escaped, and
   a character that XML cannot hold is shown by a stand-in (text_escape avoids that loss). A write
   that fails ends the program. */
#ifndef COMMON_WRITER_H
#define COMMON_WRITER_H

#include <stdio.h>

#include "common/element.h"

#define DOCUMENT_VERSION "1"

typedef struct Writer Writer;

/* Writes the XML declaration and opens <impasse>. */
Writer *writer_open(FILE *stream);

/* Closes <impasse>, flushes, and frees the writer. Only then is the document whole. */
void writer_close(Writer *writer);

/* An element is a begin, its attributes, then children or one text, then an end. `name` must live
   until the end. */
void writer_begin(Writer *writer, const char *name);
void writer_attribute(Writer *writer, const char *name, const char *value); /* none if NULL */
void writer_number(Writer *writer, const char *name, long value);
void writer_flag(Writer *writer, const char *name, bool value); /* none if false */
void writer_position(Writer *writer, Position position);        /* the parts that are known */
void writer_text(Writer *writer, const char *text);
void writer_end(Writer *writer);

/* Begins a copy of `element`, with its attributes; the caller ends it. */
void writer_begin_copy(Writer *writer, const Element *element);
void writer_copy(Writer *writer, const Element *element);

/* Hands what is buffered to the next stage. */
void writer_flush(Writer *writer);

#endif
