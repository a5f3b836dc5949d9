#include "filters/parse/grammar.h"

#define STATEMENT_WORDS "return await suspend skip assert throw while foreach switch else"

static const Stmt *statement(Parser *parser);

static Stmt *new_stmt(Parser *parser) {
  Stmt *stmt = ARENA_NEW(parser->arena, Stmt, 1);
  stmt->at = peek(parser, 0)->at;
  return stmt;
}

static void operand(Parser *parser, Stmt *stmt) {
  PUSH(parser->arena, stmt->operands, expression(parser));
}

static void child(Parser *parser, Stmt *stmt) {
  PUSH(parser->arena, stmt->children, statement(parser));
}

static void close_brace(Parser *parser, Span open) {
  bool reports = !parser->lost && !is_at(parser, 0, "}");
  int errors = parser->diagnostics->errors.count;
  expect(parser, "}");
  if (reports && parser->diagnostics->errors.count > errors)
    diagnose_note(parser->diagnostics, open, "to close this '{'");
}

/* A method within a block shows that the block was not closed. */
static bool starts_method(const Parser *parser) {
  int end = skip_type(parser, 0);
  return end && peek(parser, end)->kind == TOKEN_LOWER && is_at(parser, end + 1, "(") &&
         is_at(parser, skip_brackets(parser, end + 1), "{");
}

/* block: '{' statement* '}' */
static void block_into(Parser *parser, Stmt *stmt) {
  Span open = peek(parser, 0)->at;
  expect(parser, "{");
  while (in_braces(parser) && !starts_method(parser)) {
    int start = parser->next;
    child(parser, stmt);
    recover_item(parser, start);
  }
  stmt->end = peek(parser, 0)->at;
  bool before_method = in_braces(parser);
  close_brace(parser, open);
  parser->lost &= !before_method;
}

const Stmt *block(Parser *parser) {
  Stmt *stmt = new_stmt(parser);
  block_into(parser, stmt);
  return stmt;
}

/* branch: pattern '=>' statement */
static void branch(Parser *parser, Stmt *stmt) {
  Branch result = {.pattern = pattern(parser)};
  expect(parser, "=>");
  result.body = statement(parser);
  PUSH(parser->arena, stmt->branches, result);
}

/* branches: '{' branch* '}' */
static void branches(Parser *parser, Stmt *stmt) {
  Span open = peek(parser, 0)->at;
  expect(parser, "{");
  while (in_braces(parser)) {
    int start = parser->next;
    if (!consume(parser, ";") && !consume(parser, "|"))
      branch(parser, stmt);
    recover_item(parser, start);
  }
  close_brace(parser, open);
}

/* recovery_block: 'recover' branches */
const Stmt *recovery_block(Parser *parser) {
  Stmt *stmt = new_stmt(parser);
  stmt->kind = STMT_SWITCH;
  expect(parser, "recover");
  branches(parser, stmt);
  return stmt;
}

/* condition: '(' expression ')' | expression keyword
   The second form is the paper's. Returns whether it was that. */
static bool condition(Parser *parser, Stmt *stmt, const char *keyword) {
  int after = is_at(parser, 0, "(") ? skip_brackets(parser, 0) : 0;
  if (after && !is_at(parser, after, keyword) &&
      !is_any(parser, after, "&& || == != < <= > >= + * / %")) {
    expect(parser, "(");
    operand(parser, stmt);
    expect(parser, ")");
    return false;
  }
  Span start = peek(parser, 0)->at;
  operand(parser, stmt);
  if (consume(parser, keyword))
    return true;
  if (!parser->lost)
    diagnose(parser->diagnostics, span_from(parser, start),
             "this condition needs brackets around it");
  return false;
}

/* if: 'if' condition statement ('else' statement)? */
static void if_statement(Parser *parser, Stmt *stmt) {
  bool like_expression = condition(parser, stmt, "then");
  parser->open_choices += like_expression;
  child(parser, stmt);
  parser->open_choices -= like_expression;
  if (consume(parser, "else"))
    child(parser, stmt);
}

/* while: 'while' condition statement */
static void while_statement(Parser *parser, Stmt *stmt) {
  condition(parser, stmt, "do");
  child(parser, stmt);
}

/* foreach: 'foreach' '(' lower (',' lower)? 'in' expression ')' statement */
static void foreach_statement(Parser *parser, Stmt *stmt) {
  expect(parser, "(");
  do
    PUSH(parser->arena, stmt->variables, (Variable){.name = word(parser, TOKEN_LOWER, "a name")});
  while (stmt->variables.count < 2 && consume(parser, ","));
  expect(parser, "in");
  operand(parser, stmt);
  expect(parser, ")");
  child(parser, stmt);
}

/* switch: ('switch' | 'case') expression branches */
static void switch_statement(Parser *parser, Stmt *stmt) {
  bool like_expression = is_at(parser, -1, "case");
  operand(parser, stmt);
  parser->open_choices += like_expression;
  branches(parser, stmt);
  parser->open_choices -= like_expression;
}

/* try: 'try' statement ('catch' (branches | branch))? ('finally' statement)? */
static void try_statement(Parser *parser, Stmt *stmt) {
  child(parser, stmt);
  if (!is_at(parser, 0, "finally")) {
    expect(parser, "catch");
    (is_at(parser, 0, "{") ? branches : branch)(parser, stmt);
  }
  if (consume(parser, "finally"))
    child(parser, stmt);
}

/* guard: expression '?' | 'duration' '(' expression (',' expression)? ')' | expression */
static Expr *guard(Parser *parser) {
  Expr *expr = expression(parser);
  if (expr->kind == EXPR_APPLY && text_equal(expr->name.text, "duration") &&
      (expr->operands.count == 1 || expr->operands.count == 2))
    expr->kind = EXPR_DURATION;
  if (!consume(parser, "?"))
    return expr;
  Expr *claim = new_expr(parser, EXPR_CLAIM, expr->name);
  add_operand(parser, claim, expr);
  return claim;
}

/* await: 'await' guard ('&' guard)* ';' */
static void await_statement(Parser *parser, Stmt *stmt) {
  Expr *first = guard(parser);
  PUSH(parser->arena, stmt->operands, first);
  if (first->kind == EXPR_ASYNC) {
    first->kind = EXPR_AWAIT_CALL;
    first->at = stmt->at;
    stmt->kind = STMT_EXPRESSION;
  }
  while (stmt->kind == STMT_AWAIT && consume(parser, "&"))
    PUSH(parser->arena, stmt->operands, guard(parser));
  expect(parser, ";");
}

/* duration: 'duration' '(' expression (',' expression)? ')' ';' */
static void duration_statement(Parser *parser, Stmt *stmt) {
  expect(parser, "(");
  operand(parser, stmt);
  if (consume(parser, ","))
    operand(parser, stmt);
  expect(parser, ")");
  expect(parser, ";");
}

static void bare_statement(Parser *parser, Stmt *stmt) {
  (void)stmt;
  expect(parser, ";");
}

static void operand_statement(Parser *parser, Stmt *stmt) {
  if (stmt->kind != STMT_RETURN || !is_at(parser, 0, ";"))
    operand(parser, stmt);
  expect(parser, ";");
}

/* declaration: typed_name ('=' expression)? ';' */
static void declare_statement(Parser *parser, Stmt *stmt) {
  stmt->kind = STMT_DECLARE;
  PUSH(parser->arena, stmt->variables, field(parser, stmt->annotations));
}

/* simple: expression ('=' expression)? ';' */
static void simple_statement(Parser *parser, Stmt *stmt) {
  bool two_words = peek(parser, 0)->kind == TOKEN_LOWER && peek(parser, 1)->kind == TOKEN_LOWER &&
                   !is_any(parser, 0, "new let when") && !is_any(parser, 1, "as implements") &&
                   peek(parser, 0)->at.line == peek(parser, 1)->at.line;
  if (is_at(parser, 0, "for") && is_at(parser, 1, "(") &&
      !is_at(parser, skip_brackets(parser, 1), ";"))
    expected(parser, "a statement (ABS loops with 'while' and 'foreach')");
  if (two_words || !starts_expression(parser, 0))
    expected_word(parser, "a statement", STATEMENT_WORDS " Int Bool Rat String Unit");
  stmt->kind = STMT_EXPRESSION;
  operand(parser, stmt);
  ExprKind target = stmt->operands.items[0]->kind;
  if ((target == EXPR_NAME || target == EXPR_FIELD) && consume(parser, "=")) {
    stmt->kind = STMT_ASSIGN;
    operand(parser, stmt);
  }
  /* A case or an if-then expression that stands as a statement is read as the statement. */
  if (!parser->open_choices || !is_any(parser, 0, "else | }"))
    expect(parser, ";");
}

/* Reads a statement that starts with a keyword, unless an old model uses that word as a name. */
static bool keyword_statement(Parser *parser, Stmt *stmt) {
  static const struct {
    const char *word;
    StmtKind kind;
    void (*rest)(Parser *, Stmt *);
    bool may_be_object; /* before a '!' */
  } forms[] = {
      {"if", STMT_IF, if_statement, false},
      {"while", STMT_WHILE, while_statement, false},
      {"return", STMT_RETURN, operand_statement, false},
      {"await", STMT_AWAIT, await_statement, false},
      {"assert", STMT_ASSERT, operand_statement, false},
      {"case", STMT_SWITCH, switch_statement, false},
      {"skip", STMT_BLOCK, bare_statement, true},
      {"suspend", STMT_AWAIT, bare_statement, true},
      {"switch", STMT_SWITCH, switch_statement, true},
      {"foreach", STMT_FOREACH, foreach_statement, true},
      {"try", STMT_TRY, try_statement, true},
      {"throw", STMT_THROW, operand_statement, true},
      {"die", STMT_DIE, operand_statement, true},
      {"duration", STMT_DURATION, duration_statement, true},
      {"movecogto", STMT_MOVE_COG, operand_statement, true},
  };
  for (size_t i = 0; i < COUNT_OF(forms); i++) {
    if (!is_at(parser, 0, forms[i].word))
      continue;
    if (is_any(parser, 1, forms[i].may_be_object ? "= . !" : "= ."))
      return false;
    parser->next++;
    parser->syntax->has_late_syntax |=
        !stmt->at.source->library && is_any(parser, -1, "switch foreach");
    stmt->kind = forms[i].kind;
    forms[i].rest(parser, stmt);
    return true;
  }
  return false;
}

static bool starts_declaration(const Parser *parser) {
  int end = skip_type(parser, 0);
  TokenKind after = peek(parser, end)->kind;
  /* No statement starts with a comparison of a constructor, so this is a type that went wrong. */
  if (!end)
    return peek(parser, 0)->kind == TOKEN_UPPER && is_at(parser, 1, "<");
  return after == TOKEN_LOWER || after == TOKEN_UPPER;
}

static const Stmt *statement(Parser *parser) {
  descend(parser);
  Annotations before = annotations(parser, (Annotations){0});
  Stmt *stmt = new_stmt(parser);
  stmt->annotations = before;
  if (is_at(parser, 0, "{"))
    block_into(parser, stmt);
  else if (starts_declaration(parser))
    declare_statement(parser, stmt);
  else if (!consume(parser, ";") && !keyword_statement(parser, stmt))
    simple_statement(parser, stmt);
  parser->depth--;
  return stmt;
}
