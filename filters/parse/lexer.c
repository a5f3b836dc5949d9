#include "filters/parse/lexer.h"

#include <ctype.h>

#include "filters/parse/bounds.h"

typedef struct {
  Diagnostics *diagnostics;
  const char *next;
  Span at; /* of `next` */
  int open_templates;
  Text value;
} Lexer;

static void advance(Lexer *lexer, size_t bytes) {
  for (; bytes > 0; bytes--, lexer->next++) {
    if (*lexer->next == '\n') {
      lexer->at.line++;
      lexer->at.column = 1;
    } else {
      lexer->at.column += (*lexer->next & 0xc0) != 0x80;
    }
  }
}

static bool is_wide_space(uint32_t code) {
  return code == 0x85 || code == 0xa0 || (code >= 0x2000 && code <= 0x200b) || code == 0x2028 ||
         code == 0x2029 || code == 0x202f || code == 0x205f || code == 0x2060 || code == 0x3000 ||
         code == 0xfeff;
}

/* False after a comment that does not end. */
static bool skip_space(Lexer *lexer) {
  for (;;) {
    const char *c = lexer->next;
    uint32_t code = 0;
    if (*c == ' ' || (*c >= '\t' && *c <= '\r')) {
      advance(lexer, 1);
    } else if (c[0] == '/' && c[1] == '/') {
      advance(lexer, strcspn(c, "\n"));
    } else if (c[0] == '/' && c[1] == '*') {
      const char *end = c + 2;
      while (*end && !(end[0] == '*' && end[1] == '/'))
        end++;
      if (!*end)
        diagnose(lexer->diagnostics, lexer->at, "this comment has no closing '*/'");
      advance(lexer, (size_t)(end - c) + (*end ? 2 : 0));
      if (!*end)
        return false;
    } else if ((*c & 0x80) && text_character(c, &code) && is_wide_space(code)) {
      advance(lexer, (size_t)text_character(c, &code));
    } else {
      return true;
    }
  }
}

static void take(Lexer *lexer, Token *token, TokenKind kind, size_t length) {
  token->kind = kind;
  token->text = arena_string(lexer->diagnostics->arena, lexer->next, length);
  advance(lexer, length);
}

static void scan_word(Lexer *lexer, Token *token) {
  size_t length = 1;
  while (isalnum((unsigned char)lexer->next[length]) || lexer->next[length] == '_')
    length++;
  if (length > MAX_NAME_BYTES)
    diagnose(lexer->diagnostics, token->at, "this name is longer than the limit of %d characters",
             MAX_NAME_BYTES);
  TokenKind kind = isupper((unsigned char)*lexer->next) ? TOKEN_UPPER : TOKEN_LOWER;
  take(lexer, token, length == 1 && *lexer->next == '_' ? TOKEN_SYMBOL : kind, length);
}

static const char *skip_digits(const char *c) {
  while (isdigit((unsigned char)*c))
    c++;
  return c;
}

static void scan_number(Lexer *lexer, Token *token) {
  const char *end = skip_digits(lexer->next);
  bool is_float = end[0] == '.' && isdigit((unsigned char)end[1]);
  if (is_float) {
    end = skip_digits(end + 1);
    if (*end == 'e' || *end == 'E') {
      const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
      end = isdigit((unsigned char)*exponent) ? skip_digits(exponent) : end;
    }
  }
  take(lexer, token, is_float ? TOKEN_FLOAT : TOKEN_INTEGER, (size_t)(end - lexer->next));
  while (token->text[0] == '0' && isdigit((unsigned char)token->text[1]))
    token->text++;
}

/* Reads from after the opening mark up to one of `stops`, and returns that mark, or NUL. A
   backslash that starts none of the `escapes` stands for itself. */
static char scan_text(Lexer *lexer, Token *token, const char *stops, const char *escapes) {
  lexer->value.count = 0;
  advance(lexer, 1);
  while (!strchr(stops, *lexer->next)) {
    char c = *lexer->next;
    if (c == '\\' && lexer->next[1] && strchr(escapes, lexer->next[1])) {
      advance(lexer, 1);
      c = *lexer->next;
      c = (char)(c == 'n' ? '\n' : c == 't' ? '\t' : c == 'r' ? '\r' : c);
    }
    VECTOR_PUSH(lexer->value, c);
    advance(lexer, 1);
  }
  if (lexer->value.count > MAX_LINE_BYTES)
    diagnose(lexer->diagnostics, token->at, "this string is longer than the limit of %d MB",
             MAX_LINE_BYTES >> 20);
  token->text =
      arena_string(lexer->diagnostics->arena, lexer->value.items, (size_t)lexer->value.count);
  char stop = *lexer->next;
  if (stop && stop != '\n') {
    advance(lexer, 1);
    return stop;
  }
  diagnose(lexer->diagnostics, token->at, "this string has no closing '%c'", stops[0]);
  return '\0';
}

static void scan_template(Lexer *lexer, Token *token) {
  bool starts = *lexer->next == '`';
  char stop = scan_text(lexer, token, "`$", "`$");
  if (!stop)
    token->kind = TOKEN_INVALID;
  else if (starts)
    token->kind = stop == '$' ? TOKEN_TEMPLATE_START : TOKEN_STRING;
  else
    token->kind = stop == '$' ? TOKEN_TEMPLATE_MIDDLE : TOKEN_TEMPLATE_END;
  lexer->open_templates +=
      (token->kind == TOKEN_TEMPLATE_START) - (token->kind == TOKEN_TEMPLATE_END);
}

static const char *advice_for(uint32_t code) {
  if (code >= 0x2018 && code <= 0x201f)
    return "; strings stand in straight quotes (\")";
  if ((code >= 0x2010 && code <= 0x2015) || code == 0x2212)
    return "; did you mean '-'?";
  return code >= 0xc0 ? "; names are written in ASCII" : "";
}

static void scan_symbol(Lexer *lexer, Token *token) {
  static const char symbols[][4] = {
      "...", "..", "==", "=>", "!=", "<=", ">=", "&&", "||", "(", ")", "{", "}", ";", ",", ".", "=",
      "<",   ">",  "[",  "]",  "!",  "?",  "+",  "-",  "*",  "/", "%", "&", "|", ":", "~", "'"};
  for (size_t i = 0; i < COUNT_OF(symbols); i++)
    if (symbols[i][0] == *lexer->next && !strncmp(symbols[i], lexer->next, strlen(symbols[i]))) {
      token->kind = TOKEN_SYMBOL;
      token->text = symbols[i];
      advance(lexer, strlen(symbols[i]));
      return;
    }
  uint32_t code = 0;
  int length = text_character(lexer->next, &code);
  take(lexer, token, TOKEN_INVALID, length ? (size_t)length : 1);
  const Diagnostics *seen = lexer->diagnostics;
  const Span *last = seen->errors.count ? &seen->errors.items[seen->errors.count - 1].at : NULL;
  if (!last || last->source != token->at.source || last->line != token->at.line)
    diagnose(lexer->diagnostics, token->at, "unexpected character '%s' (U+%04X)%s", token->text,
             code, advice_for(code));
}

static void scan_token(Lexer *lexer, Token *token) {
  unsigned char c = (unsigned char)*lexer->next;
  if (isalpha(c) || c == '_')
    scan_word(lexer, token);
  else if (isdigit(c) || (c == '.' && isdigit((unsigned char)lexer->next[1])))
    scan_number(lexer, token);
  else if (c == '"')
    token->kind = scan_text(lexer, token, "\"\n", "\\\"ntr'") ? TOKEN_STRING : TOKEN_INVALID;
  else if (c == '`' || (c == '$' && lexer->open_templates))
    scan_template(lexer, token);
  else
    scan_symbol(lexer, token);
  token->at.length = lexer->at.line == token->at.line ? lexer->at.column - token->at.column : 1;
}

Tokens lexer_scan(Diagnostics *diagnostics, const Source *source) {
  Lexer lexer = {.diagnostics = diagnostics, .next = source->text, .at = {source, 1, 1, 1}};
  Tokens tokens = {0};
  Span end = lexer.at;
  while (!diagnostics_full(diagnostics)) {
    if (!skip_space(&lexer))
      VECTOR_PUSH(tokens, (Token){TOKEN_INVALID, "", end});
    if (!*lexer.next)
      break;
    Token token = {.at = lexer.at};
    if (tokens.count == MAX_TOKENS) {
      diagnose(diagnostics, lexer.at, "the file has more tokens than the limit of %d", MAX_TOKENS);
      tokens.count = 0;
      break;
    }
    scan_token(&lexer, &token);
    VECTOR_PUSH(tokens, token);
    end = lexer.at;
  }
  VECTOR_PUSH(tokens, (Token){TOKEN_END, "", end});
  VECTOR_FREE(lexer.value);
  return tokens;
}
