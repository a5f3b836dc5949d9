#include "filters/parse/bounds.h"
#include "filters/parse/source.h"

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, DOS_END_OF_FILE = 0x1a };

typedef struct {
  const unsigned char *next;
  const unsigned char *end;
  int width; /* of a code unit */
  bool big_endian;
} Decoder;

static uint32_t unit_at(const Decoder *decoder, const unsigned char *at) {
  uint32_t unit = 0;
  for (int i = 0; i < decoder->width; i++)
    unit = unit << 8 | at[decoder->big_endian ? i : decoder->width - 1 - i];
  return unit;
}

/* A model starts with a byte-order mark or with ASCII, which shows the width and the order. */
static void detect(Decoder *decoder) {
  for (decoder->width = 4; decoder->width > 1; decoder->width /= 2)
    for (int big = 0; big < 2 && decoder->end - decoder->next >= decoder->width; big++) {
      decoder->big_endian = big;
      uint32_t first = unit_at(decoder, decoder->next);
      if (first == BYTE_ORDER_MARK || (first && first < 0x80))
        return;
    }
}

static uint32_t next_narrow(Decoder *decoder) {
  static const uint16_t windows_1252[32] = {
      0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
      0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
      0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
  uint32_t code = *decoder->next;
  if (code >= 0x80) {
    char window[5] = {0};
    memcpy(window, decoder->next,
           decoder->end - decoder->next < 4 ? decoder->end - decoder->next : 4);
    int length = text_character(window, &code);
    if (length) {
      decoder->next += length;
      return code;
    }
  }
  code = *decoder->next++;
  return code >= 0x80 && code < 0xa0 ? windows_1252[code - 0x80] : code;
}

static uint32_t next_wide(Decoder *decoder) {
  uint32_t code = unit_at(decoder, decoder->next);
  decoder->next += decoder->width;
  if (code >> 10 == 0x36 && decoder->width == 2 && decoder->next < decoder->end) {
    uint32_t low = unit_at(decoder, decoder->next);
    if (low >> 10 == 0x37) {
      decoder->next += 2;
      return 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
    }
  }
  return code >> 11 == 0x1b || code > 0x10ffff ? REPLACEMENT : code;
}

static char *put_utf8(char *out, uint32_t code) {
  static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
  int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  *out++ = (char)(leads[more] | code >> 6 * more);
  while (more-- > 0)
    *out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
  return out;
}

static void split_lines(Arena *arena, Source *source) {
  for (const char *line = source->text; *line;) {
    size_t length = strcspn(line, "\n");
    PUSH(arena, source->lines, line);
    if (length > MAX_LINE_BYTES)
      fail_at((Position){source->name, source->lines.count, 1},
              "the line is longer than the limit of %d MB", MAX_LINE_BYTES >> 20);
    line += length + (line[length] == '\n');
  }
}

Source *source_decode(Arena *arena, const char *name, const void *bytes, size_t size) {
  Decoder decoder = {bytes, (const unsigned char *)bytes + size, 1, false};
  detect(&decoder);
  if (size % decoder.width)
    fail_at((Position){name, 1, 1}, "the file looks like UTF-%d, but ends within a character",
            8 * decoder.width);
  char *text = arena_alloc(arena, 3, size + 1);
  char *out = text;
  Position at = {name, 1, 1};
  for (uint32_t code = 0, last = 0; decoder.next < decoder.end; last = code) {
    code = decoder.width == 1 ? next_narrow(&decoder) : next_wide(&decoder);
    if (!code)
      fail_at(at, "a NUL character: this is not a text file");
    if ((code == BYTE_ORDER_MARK && out == text) || (code == '\n' && last == '\r') ||
        (code == DOS_END_OF_FILE && decoder.next == decoder.end))
      continue;
    out = put_utf8(out, code == '\r' ? '\n' : code);
    at = out[-1] == '\n' ? (Position){name, at.line + 1, 1}
                         : (Position){name, at.line, at.column + 1};
  }
  Source *source = ARENA_NEW(arena, Source, 1);
  *source = (Source){.name = name, .text = text};
  split_lines(arena, source);
  return source;
}
