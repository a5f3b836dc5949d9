/* Reads the document, a section at a time. A document that is truncated, is not well formed, has a
   DOCTYPE, a later version or its sections out of order ends the program with a message. Nothing
   outside the document is ever loaded. */
#ifndef COMMON_DOCUMENT_H
#define COMMON_DOCUMENT_H

#include "common/element.h"
#include "common/writer.h"

/* In the order in which they stand. */
typedef enum {
  SECTION_PROGRAM,
  SECTION_CYCLES,
  SECTION_INTERFERING,
  SECTION_CONTEXTS,
  SECTION_RESULTS,
  SECTION_END
} Section;

typedef struct Document Document;

/* NULL or "-" is standard input. */
Document *document_open(const char *path);
Document *document_open_bytes(const char *name, const void *bytes, size_t size);

/* The section that comes next. SECTION_END means that the whole input is read and sound. */
Section document_peek(Document *document);

/* Reads `section` whole if it comes next, else returns NULL. The tree lives until document_close.
   A `copy` that is not NULL gets it too. */
const Element *document_read(Document *document, Section section, Writer *copy);

/* The same, but a missing section is an error that names the filter which makes it. */
const Element *document_require(Document *document, Section section, Writer *copy);

/* Streams a section: document_enter returns its start tag if it comes next, else NULL. Then
   document_next returns each child, which lives until the next call, and NULL after the last. */
const Element *document_enter(Document *document, Section section);
const Element *document_next(Document *document);

/* Checks and drops the rest of the input. A filter that is run on a later document replaces its
   own section, so those that were derived from the old one go too. */
void document_skip_rest(Document *document);

void document_close(Document *document);

#endif
