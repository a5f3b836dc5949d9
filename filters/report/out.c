#include "filters/report/out.h"

#include <locale.h>
#include <stdarg.h>
#include <wchar.h>

enum { REPLACEMENT = 0xfffd, CONTROL_PICTURES = 0x2400 };

/* One character, of at least one byte; a stray byte counts as the replacement character. */
static int decode(const char *text, uint32_t *code) {
  int length = text_character(text, code);
  if (!length)
    *code = REPLACEMENT;
  return length ? length : 1;
}

/* Controls, the marks that reorder or break a line, and what XML cannot hold. */
static bool is_unsafe(uint32_t code) {
  return code < ' ' || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069) || (code >= REPLACEMENT && code <= 0xffff);
}

static const char *spelling(Medium medium, uint32_t code) {
  static const char *const spellings[][128] = {
      [MEDIUM_TERMINAL] = {['\t'] = "    "},
      [MEDIUM_MARKUP] = {['\t'] = "    ",
                         ['<'] = "&lt;",
                         ['>'] = "&gt;",
                         ['&'] = "&amp;",
                         ['"'] = "&quot;",
                         ['\''] = "&#39;"},
      [MEDIUM_JSON] = {['\t'] = "\\t", ['\n'] = "\\n", ['"'] = "\\\"", ['\\'] = "\\\\"},
      [MEDIUM_DOT] = {['\t'] = " ", ['"'] = "\\\"", ['\\'] = "\\\\", ['&'] = "&amp;"}};
  return code < 128 ? spellings[medium][code] : NULL;
}

static void put_stand_in(const Out *out, uint32_t code) {
  uint32_t picture = code < ' ' ? CONTROL_PICTURES + code : REPLACEMENT;
  if (out->medium == MEDIUM_JSON)
    fprintf(out->stream, "\\u%04x", code);
  else
    fprintf(out->stream, "%c%c%c", 0xe0 | picture >> 12, 0x80 | (picture >> 6 & 0x3f),
            0x80 | (picture & 0x3f));
}

static void put_escaped(const Out *out, const char *text, size_t size) {
  for (const char *end = text + size; text < end;) {
    uint32_t code = 0;
    int length = decode(text, &code);
    if (spelling(out->medium, code))
      fputs(spelling(out->medium, code), out->stream);
    else if (is_unsafe(code))
      put_stand_in(out, code);
    else
      for (int i = 0; i < length; i++)
        putc_unlocked(text[i], out->stream);
    text += length;
  }
}

static void put_string(const Out *out, const char *text, int width, int precision) {
  size_t size = precision < 0 ? strlen(text) : strnlen(text, (size_t)precision);
  int padding = width ? abs(width) - out_width(text, size) : 0;
  if (width > 0 && padding > 0)
    fprintf(out->stream, "%*s", padding, "");
  put_escaped(out, text, size);
  if (width < 0 && padding > 0)
    fprintf(out->stream, "%*s", padding, "");
}

static bool accept(const char **format, const char *part) {
  bool found = strncmp(*format, part, strlen(part)) == 0;
  *format += found ? strlen(part) : 0;
  return found;
}

static const char *convert(const Out *out, const char *format, va_list *arguments) {
  int sign = accept(&format, "-") ? -1 : 1;
  int width = accept(&format, "*") ? sign * va_arg(*arguments, int) : 0;
  int precision = accept(&format, ".*") ? va_arg(*arguments, int) : -1;
  if (accept(&format, "s"))
    put_string(out, va_arg(*arguments, const char *), width, precision);
  else if (accept(&format, "d"))
    fprintf(out->stream, "%*d", width, va_arg(*arguments, int));
  else if (accept(&format, "ld"))
    fprintf(out->stream, "%*ld", width, va_arg(*arguments, long));
  else if (accept(&format, "%"))
    putc_unlocked('%', out->stream);
  else
    fail_internal("out_print cannot convert '%s'", format);
  return format;
}

void out_print(const Out *out, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  while (*format) {
    if (*format == '%')
      format = convert(out, format + 1, &arguments);
    else if (*format == '\033' && !out->color)
      format += strcspn(format, "m") + 1;
    else
      putc_unlocked(*format++, out->stream);
  }
  va_end(arguments);
}

/* By Unicode's tables and not the user's locale, so that the output is the same everywhere. */
static int character_width(uint32_t code) {
  static locale_t unicode;
  if (code < 0x300 || is_unsafe(code))
    return code == '\t' ? TAB_WIDTH : 1;
  if (!unicode)
    unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
  locale_t before = uselocale(unicode);
  int width = wcwidth((wchar_t)code);
  uselocale(before);
  return width < 0 ? 1 : width;
}

int out_width(const char *text, size_t length) {
  int width = 0;
  for (const char *end = text + length; text < end;) {
    uint32_t code = 0;
    text += decode(text, &code);
    width += character_width(code);
  }
  return width;
}

const char *out_clip(Arena *arena, const char *text, int columns) {
  const char *cut = text;
  int width = 0;
  for (const char *next = text; *next;) {
    uint32_t code = 0;
    next += decode(next, &code);
    width += character_width(code);
    if (width > columns)
      return arena_format(arena, "%.*s...", (int)(cut - text), text);
    if (width <= columns - (int)strlen("..."))
      cut = next;
  }
  return text;
}
