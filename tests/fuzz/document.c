/* Fuzzes the readers of the document, through the filters that stand on them. Most mutations keep
   the XML well formed and make it inconsistent, as an edit by hand would. */
#include "common/text.h"
#include "tests/differential/dice.h"
#include "tests/fuzz/harness.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const formats[] = {"--format=text",  "--format=json",  "--format=html",
                                        "--format=sarif", "--format=junit", "--format=dot",
                                        "--format=abs"};
  harness_set_input(data, size);
  harness_run(report_main, formats[size % COUNT_OF(formats)]);
  harness_run(normalize_main, size % 2 ? "--for-review" : NULL);
  if (harness_run(cycles_main, NULL) != EXIT_CLEAN)
    return 0;
  harness_run(interfering_main, size % 3 ? NULL : "--algorithm=paper");
  harness_run(gencontexts_main, "--max-contexts=20");
  return 0;
}

typedef struct {
  size_t start, end;
} Span;

/* What stands between two delimiters, around a random place. */
static Span span_between(Dice *dice, const uint8_t *data, size_t size, uint8_t delimiter) {
  size_t at = (size_t)roll(dice, (int)size);
  Span span = {at, at};
  while (span.start > 0 && data[span.start - 1] != delimiter)
    span.start--;
  while (span.end < size && data[span.end] != delimiter)
    span.end++;
  return span;
}

/* The first value of an attribute after a random place; the empty span at the end if none. */
static Span some_value(Dice *dice, const uint8_t *data, size_t size) {
  size_t from = (size_t)roll(dice, (int)size);
  const uint8_t *open = memmem(data + from, size - from, "=\"", 2);
  Span span = {open ? (size_t)(open - data) + 2 : size, 0};
  for (span.end = span.start; span.end < size && data[span.end] != '"';)
    span.end++;
  return span;
}

static bool same_attribute(const uint8_t *data, Span a, Span b) {
  enum { COMPARED = 5 }; /* the name's last letters, the sign and the quote */
  return a.start >= COMPARED && b.start >= COMPARED &&
         memcmp(data + a.start - COMPARED, data + b.start - COMPARED, COMPARED) == 0;
}

static size_t replace(uint8_t *data, size_t size, size_t room, Span old, const uint8_t *bytes,
                      size_t length) {
  size_t grown = size - (old.end - old.start) + length;
  if (grown > room)
    return size;
  memmove(data + old.start + length, data + old.end, size - old.end);
  memcpy(data + old.start, bytes, length);
  return grown;
}

typedef enum { BORROW_VALUE, GARBLE_VALUE, DROP_LINE, COPY_LINE, ANY_BYTES, EDIT_COUNT } Edit;

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
  Dice dice = {seed};
  Edit edit = (Edit)roll(&dice, EDIT_COUNT);
  if (edit == ANY_BYTES || size == 0)
    return LLVMFuzzerMutate(data, size, room);
  bool lines = edit == DROP_LINE || edit == COPY_LINE;
  Span old = lines ? span_between(&dice, data, size, '\n') : some_value(&dice, data, size);
  Span new = old;
  if (edit == COPY_LINE) {
    new = span_between(&dice, data, size, '\n');
    old.end = old.start;
  }
  for (int tries = edit == BORROW_VALUE ? 1 + roll(&dice, 60) : 0; tries > 0; tries--) {
    new = some_value(&dice, data, size);
    if (same_attribute(data, old, new))
      break;
  }
  uint8_t bytes[512];
  size_t length = edit == DROP_LINE ? 0 : (new.end - new.start) % (sizeof bytes / 2);
  memcpy(bytes, data + new.start, length);
  if (edit == GARBLE_VALUE)
    length = LLVMFuzzerMutate(bytes, length, length + 16);
  return replace(data, size, room, old, bytes, length);
}
