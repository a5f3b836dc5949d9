#include "common/document.h"

#include <errno.h>
#include <fcntl.h>
#include <libxml/parser.h>
#include <unistd.h>

#include "common/options.h"

/* MAX_TEXT is also libxml2's own limit on a tag or a comment. Its time grows with the square of
   the attributes of one tag, and of the distinct names. */
enum { CHUNK_SIZE = 32768, MAX_DEPTH = 16, MAX_ATTRIBUTES = 64, MAX_NAMES = 1000 };
enum { MAX_TEXT = 10000000 };
static const size_t max_tree_bytes = (size_t)512 << 20;

#define SECTION_WORDS "program|cycles|interfering|contexts|results"
static const char *const section_names[] = {"program", "cycles", "interfering", "contexts",
                                            "results"};
static const char *const section_makers[] = {"parse", "cycles", "interfering", "gencontexts",
                                             "symexec"};

/* libxml2 pushes events a chunk at a time; they queue here until a filter pulls them. */
typedef struct {
  Element *start;   /* NULL for an end tag */
  const char *text; /* of an end tag: what stood before it */
} Event;

/* How far a start tag that spans chunks has been looked at. */
typedef struct {
  size_t length;
  unsigned char quote; /* that opened the current value, or 0 */
  int values;
} OpenTag;

struct Document {
  const char *name;
  int descriptor;
  const char *bytes; /* the input, when it is not a file */
  size_t bytes_left;
  size_t bytes_read;
  xmlParserCtxtPtr parser;
  bool finished;

  Arena queued;
  VECTOR(Event) events;
  int next_event;
  Text text;
  Text comment;
  int depth;
  bool after_end; /* the last tag was an end tag */
  OpenTag open_tag;
  Position error_position;
  Text error;

  Arena kept;
  Arena streamed;
  int last_section;
};

static Position here(const Document *document) {
  const xmlParserInput *input = document->parser->input;
  return (Position){document->name, input ? input->line : 0, input ? input->col : 0};
}

/* The failure itself waits until libxml2 has returned. */
static void stop(Document *document, Position position, const char *message) {
  if (document->error.count)
    return;
  document->error_position = position;
  text_append(&document->error, message, strcspn(message, "\n"));
}

static void refuse(Document *document, const char *message) {
  stop(document, here(document), message);
  xmlStopParser(document->parser);
}

static void on_error(void *data, xmlErrorPtr error) {
  Document *document = data;
  if (error->level < XML_ERR_ERROR)
    return;
  const char *message = error->message && *error->message ? error->message : "bad XML";
  if (document->finished && document->depth > 0)
    message = "the document is truncated: it ends before </impasse>";
  else if (error->code == XML_ERR_NO_MEMORY)
    message = "out of memory";
  else if (strstr(message, "Huge input lookup"))
    message = "a tag or a comment is longer than 10,000,000 bytes";
  else if (error->code == XML_ERR_RESERVED_XML_NAME && document->after_end && !document->depth)
    message = "a second document follows the first; give 'report' each shard as a file of its own";
  else if (error->code == XML_ERR_DOCUMENT_EMPTY ||
           (error->code == XML_ERR_DOCUMENT_END && !document->after_end))
    message = "this is not an impasse document; run 'parse' on a model to make one";
  stop(document, (Position){document->name, error->line, error->int2}, message);
}

static void on_other_error(void *data, const char *format, ...) {
  (void)data; /* The parser reports the same fault through on_error. */
  (void)format;
}

static void on_doctype(void *data, const xmlChar *name, const xmlChar *external,
                       const xmlChar *system) {
  (void)name;
  (void)external;
  (void)system;
  refuse(data, "a DOCTYPE is not allowed: impasse loads no DTD and no entity");
}

static const char *take(Document *document, Text *text) {
  size_t length = (size_t)text->count;
  text->count = 0;
  return length ? arena_string(&document->queued, text->items, length) : NULL;
}

static bool has_text(Document *document) {
  const char *text = text_string(&document->text);
  return text[strspn(text, " \t\r\n")] != '\0';
}

static const char too_many_attributes[] = "an element has more than 64 attributes";

static const char *fault_of_start(Document *document, bool qualified, int count,
                                  const xmlChar **attributes) {
  if (document->depth > MAX_DEPTH)
    return "an element is nested more than 16 deep";
  if (count > MAX_ATTRIBUTES)
    return too_many_attributes;
  for (int i = 0; i < count; i++)
    qualified |= attributes[5 * i + 1] != NULL;
  if (qualified)
    return "an impasse document uses no namespaces";
  return has_text(document) ? "unexpected text between elements" : NULL;
}

static void on_start(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int count, int defaulted,
                     const xmlChar **attributes) {
  Document *document = data;
  (void)uri;
  (void)namespaces;
  (void)defaulted;
  document->depth++;
  document->after_end = false;
  document->open_tag = (OpenTag){0};
  const char *fault = fault_of_start(document, prefix || namespace_count, count, attributes);
  if (fault) {
    refuse(document, fault);
    return;
  }
  document->text.count = 0;
  /* Names belong to the parser's dictionary, which lives as long as the document. */
  Element *element = ARENA_NEW(&document->queued, Element, 1);
  *element = (Element){.name = (const char *)name,
                       .attributes = ARENA_NEW(&document->queued, Attribute, (size_t)count),
                       .attribute_count = count,
                       .comment = take(document, &document->comment),
                       .position = {document->name, here(document).line, 1}};
  for (int i = 0; i < count; i++, attributes += 5) {
    const char *value = (const char *)attributes[3];
    size_t length = (size_t)(attributes[4] - attributes[3]);
    element->attributes[i] =
        (Attribute){(const char *)attributes[0], arena_string(&document->queued, value, length)};
  }
  VECTOR_PUSH(document->events, (Event){element, NULL});
}

static void on_end(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri) {
  Document *document = data;
  (void)name;
  (void)prefix;
  (void)uri;
  if (document->after_end && has_text(document)) {
    refuse(document, "unexpected text between elements");
    return;
  }
  if (document->after_end)
    document->text.count = 0;
  document->after_end = true;
  document->depth--;
  VECTOR_PUSH(document->events, (Event){NULL, take(document, &document->text)});
}

static void on_text(void *data, const xmlChar *text, int length) {
  Document *document = data;
  if (document->text.count > MAX_TEXT)
    refuse(document, "a text is longer than 10,000,000 bytes");
  else
    text_append(&document->text, (const char *)text, (size_t)length);
}

static void on_comment(void *data, const xmlChar *text) {
  Document *document = data;
  if (document->comment.count > MAX_TEXT)
    refuse(document, "a run of comments is longer than 10,000,000 bytes");
  else
    text_format(&document->comment, "<!--%s-->", (const char *)text);
}

/* libxml2 shows a start tag only when it has checked it whole, which would be too late. */
static void check_open_tag(Document *document) {
  const xmlParserInput *input = document->parser->input;
  OpenTag *tag = &document->open_tag;
  size_t length = (size_t)(input->end - input->cur);
  if (length < 2 || input->cur[0] != '<' || document->parser->instate != XML_PARSER_START_TAG)
    return;
  for (; tag->length < length; tag->length++) {
    unsigned char byte = input->cur[tag->length];
    if (byte == tag->quote) {
      tag->quote = 0;
      tag->values++;
    } else if (!tag->quote && (byte == '"' || byte == '\'')) {
      tag->quote = byte;
    }
  }
  if (tag->values > MAX_ATTRIBUTES)
    stop(document, here(document), too_many_attributes);
}

static size_t read_chunk(Document *document, char *chunk) {
  if (document->descriptor < 0) {
    size_t size = document->bytes_left < CHUNK_SIZE ? document->bytes_left : CHUNK_SIZE;
    memcpy(chunk, document->bytes + document->bytes_read, size);
    document->bytes_left -= size;
    return size;
  }
  for (;;) {
    ssize_t size = read(document->descriptor, chunk, CHUNK_SIZE);
    if (size >= 0)
      return (size_t)size;
    if (errno != EINTR)
      fail_at((Position){.file = document->name}, "cannot read: %s", strerror(errno));
  }
}

static void feed(Document *document) {
  char chunk[CHUNK_SIZE];
  arena_free(&document->queued);
  document->events.count = document->next_event = 0;
  size_t size = read_chunk(document, chunk);
  document->bytes_read += size;
  if (!document->bytes_read)
    fail_at((Position){document->name, 1, 1}, "the input is empty; expected an impasse document");
  document->finished = size == 0;
  if (xmlParseChunk(document->parser, chunk, (int)size, document->finished) != 0)
    stop(document, here(document), "the document is not well-formed XML in its stated encoding");
  else if (xmlDictSize(document->parser->dict) > MAX_NAMES)
    stop(document, here(document), "the document has over 1,000 names of elements and attributes");
  else if (!document->finished)
    check_open_tag(document);
  if (document->error.count)
    fail_at(document->error_position, "%s", text_string(&document->error));
}

static const Event *peek(Document *document) {
  while (document->next_event == document->events.count) {
    if (document->finished)
      fail_at(here(document), "the document is truncated: it ends before </impasse>");
    feed(document);
  }
  return &document->events.items[document->next_event];
}

static const char *keep(Arena *arena, const char *text) {
  return text ? arena_string(arena, text, strlen(text)) : NULL;
}

static Element *take_start(Document *document, Arena *arena) {
  Element *element = arena_copy(arena, peek(document)->start, sizeof *element);
  document->next_event++;
  if (arena->size > max_tree_bytes)
    fail_at(element->position, "the document is too large: its sections take over 512 MB");
  element->comment = keep(arena, element->comment);
  element->attributes =
      arena_copy(arena, element->attributes, (size_t)element->attribute_count * sizeof(Attribute));
  for (int i = 0; i < element->attribute_count; i++)
    element->attributes[i].value = keep(arena, element->attributes[i].value);
  return element;
}

static Element *take_tree(Document *document, Arena *arena) {
  Element *element = take_start(document, arena);
  for (Element **link = &element->children; peek(document)->start; link = &(*link)->next)
    *link = take_tree(document, arena);
  if (!element->children)
    element->text = keep(arena, peek(document)->text);
  document->next_event++;
  return element;
}

static Document *begin(Document *document) {
  xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                           .internalSubset = on_doctype,
                           .startElementNs = on_start,
                           .endElementNs = on_end,
                           .characters = on_text,
                           .ignorableWhitespace = on_text,
                           .cdataBlock = on_text,
                           .comment = on_comment,
                           .serror = (xmlStructuredErrorFunc)on_error};
  xmlSetGenericErrorFunc(NULL, on_other_error);
  document->last_section = -1;
  document->parser = xmlCreatePushParserCtxt(&handler, document, NULL, 0, NULL);
  if (!document->parser)
    fail("out of memory");
  /* With no DOCTYPE only the five built-in entities exist; NOENT expands them in attributes. */
  xmlCtxtUseOptions(document->parser, XML_PARSE_NONET | XML_PARSE_NOENT);

  const Element *root = take_start(document, &document->kept);
  if (!element_is(root, "impasse"))
    fail_at(root->position, "this is not an impasse document: its root is <%s>", root->name);
  const char *version = element_require(root, "version");
  if (!text_equal(version, DOCUMENT_VERSION))
    fail_at(root->position, "the document has version %s, but this release reads version %s",
            version, DOCUMENT_VERSION);
  return document;
}

Document *document_open(const char *path) {
  bool standard = !path || text_equal(path, "-");
  int descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    fail_at((Position){.file = path}, "cannot open: %s", strerror(errno));
  Document *document = memory_zeroed(1, sizeof *document);
  document->name = standard ? "<stdin>" : path;
  document->descriptor = descriptor;
  return begin(document);
}

Document *document_open_bytes(const char *name, const void *bytes, size_t size) {
  Document *document = memory_zeroed(1, sizeof *document);
  *document = (Document){.name = name, .descriptor = -1, .bytes = bytes, .bytes_left = size};
  return begin(document);
}

Section document_peek(Document *document) {
  if (document->last_section == SECTION_END)
    return SECTION_END;
  const Element *start = peek(document)->start;
  if (!start) {
    while (!document->finished)
      feed(document);
    document->last_section = SECTION_END;
    return SECTION_END;
  }
  int section = options_word_index(SECTION_WORDS, start->name);
  if (section < 0)
    element_refuse(start);
  if (section <= document->last_section)
    fail_at(start->position, "<%s> cannot follow <%s>", start->name,
            section_names[document->last_section]);
  return (Section)section;
}

const Element *document_read(Document *document, Section section, Writer *copy) {
  if (document_peek(document) != section)
    return NULL;
  document->last_section = (int)section;
  const Element *tree = take_tree(document, &document->kept);
  if (copy)
    writer_copy(copy, tree);
  return tree;
}

const Element *document_require(Document *document, Section section, Writer *copy) {
  const Element *tree = document_read(document, section, copy);
  if (!tree)
    fail_at(here(document), "the document has no <%s>; run '%s' first", section_names[section],
            section_makers[section]);
  return tree;
}

const Element *document_enter(Document *document, Section section) {
  if (document_peek(document) != section)
    return NULL;
  document->last_section = (int)section;
  return take_start(document, &document->kept);
}

const Element *document_next(Document *document) {
  arena_free(&document->streamed);
  if (peek(document)->start)
    return take_tree(document, &document->streamed);
  document->next_event++;
  return NULL;
}

void document_skip_rest(Document *document) {
  for (Section section; (section = document_peek(document)) != SECTION_END;) {
    document_enter(document, section);
    while (document_next(document))
      continue;
  }
}

void document_close(Document *document) {
  if (document->descriptor > STDIN_FILENO)
    close(document->descriptor);
  xmlFreeParserCtxt(document->parser);
  arena_free(&document->queued);
  arena_free(&document->kept);
  arena_free(&document->streamed);
  VECTOR_FREE(document->events);
  VECTOR_FREE(document->text);
  VECTOR_FREE(document->comment);
  VECTOR_FREE(document->error);
  free(document);
}
