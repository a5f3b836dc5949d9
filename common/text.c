#include "common/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

void text_append(Text *text, const char *bytes, size_t length) {
  VECTOR_RESERVE(*text, (size_t)text->count + length + 1);
  if (length)
    memcpy(text->items + text->count, bytes, length);
  text->count += (int)length;
}

void text_add(Text *text, const char *string) {
  text_append(text, string, strlen(string));
}

void text_format(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  VECTOR_RESERVE(*text, (long)text->count + length + 1);
  va_start(arguments, format);
  vsnprintf(text->items + text->count, (size_t)length + 1, format, arguments);
  va_end(arguments);
  text->count += length;
}

const char *text_string(Text *text) {
  VECTOR_RESERVE(*text, text->count + 1);
  text->items[text->count] = '\0';
  return text->items;
}

Words text_words(Arena *arena, const char *string) {
  static const char blanks[] = " \t\r\n";
  Words words = {0};
  if (!string)
    return words;
  size_t most = 1;
  for (const char *c = string; *c; c++)
    most += (unsigned char)*c <= ' ';
  words.items = ARENA_NEW(arena, const char *, most);
  for (string += strspn(string, blanks); *string; string += strspn(string, blanks)) {
    size_t length = strcspn(string, blanks);
    words.items[words.count++] = arena_string(arena, string, length);
    string += length;
  }
  return words;
}

/* FNV-1a. */
uint64_t text_hash(const char *bytes, size_t length) {
  uint64_t hash = 0xcbf29ce484222325U;
  for (size_t i = 0; i < length; i++)
    hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001b3U;
  return hash;
}

int text_character(const char *bytes, uint32_t *code) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char *c = (const unsigned char *)bytes;
  *code = c[0];
  if (c[0] < 0x80)
    return 1;
  if (c[0] < 0xc0 || c[0] >= 0xf8)
    return 0;
  int length = c[0] < 0xe0 ? 2 : c[0] < 0xf0 ? 3 : 4;
  *code &= 0x7fU >> length;
  for (int i = 1; i < length; i++) {
    if ((c[i] & 0xc0) != 0x80)
      return 0;
    *code = *code << 6 | (c[i] & 0x3fU);
  }
  bool surrogate = *code >= 0xd800 && *code < 0xe000;
  return *code < least[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

char *text_escape(Arena *arena, const char *string) {
  Text out = {0};
  while (*string) {
    uint32_t code = 0;
    int length = text_character(string, &code);
    bool control = (code < ' ' && code != '\t') || (code >= 0x7f && code < 0xa0);
    if (!length || control || code == 0xfffe || code == 0xffff) {
      text_format(&out, "\\x%02x", (unsigned char)*string++);
      continue;
    }
    if (code == '\\')
      text_add(&out, "\\");
    text_append(&out, string, (size_t)length);
    string += length;
  }
  char *escaped = arena_string(arena, out.items, (size_t)out.count);
  VECTOR_FREE(out);
  return escaped;
}

char *text_unescape(Arena *arena, const char *string) {
  char *plain = arena_alloc(arena, 1, strlen(string) + 1);
  for (char *out = plain; *string; out++) {
    if (string[0] == '\\' && string[1] == 'x' && isxdigit((unsigned char)string[2]) &&
        isxdigit((unsigned char)string[3])) {
      *out = (char)strtol((char[]){string[2], string[3], 0}, NULL, 16);
      string += 4;
    } else {
      *out = *string;
      string += string[0] == '\\' && string[1] == '\\' ? 2 : 1;
    }
  }
  return plain;
}
