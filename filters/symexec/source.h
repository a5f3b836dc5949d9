/* Reads the document that symexec is given, and copies it to the output. */
#ifndef SYMEXEC_SOURCE_H
#define SYMEXEC_SOURCE_H

#include "common/document.h"
#include "filters/symexec/campaign/from_contexts.h"
#include "filters/symexec/campaign/tally.h"

typedef struct {
  Document *document;
  Writer *writer;
  const Element *program_section, *interfering; /* the second may be NULL */
  Program *program;
  const Cycles *cycles;    /* or NULL */
  const Element *contexts; /* its start tag, or NULL */
  uint64_t digest; /* of all that has been read, and the options that shares must agree on */
} Source;

/* Reads up to the first context. */
Source source_open(const Settings *settings);

/* Reads the rest. Hands this share of the contexts to `search`, unless that is NULL. */
void source_read_contexts(Source *source, const Settings *settings, ContextSearch *search,
                          Tally *tally);

/* Makes the output whole. */
void source_close(Source *source);

#endif
