#include "filters/report/baseline.h"

#include <ctype.h>
#include <errno.h>

#include "filters/report/formats.h"

enum { MAX_DEPTH = 64, MAX_BYTES = 1 << 29 };

/* Walks JSON without building it. `path` holds the keys down to the value at hand, each after a
   slash; arrays leave no mark. */
typedef struct {
  Baseline *baseline;
  const char *file, *start, *next;
  Text path;
  bool recognised;
} Walk;

static _Noreturn void refuse(const Walk *walk) {
  Position position = {walk->file, 1, 1};
  for (const char *c = walk->start; c < walk->next; c++)
    position = *c == '\n' ? (Position){walk->file, position.line + 1, 1}
                          : (Position){walk->file, position.line, position.column + 1};
  fail_at(position, *walk->next ? "the baseline is not valid JSON" : "the baseline is truncated");
}

static bool accept(Walk *walk, const char *token) {
  walk->next += strspn(walk->next, " \t\r\n");
  bool found = strncmp(walk->next, token, strlen(token)) == 0;
  walk->next += found ? strlen(token) : 0;
  return found;
}

static void expect(Walk *walk, const char *token) {
  if (!accept(walk, token))
    refuse(walk);
}

/* After the opening quote. Only \/ is decoded: the strings that matter need no other escape. */
static void walk_string(Walk *walk, Text *text) {
  for (; *walk->next != '"'; walk->next++) {
    walk->next += *walk->next == '\\';
    if ((unsigned char)*walk->next < ' ')
      refuse(walk);
    VECTOR_PUSH(*text, *walk->next);
  }
  walk->next++;
}

static void add(Baseline *baseline, const char *fingerprint) {
  char *copy = arena_string(&baseline->arena, fingerprint, strlen(fingerprint));
  names_add(&baseline->fingerprints, &baseline->arena, copy, copy);
}

static void take_string(Walk *walk) {
  Text value = {0};
  walk_string(walk, &value);
  const char *path = text_string(&walk->path);
  if (text_equal(path, "/deadlocks/fingerprint") ||
      text_equal(path, "/runs/results/partialFingerprints/" SARIF_FINGERPRINT))
    add(walk->baseline, text_string(&value));
  if (text_equal(path, "/verdict") ||
      (text_equal(path, "/runs/tool/driver/name") && text_equal(text_string(&value), "impasse")))
    walk->recognised = true;
  VECTOR_FREE(value);
}

static void walk_value(Walk *walk, int depth);

static void walk_members(Walk *walk, const char *closer, int depth) {
  if (accept(walk, closer))
    return;
  int length = walk->path.count;
  do {
    if (*closer == '}') {
      expect(walk, "\"");
      text_add(&walk->path, "/");
      walk_string(walk, &walk->path);
      expect(walk, ":");
    }
    walk_value(walk, depth + 1);
    walk->path.count = length;
  } while (accept(walk, ","));
  expect(walk, closer);
}

static void walk_value(Walk *walk, int depth) {
  if (depth > MAX_DEPTH)
    refuse(walk);
  if (accept(walk, "{")) {
    walk_members(walk, "}", depth);
  } else if (accept(walk, "[")) {
    walk_members(walk, "]", depth);
  } else if (accept(walk, "\"")) {
    take_string(walk);
  } else if (!accept(walk, "true") && !accept(walk, "false") && !accept(walk, "null")) {
    if (*walk->next != '-' && !isdigit((unsigned char)*walk->next))
      refuse(walk);
    walk->next += strspn(walk->next, "+-.0123456789eE");
  }
}

static void read_json(Walk *walk) {
  walk_value(walk, 0);
  expect(walk, "");
  if (*walk->next)
    refuse(walk);
  if (!walk->recognised)
    fail_at((Position){.file = walk->file}, "this JSON is no result of impasse");
  VECTOR_FREE(walk->path);
}

static void read_xml(Baseline *baseline, Document *document, const char *path) {
  Section last = SECTION_PROGRAM;
  for (Section section; (section = document_peek(document)) != SECTION_END; last = section) {
    document_enter(document, section);
    for (const Element *element; (element = document_next(document));)
      if (section == SECTION_RESULTS && element_is(element, "deadlock"))
        add(baseline, witness_fingerprint(&baseline->arena, element));
  }
  if (last != SECTION_RESULTS)
    fail_at((Position){.file = path}, "the baseline has no <results>; run 'symexec' first");
  document_close(document);
}

static Text read_file(const char *path) {
  FILE *stream = fopen(path, "r");
  if (!stream)
    fail_at((Position){.file = path}, "cannot open the baseline: %s", strerror(errno));
  Text text = {0};
  char chunk[BUFSIZ];
  for (size_t size; (size = fread(chunk, 1, sizeof chunk, stream));) {
    if (text.count > MAX_BYTES)
      fail_at((Position){.file = path}, "the baseline is larger than 512 MB");
    text_append(&text, chunk, size);
  }
  if (ferror(stream))
    fail_at((Position){.file = path}, "cannot read the baseline: %s", strerror(errno));
  fclose(stream);
  return text;
}

/* Windows PowerShell saves what it redirects as UTF-16. All that matters here is ASCII. */
static Text narrow(Text *text) {
  const unsigned char *bytes = (const unsigned char *)text_string(text);
  bool wide = (bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] == 0xfe && bytes[1] == 0xff);
  Text plain = {0};
  if (!wide)
    text_append(&plain, text->items, (size_t)text->count);
  for (int i = 2, low = bytes[0] == 0xfe; wide && i + 1 < text->count; i += 2)
    VECTOR_PUSH(plain, (char)(bytes[i + 1 - low] ? '?' : bytes[i + low]));
  return plain;
}

Baseline baseline_read(const char *path) {
  Baseline baseline = {0};
  Text bytes = read_file(path);
  Text text = narrow(&bytes);
  Walk walk = {.baseline = &baseline, .file = path, .start = text_string(&text)};
  walk.next = walk.start;
  accept(&walk, "\xef\xbb\xbf");
  expect(&walk, "");
  if (*walk.next == '{')
    read_json(&walk);
  else if (*walk.next == '<')
    read_xml(&baseline, document_open_bytes(path, bytes.items, (size_t)bytes.count), path);
  else
    fail_at((Position){.file = path}, "a baseline is a saved result in XML, JSON or SARIF");
  VECTOR_FREE(bytes);
  VECTOR_FREE(text);
  return baseline;
}

void baseline_apply(Baseline *baseline, Report *report) {
  report->has_baseline = true;
  for (int i = 0; i < report->results.deadlocks.count; i++) {
    Deadlock *deadlock = &report->results.deadlocks.items[i];
    deadlock->known = names_find(&baseline->fingerprints, deadlock->fingerprint) != NULL;
    report->known_count += deadlock->known;
  }
  int absent = (int)baseline->fingerprints.count - report->known_count;
  report->absent_count = absent > 0 ? absent : 0;
  arena_free(&baseline->arena);
}
