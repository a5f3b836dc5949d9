#include "common/writer.h"

#include <errno.h>

#include "common/text.h"

enum { BUFFER_SIZE = 32768 };

struct Writer {
  FILE *stream;
  VECTOR(const char *) open;
  bool in_tag;   /* the last start tag still takes attributes */
  bool has_text; /* the end tag stays on the same line */
  size_t used;
  char buffer[BUFFER_SIZE];
};

void writer_flush(Writer *writer) {
  if (fwrite(writer->buffer, 1, writer->used, writer->stream) != writer->used ||
      fflush(writer->stream) != 0)
    fail("cannot write the output: %s", strerror(errno));
  writer->used = 0;
}

static inline void put_byte(Writer *writer, char byte) {
  if (writer->used == BUFFER_SIZE)
    writer_flush(writer);
  writer->buffer[writer->used++] = byte;
}

static void put(Writer *writer, const char *string) {
  size_t length = strlen(string);
  if (length <= BUFFER_SIZE - writer->used) {
    memcpy(writer->buffer + writer->used, string, length);
    writer->used += length;
    return;
  }
  while (*string)
    put_byte(writer, *string++);
}

static const char *reference_for(uint32_t code, bool in_attribute) {
  switch (code) {
  case '<':
    return "&lt;";
  case '>':
    return "&gt;";
  case '&':
    return "&amp;";
  case '"':
    return in_attribute ? "&quot;" : "\"";
  case '\t':
    return in_attribute ? "&#9;" : "\t";
  case '\n':
    return "&#10;";
  case '\r':
    return "&#13;";
  default:
    return NULL;
  }
}

static void put_escaped(Writer *writer, const char *text, bool in_attribute) {
  while (*text) {
    uint32_t code = (unsigned char)*text;
    if ((code > '>' && code < 0x7f) || (code > '&' && code < '<')) {
      put_byte(writer, *text++);
      continue;
    }
    int length = text_character(text, &code);
    const char *reference = reference_for(code, in_attribute);
    if (!length || (code >= 0x7f && code < 0xa0) || code == 0xfffe || code == 0xffff)
      put(writer, "\xef\xbf\xbd"); /* the replacement character */
    else if (reference)
      put(writer, reference);
    else if (code < ' ')
      put(writer, (char[]){'\xe2', '\x90', (char)(0x80 + code), 0}); /* its control picture */
    else
      for (int i = 0; i < length; i++)
        put_byte(writer, text[i]);
    text += length ? length : 1;
  }
}

static void start_line(Writer *writer) {
  if (writer->in_tag)
    put(writer, ">\n");
  writer->in_tag = false;
  for (int i = 0; i < 2 * writer->open.count; i++)
    put_byte(writer, ' ');
}

Writer *writer_open(FILE *stream) {
  Writer *writer = memory_zeroed(1, sizeof *writer);
  writer->stream = stream;
  put(writer, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  writer_begin(writer, "impasse");
  writer_attribute(writer, "version", DOCUMENT_VERSION);
  return writer;
}

void writer_close(Writer *writer) {
  writer_end(writer);
  writer_flush(writer);
  VECTOR_FREE(writer->open);
  free(writer);
}

void writer_begin(Writer *writer, const char *name) {
  start_line(writer);
  put_byte(writer, '<');
  put(writer, name);
  VECTOR_PUSH(writer->open, name);
  writer->in_tag = true;
}

void writer_attribute(Writer *writer, const char *name, const char *value) {
  if (!value)
    return;
  put_byte(writer, ' ');
  put(writer, name);
  put(writer, "=\"");
  put_escaped(writer, value, true);
  put_byte(writer, '"');
}

void writer_number(Writer *writer, const char *name, long value) {
  char digits[24];
  snprintf(digits, sizeof digits, "%ld", value);
  writer_attribute(writer, name, digits);
}

void writer_flag(Writer *writer, const char *name, bool value) {
  writer_attribute(writer, name, value ? "true" : NULL);
}

void writer_position(Writer *writer, Position position) {
  writer_attribute(writer, "file", position.file);
  if (position.line)
    writer_number(writer, "line", position.line);
  if (position.column)
    writer_number(writer, "column", position.column);
}

void writer_text(Writer *writer, const char *text) {
  if (!text || !*text)
    return;
  put_byte(writer, '>');
  put_escaped(writer, text, false);
  writer->in_tag = false;
  writer->has_text = true;
}

void writer_end(Writer *writer) {
  const char *name = writer->open.items[--writer->open.count];
  if (writer->in_tag) {
    put(writer, "/>\n");
  } else {
    if (!writer->has_text)
      start_line(writer);
    put(writer, "</");
    put(writer, name);
    put(writer, ">\n");
  }
  writer->in_tag = writer->has_text = false;
}

void writer_begin_copy(Writer *writer, const Element *element) {
  if (element->comment) {
    start_line(writer);
    put(writer, element->comment);
    put_byte(writer, '\n');
  }
  writer_begin(writer, element->name);
  for (int i = 0; i < element->attribute_count; i++)
    writer_attribute(writer, element->attributes[i].name, element->attributes[i].value);
}

void writer_copy(Writer *writer, const Element *element) {
  writer_begin_copy(writer, element);
  if (!element->children)
    writer_text(writer, element->text);
  ELEMENT_EACH (child, element)
    writer_copy(writer, child);
  writer_end(writer);
}
