/* Output in which users' text stays text. out_print writes its format as it stands, and escapes
   every string argument for the medium, so no format has to remember to. */
#ifndef REPORT_OUT_H
#define REPORT_OUT_H

#include <stdio.h>

#include "common/text.h"

/* In all but JSON, a control character is shown by its picture, such as U+241B for escape. */
typedef enum { MEDIUM_TERMINAL, MEDIUM_MARKUP, MEDIUM_JSON, MEDIUM_DOT } Medium;

typedef struct {
  FILE *stream;
  Medium medium;
  bool color;
} Out;

/* For use in a format. They are dropped unless `color` is set. */
#define PLAIN "\033[0m"
#define BOLD "\033[1m"
#define FAINT "\033[2m"
#define RED "\033[1;31m"
#define GREEN "\033[1;32m"
#define YELLOW "\033[1;33m"
#define CYAN "\033[36m"

/* Knows %s, %d, %ld and %%, the widths * and -*, and the precision .* of a string. */
void out_print(const Out *out, const char *format, ...) PRINTF_LIKE(2, 3);

/* The columns that the first `length` bytes take on a terminal; a tab takes TAB_WIDTH. */
enum { TAB_WIDTH = 4 };
int out_width(const char *text, size_t length);

static inline int out_width_of(const char *text) {
  return out_width(text, strlen(text));
}

static inline int out_wider(int width, const char *text) {
  return out_width_of(text) > width ? out_width_of(text) : width;
}

/* The first `columns` of a text, with "..." if that is not all of it. */
const char *out_clip(Arena *arena, const char *text, int columns);

#endif
