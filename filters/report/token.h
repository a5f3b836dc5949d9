/* Cuts ABS into the coarse tokens that colouring, wrapping and --format=abs need. Every byte
   belongs to a token, and no text is an error. */
#ifndef REPORT_TOKEN_H
#define REPORT_TOKEN_H

#include "common/text.h"

typedef enum {
  TOKEN_END,
  TOKEN_SPACE,
  TOKEN_COMMENT,
  TOKEN_STRING,
  TOKEN_WORD,
  TOKEN_SIGN
} TokenKind;

/* A word is a number or a name, with its module if it has one. A sign is one character. */
typedef struct {
  TokenKind kind;
  const char *start, *end;
} Token;

Token token_at(const char *text);

/* The first token from `text` on that is no space and no comment. */
Token token_next(const char *text);

static inline int token_length(Token token) {
  return (int)(token.end - token.start);
}

/* Whether it is one of `words`, which are joined by '|'. */
bool token_is(Token token, const char *words);

#endif
