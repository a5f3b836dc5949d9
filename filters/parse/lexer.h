/* Tokens. No word is a keyword here: the grammar decides by the place, since old models use as
   names the words that ABS reserved later. */
#ifndef PARSE_LEXER_H
#define PARSE_LEXER_H

#include "filters/parse/diagnostics.h"

typedef enum {
  TOKEN_END,
  TOKEN_SYMBOL,
  TOKEN_LOWER, /* a word that starts in lower case */
  TOKEN_UPPER,
  TOKEN_INTEGER,
  TOKEN_FLOAT,
  TOKEN_STRING,          /* the text of this and the next three is the value, without escapes */
  TOKEN_TEMPLATE_START,  /* `text$ */
  TOKEN_TEMPLATE_MIDDLE, /* $text$ */
  TOKEN_TEMPLATE_END,    /* $text` */
  TOKEN_INVALID          /* already reported */
} TokenKind;

typedef struct {
  TokenKind kind;
  const char *text;
  Span at;
} Token;

typedef VECTOR(Token) Tokens;

/* The last token is TOKEN_END. The caller frees the vector; the texts live in the arena. */
Tokens lexer_scan(Diagnostics *diagnostics, const Source *source);

#endif
