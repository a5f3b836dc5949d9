/* Expressions and patterns. Those with effects may stand anywhere, as in the paper's notation; the
   lowering refuses them in pure code. */
#include <ctype.h>

#include "filters/parse/bounds.h"
#include "filters/parse/grammar.h"

Expr *new_expr(Parser *parser, ExprKind kind, Name name) {
  Expr *expr = ARENA_NEW(parser->arena, Expr, 1);
  *expr = (Expr){.kind = kind, .at = name.at, .name = name};
  return expr;
}

/* A long chain such as a + b + ... makes a deep tree although the parser does not recur. */
static void grow_above(Parser *parser, Expr *expr, const Expr *child) {
  if (child->height >= expr->height)
    expr->height = child->height + 1;
  if (expr->height > MAX_NESTING)
    too_deep(parser, expr->name.at);
}

void add_operand(Parser *parser, Expr *expr, const Expr *operand) {
  PUSH(parser->arena, expr->operands, operand);
  grow_above(parser, expr, operand);
}

static Expr *from_token(Parser *parser, ExprKind kind) {
  const Token *token = advance_token(parser);
  return new_expr(parser, kind, (Name){token->text, token->at});
}

/* The operand that stands before the operator of `expr`. */
static Expr *after(Parser *parser, const Expr *first, Expr *expr) {
  add_operand(parser, expr, first);
  expr->at = first->at;
  return expr;
}

static void operands_until(Parser *parser, Expr *expr, const char *close) {
  if (consume(parser, close))
    return;
  do
    add_operand(parser, expr, expression(parser));
  while (consume(parser, ","));
  expect(parser, close);
}

static void arguments(Parser *parser, Expr *expr) {
  expect(parser, "(");
  operands_until(parser, expr, ")");
}

bool starts_expression(const Parser *parser, int ahead) {
  TokenKind kind = peek(parser, ahead)->kind;
  if (kind == TOKEN_SYMBOL)
    return is_any(parser, ahead, "( ! ~ -");
  return kind != TOKEN_END && kind <= TOKEN_TEMPLATE_START &&
         !is_any(parser, ahead, "then else in implements");
}

/* pattern: '_' | '-'? number | string | lower | Name ('(' (pattern (',' pattern)*)? ')')? */
const Expr *pattern(Parser *parser) {
  bool negative = is_at(parser, 0, "-");
  TokenKind kind = peek(parser, negative)->kind;
  if (kind == TOKEN_INTEGER || kind == TOKEN_FLOAT) {
    parser->next += negative;
    Expr *number = from_token(parser, kind == TOKEN_FLOAT ? EXPR_FLOAT : EXPR_INTEGER);
    if (negative && !text_equal(number->name.text, "0"))
      number->name.text = arena_format(parser->arena, "-%s", number->name.text);
    return number;
  }
  if (peek(parser, 0)->kind == TOKEN_STRING)
    return from_token(parser, EXPR_STRING);
  if (is_any(parser, 0, "_ null"))
    return from_token(parser, is_at(parser, 0, "_") ? EXPR_WILDCARD : EXPR_NULL);
  if (peek(parser, 0)->kind != TOKEN_UPPER)
    return new_expr(parser, EXPR_NAME, word(parser, TOKEN_LOWER, "a pattern"));
  Expr *expr = new_expr(parser, EXPR_CONSTRUCTOR, qualified_name(parser));
  descend(parser);
  if (consume(parser, "(") && !consume(parser, ")")) {
    do
      add_operand(parser, expr, pattern(parser));
    while (consume(parser, ","));
    expect(parser, ")");
  }
  parser->depth--;
  return expr;
}

/* case: 'case' expression '{' ('|'? pattern '=>' expression ';'?)+ '}' */
static Expr *case_expression(Parser *parser) {
  Expr *expr = from_token(parser, EXPR_CASE);
  add_operand(parser, expr, expression(parser));
  expect(parser, "{");
  do {
    consume(parser, "|");
    Branch branch = {.pattern = pattern(parser)};
    expect(parser, "=>");
    branch.value = expression(parser);
    grow_above(parser, expr, branch.value);
    PUSH(parser->arena, expr->branches, branch);
    consume(parser, ";");
  } while (in_braces(parser));
  expect(parser, "}");
  return expr;
}

/* let: ('let' | ',') (binding | '(' binding ')') (let | 'in' expression)
   binding: (lower | typed_name | '(' typed_name ')') '=' expression */
static Expr *let_expression(Parser *parser) {
  Expr *expr = from_token(parser, EXPR_LET);
  descend(parser);
  bool bracketed = consume(parser, "(");
  Variable variable = is_at(parser, 1, "=")
                          ? (Variable){.name = word(parser, TOKEN_LOWER, "a name")}
                          : typed_name(parser, (Annotations){0});
  PUSH(parser->arena, expr->variables, variable);
  bracketed = bracketed && !consume(parser, ")");
  expect(parser, "=");
  add_operand(parser, expr, expression(parser));
  if (bracketed)
    expect(parser, ")");
  parser->depth--;
  if (is_at(parser, 0, ",")) {
    descend(parser);
    add_operand(parser, expr, let_expression(parser));
    parser->depth--;
  } else {
    expect(parser, "in");
    add_operand(parser, expr, expression(parser));
  }
  return expr;
}

/* when: ('when' | 'if') expression 'then' expression 'else' expression */
static Expr *when_expression(Parser *parser) {
  Expr *expr = from_token(parser, EXPR_WHEN);
  add_operand(parser, expr, expression(parser));
  expect(parser, "then");
  add_operand(parser, expr, expression(parser));
  expect(parser, "else");
  add_operand(parser, expr, expression(parser));
  return expr;
}

/* In an old model `when` may be a name. */
static bool starts_when(const Parser *parser) {
  if (!is_at(parser, 0, "when") || !starts_expression(parser, 1))
    return false;
  if (peek(parser, 1)->kind != TOKEN_SYMBOL)
    return true;
  int ahead = 1;
  while (ahead < MAX_NESTING && peek(parser, ahead)->kind != TOKEN_END &&
         !is_any(parser, ahead, "then else ; , ) ] }"))
    ahead = skip_brackets(parser, ahead);
  return ahead >= MAX_NESTING || is_at(parser, ahead, "then");
}

/* new: 'new' ('local' | 'cog')? Name arguments */
static Expr *new_expression(Parser *parser) {
  Span start = advance_token(parser)->at;
  ExprKind kind = consume(parser, "local") ? EXPR_NEW_LOCAL
                  : consume(parser, "cog") ? EXPR_NEW_COG
                                           : EXPR_NEW;
  if (!start.source->library) {
    parser->syntax->has_plain_new |= kind == EXPR_NEW;
    parser->syntax->has_new_local |= kind == EXPR_NEW_LOCAL;
    parser->syntax->has_new_cog |= kind == EXPR_NEW_COG;
  }
  Expr *expr = new_expr(parser, kind, type_name(parser, "a class"));
  expr->at = start;
  arguments(parser, expr);
  return expr;
}

/* template: START expression (MIDDLE expression)* END */
static Expr *template_string(Parser *parser) {
  Expr *expr = new_expr(parser, EXPR_TEMPLATE, (Name){"", peek(parser, 0)->at});
  parser->syntax->has_late_syntax |= !expr->at.source->library;
  do {
    add_operand(parser, expr, from_token(parser, EXPR_STRING));
    add_operand(parser, expr, expression(parser));
  } while (peek(parser, 0)->kind == TOKEN_TEMPLATE_MIDDLE);
  if (peek(parser, 0)->kind != TOKEN_TEMPLATE_END)
    expected(parser, "'$'");
  add_operand(parser, expr, from_token(parser, EXPR_STRING));
  return expr;
}

/* lambda: parameter_list '=>' expression */
static Expr *lambda(Parser *parser) {
  Expr *expr = new_expr(parser, EXPR_LAMBDA, (Name){"", peek(parser, 0)->at});
  expr->variables = parameter_list(parser);
  expect(parser, "=>");
  add_operand(parser, expr, expression(parser));
  return expr;
}

static bool starts_lambda(const Parser *parser) {
  if (is_at(parser, 1, ")"))
    return is_at(parser, 2, "=>");
  int end = skip_type(parser, 1);
  return end && peek(parser, end)->kind == TOKEN_LOWER && is_any(parser, end + 1, ", )");
}

/* named: Name arguments? | name | name arguments arguments? | name '[' expressions ']' */
static Expr *named(Parser *parser) {
  Expr *expr = new_expr(parser, EXPR_NAME, qualified_name(parser));
  const char *dot = strrchr(expr->name.text, '.');
  if (isupper((unsigned char)(dot ? dot[1] : expr->name.text[0]))) {
    expr->kind = EXPR_CONSTRUCTOR;
    if (is_at(parser, 0, "("))
      arguments(parser, expr);
  } else if (is_at(parser, 0, "[")) {
    Expr *list = from_token(parser, EXPR_LIST);
    operands_until(parser, list, "]");
    expr->kind = EXPR_APPLY;
    add_operand(parser, expr, list);
  } else if (is_at(parser, 0, "(")) {
    expr->kind = EXPR_APPLY;
    arguments(parser, expr);
    if (is_at(parser, 0, "(")) {
      expr->kind = EXPR_PARTIAL;
      expr->functions = expr->operands;
      expr->operands = (Exprs){0};
      arguments(parser, expr);
    }
  }
  return expr;
}

static Expr *this_or_field(Parser *parser) {
  Expr *self = from_token(parser, EXPR_THIS);
  if (!is_at(parser, 0, ".") || peek(parser, 1)->kind != TOKEN_LOWER || is_at(parser, 2, "("))
    return self;
  parser->next++;
  Expr *expr = from_token(parser, EXPR_FIELD);
  expr->at = self->at;
  return expr;
}

static Expr *primary(Parser *parser) {
  switch (peek(parser, 0)->kind) {
  case TOKEN_INTEGER:
    return from_token(parser, EXPR_INTEGER);
  case TOKEN_FLOAT:
    return from_token(parser, EXPR_FLOAT);
  case TOKEN_STRING:
    return from_token(parser, EXPR_STRING);
  case TOKEN_TEMPLATE_START:
    return template_string(parser);
  case TOKEN_UPPER:
    return named(parser);
  default:
    break;
  }
  if (is_at(parser, 0, "(") && starts_lambda(parser))
    return lambda(parser);
  if (consume(parser, "(")) {
    Expr *inner = expression(parser);
    expect(parser, ")");
    return inner;
  }
  if (is_at(parser, 0, "...")) {
    parser->syntax->has_paper_words = true;
    return from_token(parser, EXPR_ELLIPSIS);
  }
  if (is_at(parser, 0, "null"))
    return from_token(parser, EXPR_NULL);
  if (is_at(parser, 0, "this"))
    return this_or_field(parser);
  if (is_at(parser, 0, "new"))
    return new_expression(parser);
  if (is_at(parser, 0, "case"))
    return case_expression(parser);
  if (is_at(parser, 0, "let"))
    return let_expression(parser);
  if (is_at(parser, 0, "if") || starts_when(parser))
    return when_expression(parser);
  if (peek(parser, 0)->kind != TOKEN_LOWER ||
      is_any(parser, 0, "else while return class interface"))
    expected(parser, "an expression");
  return named(parser);
}

/* postfix: primary ('.' 'get' | ('.' | '!') lower arguments)* */
static Expr *postfix(Parser *parser) {
  Expr *expr = primary(parser);
  for (;;) {
    expr->at = span_from(parser, expr->at);
    bool is_async = consume(parser, "!");
    if (!is_async && !consume(parser, "."))
      return expr;
    if (!is_async && is_at(parser, 0, "get") && !is_at(parser, 1, "(")) {
      expr = after(parser, expr, from_token(parser, EXPR_GET));
      continue;
    }
    Name method = word(parser, TOKEN_LOWER, is_async ? "a method" : "a method or 'get'");
    expr = after(parser, expr, new_expr(parser, is_async ? EXPR_ASYNC : EXPR_CALL, method));
    arguments(parser, expr);
  }
}

/* unary: ('!' | '~' | '-') unary | 'await' postfix | postfix */
static Expr *unary(Parser *parser) {
  Span start = peek(parser, 0)->at;
  Expr *expr = NULL;
  descend(parser);
  if (consume(parser, "await")) {
    expr = postfix(parser);
    if (expr->kind == EXPR_ASYNC)
      expr->kind = EXPR_AWAIT_CALL;
    else if (!parser->lost)
      diagnose(parser->diagnostics, expr->at,
               "in an expression, 'await' needs a call such as o!m()");
    expr->at = start;
  } else if (is_any(parser, 0, "! ~ -")) {
    parser->syntax->has_tilde |= is_at(parser, 0, "~");
    expr = from_token(parser, EXPR_UNARY);
    add_operand(parser, expr, unary(parser));
  } else {
    expr = postfix(parser);
  }
  parser->depth--;
  return expr;
}

/* How tightly the next token binds as an operator, or 0. */
static int precedence(const Parser *parser) {
  static const char *const levels[] = {"||", "&&", "== !=", "< <= > >=", "+ -", "* / %"};
  const Token *token = peek(parser, 0);
  if (token->kind == TOKEN_LOWER)
    return is_any(parser, 0, "implements as") && peek(parser, 1)->kind == TOKEN_UPPER ? 4 : 0;
  for (size_t i = 0; !strchr(";,)", token->text[0]) && i < COUNT_OF(levels); i++)
    if (is_any(parser, 0, levels[i]))
      return (int)i + 1;
  return 0;
}

/* binary: unary (operator unary | ('implements' | 'as') Name)* */
static Expr *binary(Parser *parser, int above) {
  Expr *expr = unary(parser);
  for (;;) {
    expr->at = span_from(parser, expr->at);
    int level = precedence(parser);
    if (level <= above)
      return expr;
    if (peek(parser, 0)->kind == TOKEN_LOWER) {
      ExprKind kind = text_equal(advance_token(parser)->text, "as") ? EXPR_AS : EXPR_IMPLEMENTS;
      expr = after(parser, expr, new_expr(parser, kind, qualified_name(parser)));
    } else {
      expr = after(parser, expr, from_token(parser, EXPR_BINARY));
      add_operand(parser, expr, binary(parser, level));
    }
  }
}

Expr *expression(Parser *parser) {
  return binary(parser, 0);
}
