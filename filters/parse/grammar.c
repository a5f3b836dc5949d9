/* What all rules share: looking at tokens, errors and recovery, names, types and annotations. */
#include "filters/parse/grammar.h"

#include "filters/parse/bounds.h"

enum { MAX_LOOKAHEAD = 20000, NEARBY_LINES = 40 };

#define PAPER_TYPES "int bool boolean void string"

const Token *peek(const Parser *parser, int ahead) {
  int last = parser->tokens.count - 1;
  int index = parser->next + ahead;
  return &parser->tokens.items[parser->lost || index > last ? last : index];
}

const Token *advance_token(Parser *parser) {
  const Token *token = peek(parser, 0);
  parser->next += token->kind != TOKEN_END;
  return token;
}

static bool is_plain(const Token *token) {
  return token->kind == TOKEN_SYMBOL || token->kind == TOKEN_LOWER;
}

bool is_at(const Parser *parser, int ahead, const char *text) {
  const Token *token = peek(parser, ahead);
  return token->text[0] == text[0] && is_plain(token) && text_equal(token->text, text);
}

bool is_any(const Parser *parser, int ahead, const char *texts) {
  const Token *token = peek(parser, ahead);
  if (!is_plain(token))
    return false;
  size_t length = strlen(token->text);
  for (const char *c = texts; (c = strstr(c, token->text)); c++)
    if ((c == texts || c[-1] == ' ') && (c[length] == ' ' || !c[length]))
      return true;
  return false;
}

bool consume(Parser *parser, const char *text) {
  bool found = is_at(parser, 0, text);
  parser->next += found;
  return found;
}

static void complain(Parser *parser, const char *what, const char *advice) {
  const Token *token = peek(parser, 0);
  bool after_invalid = parser->next && parser->tokens.items[parser->next - 1].kind == TOKEN_INVALID;
  if (!parser->lost && !parser->gave_up && token->kind != TOKEN_INVALID && !after_invalid) {
    const char *found = token->kind == TOKEN_END ? "the end of the file"
                        : token->kind >= TOKEN_STRING
                            ? "a string"
                            : arena_format(parser->arena, "'%.60s'", token->text);
    diagnose(parser->diagnostics, token->at, "expected %s, but found %s%s", what, found, advice);
  }
  parser->lost = true;
}

void expected(Parser *parser, const char *what) {
  complain(parser, what, "");
}

static const char *nearest_word(const Parser *parser, const char *words) {
  Suggestion suggestion = {.wanted = peek(parser, 0)->text};
  Words list = text_words(parser->arena, words);
  for (int i = 0; i < list.count; i++)
    suggestion_offer(&suggestion, list.items[i]);
  return suggestion_text(parser->arena, &suggestion);
}

void expected_word(Parser *parser, const char *what, const char *words) {
  complain(parser, what, nearest_word(parser, words));
}

void expected_item(Parser *parser, const char *what, const char *words) {
  const char *advice = nearest_word(parser, words);
  Span here = peek(parser, 0)->at;
  int count = parser->diagnostics->errors.count;
  Span last = count ? parser->diagnostics->errors.items[count - 1].at : (Span){0};
  if (!*advice && last.source == here.source && abs(here.line - last.line) < NEARBY_LINES) {
    parser->diagnostics->repeats++;
    parser->lost = true;
  }
  complain(parser, what, advice);
}

void expect(Parser *parser, const char *text) {
  if (consume(parser, text) || parser->lost)
    return;
  const Token *token = peek(parser, 0);
  Span last = parser->tokens.items[parser->next ? parser->next - 1 : 0].at;
  bool ends_here = token->at.line > last.line || is_at(parser, 0, "}");
  if (text_equal(text, ";") && ends_here && token->kind != TOKEN_INVALID && !parser->gave_up) {
    /* The usual slip: go on as if it were there. */
    Span gap = {last.source, last.line, last.column + last.length, 1};
    diagnose(parser->diagnostics, gap, "expected ';'");
    return;
  }
  expected(parser, arena_format(parser->arena, "'%s'", text));
}

bool in_braces(const Parser *parser) {
  bool declares =
      is_any(parser, 0, "class interface module") && peek(parser, 1)->kind == TOKEN_UPPER;
  return peek(parser, 0)->kind != TOKEN_END && !is_at(parser, 0, "}") && !declares;
}

void recover_item(Parser *parser, int start) {
  if (!parser->lost || parser->gave_up || diagnostics_full(parser->diagnostics))
    return;
  int failed = parser->next;
  int open = 0;
  int round = 0;
  parser->lost = false;
  for (parser->next = start; in_braces(parser) || (open && is_at(parser, 0, "}"));) {
    open += is_at(parser, 0, "{") - is_at(parser, 0, "}");
    round += is_at(parser, 0, "(") - is_at(parser, 0, ")");
    bool in_heading =
        round > 0 && is_at(parser, 0, ";") && peek(parser, 1)->at.line == peek(parser, 0)->at.line;
    bool ends = !open && !in_heading && is_any(parser, 0, "; }") &&
                !is_any(parser, 1, "else catch finally ; ) ,");
    bool cut = !open && peek(parser, 0)->kind == TOKEN_INVALID &&
               peek(parser, 1)->at.line > peek(parser, 0)->at.line;
    if (parser->next++ >= failed && (ends || cut))
      return;
  }
  /* With no closing brace in sight, the enclosing rules would only repeat the error. */
  parser->lost = !is_at(parser, 0, "}");
}

void too_deep(Parser *parser, Span at) {
  if (!parser->lost)
    diagnose(parser->diagnostics, at, "this is nested deeper than the limit of %d", MAX_NESTING);
  parser->lost = parser->gave_up = true;
}

void descend(Parser *parser) {
  if (++parser->depth > MAX_NESTING)
    too_deep(parser, peek(parser, 0)->at);
}

Span span_from(const Parser *parser, Span from) {
  Span last = parser->tokens.items[parser->next ? parser->next - 1 : 0].at;
  if (last.line == from.line && last.column >= from.column)
    from.length = last.column + last.length - from.column;
  return from;
}

Name word(Parser *parser, TokenKind kind, const char *what) {
  const Token *token = peek(parser, 0);
  if (token->kind == kind &&
      !is_any(parser, 0, "if else while return new this null await case let class interface"))
    parser->next++;
  else if (token->kind == TOKEN_UPPER && kind == TOKEN_LOWER)
    complain(parser, what, "; such a name starts in lower case");
  else if (token->kind == TOKEN_LOWER && kind == TOKEN_UPPER)
    complain(parser, what, "; such a name starts in upper case");
  else
    expected(parser, what);
  return (Name){token->text, token->at};
}

/* (Upper '.')* (Upper | lower) */
Name qualified_name(Parser *parser) {
  const Token *token = peek(parser, 0);
  Name name = word(parser, token->kind == TOKEN_UPPER ? TOKEN_UPPER : TOKEN_LOWER, "a name");
  while (token->kind == TOKEN_UPPER && is_at(parser, 0, ".") &&
         (peek(parser, 1)->kind == TOKEN_UPPER || peek(parser, 1)->kind == TOKEN_LOWER)) {
    parser->next++;
    token = advance_token(parser);
    name.text = arena_format(parser->arena, "%s.%s", name.text, token->text);
    if (strlen(name.text) > MAX_NAME_BYTES) {
      diagnose(parser->diagnostics, name.at, "this name is longer than the limit of %d characters",
               MAX_NAME_BYTES);
      parser->lost = true;
    }
  }
  name.at = span_from(parser, name.at);
  return name;
}

Name type_name(Parser *parser, const char *what) {
  return peek(parser, 0)->kind == TOKEN_UPPER ? qualified_name(parser)
                                              : word(parser, TOKEN_UPPER, what);
}

NameList type_names(Parser *parser, const char *what) {
  NameList names = {0};
  do
    PUSH(parser->arena, names, type_name(parser, what));
  while (consume(parser, ","));
  return names;
}

int skip_brackets(const Parser *parser, int ahead) {
  int open = 0;
  do {
    const Token *token = peek(parser, ahead++);
    if (token->kind == TOKEN_END)
      break;
    if (token->kind == TOKEN_SYMBOL)
      open += !!strchr("([{", token->text[0]) - !!strchr(")]}", token->text[0]);
  } while (open > 0 && ahead < MAX_LOOKAHEAD);
  return ahead;
}

int skip_type(const Parser *parser, int ahead) {
  for (int open = 0; ahead < MAX_LOOKAHEAD; ahead++) {
    while (is_at(parser, ahead, "[") && ahead < MAX_LOOKAHEAD)
      ahead = skip_brackets(parser, ahead);
    if (peek(parser, ahead)->kind != TOKEN_UPPER && !is_any(parser, ahead, PAPER_TYPES))
      return 0;
    for (ahead++; open && is_at(parser, ahead, ">"); ahead++)
      open--;
    if (is_at(parser, ahead, "<"))
      open++;
    else if (!is_at(parser, ahead, ".") && !(open && is_at(parser, ahead, ",")))
      return open ? 0 : ahead;
  }
  return ahead;
}

/* annotation: (Upper ':')? expression. Other tools write their own notations here, so a value that
   does not bear on behaviour is passed over. */
static void annotation(Parser *parser, Annotations *list) {
  static const char *const meaningful[] = {"DC", "Cost", "DataSize", "Deadline", "Scheduler"};
  const Token *first = peek(parser, 0);
  Annotation found = {{first->text, first->at}, NULL};
  bool named = first->kind == TOKEN_UPPER && is_any(parser, 1, ": , ]");
  for (size_t i = 0; named && !found.value && i < COUNT_OF(meaningful); i++)
    if (text_equal(first->text, meaningful[i]) && is_at(parser, 1, ":")) {
      parser->next += 2;
      found.value = expression(parser);
      parser->syntax->has_hosts |= text_equal(first->text, "DC");
    }
  while (!found.value && peek(parser, 0)->kind != TOKEN_END && !is_any(parser, 0, ", ] ) } ;")) {
    int open = 0;
    do {
      open += is_any(parser, 0, "( [ {") - is_any(parser, 0, ") ] }");
    } while (advance_token(parser)->kind != TOKEN_END && open > 0);
  }
  if (named)
    PUSH(parser->arena, *list, found);
}

/* annotations: ('[' annotation (',' annotation)* ']')* */
Annotations annotations(Parser *parser, Annotations so_far) {
  while (consume(parser, "[")) {
    do
      annotation(parser, &so_far);
    while (consume(parser, ","));
    expect(parser, "]");
  }
  return so_far;
}

const Annotation *annotation_find(Annotations list, const char *name) {
  for (int i = 0; i < list.count; i++)
    if (text_equal(list.items[i].name.text, name))
      return &list.items[i];
  return NULL;
}

/* type_use: annotations Name ('<' type_use (',' type_use)* '>')? */
const TypeUse *type_use(Parser *parser) {
  TypeUse *use = ARENA_NEW(parser->arena, TypeUse, 1);
  descend(parser);
  annotations(parser, (Annotations){0});
  if (is_any(parser, 0, PAPER_TYPES)) {
    const Token *token = advance_token(parser);
    parser->syntax->has_paper_words = true;
    use->name = (Name){token->text, token->at};
  } else {
    use->name = type_name(parser, "a type");
  }
  if (consume(parser, "<")) {
    do
      PUSH(parser->arena, use->arguments, type_use(parser));
    while (consume(parser, ","));
    expect(parser, ">");
  }
  parser->depth--;
  return use;
}

/* typed_name: type_use lower */
Variable typed_name(Parser *parser, Annotations before) {
  Variable variable = {.final = annotation_find(annotations(parser, before), "Final") != NULL};
  variable.use = type_use(parser);
  variable.name = word(parser, TOKEN_LOWER, "a name");
  return variable;
}

/* parameter_list: '(' (typed_name (',' typed_name)*)? ')' */
Variables parameter_list(Parser *parser) {
  Variables parameters = {0};
  expect(parser, "(");
  if (consume(parser, ")"))
    return parameters;
  do
    PUSH(parser->arena, parameters, typed_name(parser, (Annotations){0}));
  while (consume(parser, ","));
  expect(parser, ")");
  return parameters;
}
