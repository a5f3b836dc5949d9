/* Strings: a buffer that grows, words, hashes, and the escapes that carry any text through XML. */
#ifndef COMMON_TEXT_H
#define COMMON_TEXT_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "common/memory.h"

/* Free it with VECTOR_FREE; empty it by setting count to 0. */
typedef VECTOR(char) Text;

void text_append(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_format(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
/* The contents with a final NUL, valid until the next change. */
const char *text_string(Text *text);

static inline bool text_equal(const char *a, const char *b) {
  return strcmp(a, b) == 0;
}

typedef struct {
  const char **items;
  int count;
} Words;

/* Splits at white space. NULL has no words. */
Words text_words(Arena *arena, const char *string);

/* The same on every machine and in every release: stored fingerprints rest on it. */
uint64_t text_hash(const char *bytes, size_t length);

/* The length of the well-formed UTF-8 character that starts `bytes`, or 0. Stops at a NUL. */
int text_character(const char *bytes, uint32_t *code);

/* Writes a backslash as \\, and as \xHH each byte that XML cannot hold or would alter. */
char *text_escape(Arena *arena, const char *string);
char *text_unescape(Arena *arena, const char *string);

#endif
