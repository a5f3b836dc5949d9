#include "filters/report/token.h"

#include <ctype.h>

static bool in_word(char c) {
  return isalnum((unsigned char)c) || c == '_';
}

static const char *skip_word(const char *text) {
  for (;;) {
    bool is_module = isupper((unsigned char)*text);
    while (in_word(*text))
      text++;
    if (!is_module || *text != '.' || !isalpha((unsigned char)text[1]))
      return text;
    text++;
  }
}

/* To the first of `stops` that no backslash escapes. A template string has no escaped backslash. */
static const char *skip_characters(const char *text, const char *stops) {
  for (; *text && !strchr(stops, *text); text++)
    text += *text == '\\' && text[1] && (*stops == '"' || text[1] != '\\');
  return text;
}

static const char *skip_string(const char *text) {
  text = skip_characters(text + 1, "\"");
  return *text ? text + 1 : text;
}

/* The expressions in a template string, which may hold other strings, stay part of it. */
static const char *skip_template(const char *text) {
  int depth = 0;
  do {
    if (*text == '`' || *text == '$') {
      depth += *text == '`';
      text = skip_characters(text + 1, "`$");
      depth -= *text == '`';
      text += *text != 0;
    } else {
      text = token_at(text).end;
    }
  } while (*text && depth);
  return text;
}

/* Outside strings and comments, what is not ASCII can only be some kind of space. */
static bool is_space(char c) {
  return c && ((unsigned char)c <= ' ' || (unsigned char)c >= 0x80);
}

Token token_at(const char *text) {
  if (!*text)
    return (Token){TOKEN_END, text, text};
  if (text[0] == '/' && text[1] == '/')
    return (Token){TOKEN_COMMENT, text, text + strcspn(text, "\n")};
  if (text[0] == '/' && text[1] == '*') {
    const char *close = strstr(text + 2, "*/");
    return (Token){TOKEN_COMMENT, text, close ? close + 2 : text + strlen(text)};
  }
  if (*text == '"' || *text == '`')
    return (Token){TOKEN_STRING, text, *text == '"' ? skip_string(text) : skip_template(text)};
  if (in_word(*text))
    return (Token){TOKEN_WORD, text, skip_word(text)};
  const char *end = text;
  while (is_space(*end))
    end++;
  return end > text ? (Token){TOKEN_SPACE, text, end} : (Token){TOKEN_SIGN, text, text + 1};
}

Token token_next(const char *text) {
  Token token = token_at(text);
  while (token.kind == TOKEN_SPACE || token.kind == TOKEN_COMMENT)
    token = token_at(token.end);
  return token;
}

bool token_is(Token token, const char *words) {
  for (size_t length = 0;; words += length + 1) {
    length = strcspn(words, "|");
    if ((int)length == token_length(token) && strncmp(words, token.start, length) == 0)
      return true;
    if (!words[length])
      return false;
  }
}
