#include "filters/parse/diagnostics.h"

#include <ctype.h>
#include <stdarg.h>

#include "filters/parse/bounds.h"

enum {
  MAX_KEPT = 5 * MAX_ERRORS,
  MAX_REPEATS = 300,
  MAX_MESSAGE = 600,
  WINDOW = 160,
  LONGEST_SUGGESTED = 64
};

static int compare_spans(Span a, Span b) {
  if (a.source != b.source)
    return a.source->index - b.source->index;
  return a.line != b.line ? a.line - b.line : a.column - b.column;
}

bool diagnostics_full(const Diagnostics *diagnostics) {
  return diagnostics->errors.count >= MAX_KEPT || diagnostics->repeats >= MAX_REPEATS;
}

void diagnose(Diagnostics *diagnostics, Span at, const char *format, ...) {
  if (at.source->library && diagnostics->blame.source)
    at = diagnostics->blame;
  diagnostics->dropped_last = true;
  if (diagnostics_full(diagnostics))
    return;
  for (int i = 0; i < diagnostics->errors.count; i++)
    if (compare_spans(diagnostics->errors.items[i].at, at) == 0)
      return;
  char *message = arena_alloc(diagnostics->arena, 1, MAX_MESSAGE);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, MAX_MESSAGE, format, arguments);
  va_end(arguments);
  PUSH(diagnostics->arena, diagnostics->errors, (Diagnostic){.at = at, .message = message});
  diagnostics->dropped_last = false;
}

void diagnose_once(Diagnostics *diagnostics, Span at, const char *message) {
  for (int i = 0; i < diagnostics->errors.count; i++) {
    Diagnostic *error = &diagnostics->errors.items[i];
    if (text_equal(error->message, message)) {
      if (!at.source->library && compare_spans(at, error->at) < 0)
        error->at = at;
      diagnostics->repeats++;
      diagnostics->dropped_last = true;
      return;
    }
  }
  diagnose(diagnostics, at, "%s", message);
}

void diagnose_note(Diagnostics *diagnostics, Span at, const char *note) {
  if (diagnostics->dropped_last || !at.source || at.source->library)
    return;
  Diagnostic *last = &diagnostics->errors.items[diagnostics->errors.count - 1];
  last->note_at = at;
  last->note = note;
}

void diagnose_duplicate(Diagnostics *diagnostics, const char *what, const char *name, Span at,
                        Span first) {
  diagnose(diagnostics, at, "the %s '%s' is declared twice", what, name);
  diagnose_note(diagnostics, first, "the other declaration is here");
}

/* Adds one character, in a form that cannot steer a terminal, and returns the next. */
static const char *add_character(Text *out, const char *text) {
  uint32_t code = 0;
  int length = text_character(text, &code);
  bool control = code < ' ' || (code >= 0x7f && code < 0xa0) ||
                 (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  if (!length || control)
    text_add(out, code == '\t' ? " " : "?");
  else
    text_append(out, text, (size_t)length);
  return text + (length ? length : 1);
}

static void add_safely(Text *out, const char *text) {
  while (*text)
    text = add_character(out, text);
}

static void add_excerpt(Text *out, Span at) {
  const char *text = at.line <= at.source->lines.count ? at.source->lines.items[at.line - 1] : "";
  int first = at.column > WINDOW - 20 ? at.column - WINDOW / 2 : 1;
  text_format(out, "%5d | %s", at.line, first > 1 ? "..." : "");
  int column = 1;
  for (; *text && *text != '\n' && column < first + WINDOW; column++) {
    int kept = out->count;
    text = add_character(out, text);
    out->count = column < first ? kept : out->count;
  }
  text_format(out, "%s\n%*s | %*s^", *text && *text != '\n' ? "..." : "",
              snprintf(NULL, 0, "%5d", at.line), "", at.column - first + (first > 1 ? 3 : 0), "");
  for (int i = 1; i < at.length && at.column + i < column; i++)
    text_add(out, "~");
  text_add(out, "\n");
}

static void add_message(Text *out, Span at, const char *severity, const char *message) {
  add_safely(out, at.source->name);
  text_format(out, ":%d:%d: %s: ", at.line, at.column, severity);
  add_safely(out, message);
  text_add(out, "\n");
  add_excerpt(out, at);
}

static int by_place(const void *a, const void *b) {
  return compare_spans(((const Diagnostic *)a)->at, ((const Diagnostic *)b)->at);
}

void diagnostics_check(Diagnostics *diagnostics) {
  int count = diagnostics->errors.count;
  if (!count)
    return;
  qsort(diagnostics->errors.items, (size_t)count, sizeof(Diagnostic), by_place);
  Text out = {0};
  for (int i = 0; i < count && i < MAX_ERRORS; i++) {
    const Diagnostic *error = &diagnostics->errors.items[i];
    add_message(&out, error->at, "error", error->message);
    if (error->note)
      add_message(&out, error->note_at, "note", error->note);
  }
  if (diagnostics->advice)
    text_format(&out, "note: %s\n", diagnostics->advice);
  if (count > MAX_ERRORS)
    text_format(&out, "too many errors: these are the first %d\n", MAX_ERRORS);
  else if (count > 1)
    text_format(&out, "%d errors\n", count);
  if (diagnostics->stream)
    fputs(text_string(&out), diagnostics->stream);
  VECTOR_FREE(out);
  fail_exit();
}

static int least(int a, int b) {
  return a < b ? a : b;
}

/* Edits between two names: a swap of neighbours is one, and a change of case is none. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
  int rows[3][LONGEST_SUGGESTED + 1] = {0};
  for (int i = 0; i <= a_length; i++) {
    int *row = rows[i % 3];
    const int *above = rows[(i + 2) % 3];
    row[0] = i;
    for (int k = 1; k <= b_length; k++) {
      row[k] = i ? least(least(row[k - 1], above[k]) + 1,
                         above[k - 1] + (tolower(a[i - 1]) != tolower(b[k - 1])))
                 : k;
      if (i > 1 && k > 1 && a[i - 1] == b[k - 2] && a[i - 2] == b[k - 1])
        row[k] = least(row[k], rows[(i + 1) % 3][k - 2] + 1);
    }
  }
  return rows[a_length % 3][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *name) {
  int length = (int)strlen(suggestion->wanted);
  int other = (int)strlen(name);
  int allowed = (length + 1) / 3;
  if (length > LONGEST_SUGGESTED || other > LONGEST_SUGGESTED || abs(length - other) > allowed ||
      text_equal(name, suggestion->wanted))
    return;
  int distance = edit_distance(suggestion->wanted, length, name, other);
  if (distance <= allowed && (!suggestion->best || distance < suggestion->distance))
    *suggestion = (Suggestion){suggestion->wanted, name, distance};
}

const char *suggestion_text(Arena *arena, const Suggestion *suggestion) {
  return suggestion->best ? arena_format(arena, "; did you mean '%s'?", suggestion->best) : "";
}
