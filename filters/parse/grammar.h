/* The grammar of ABS, in all its generations, and of the paper's notation, by recursive descent.
   After an error the parser is `lost`: it sees the end of the file, so every rule returns at once,
   until a rule for a list of statements, members or declarations finds its place again. */
#ifndef PARSE_GRAMMAR_H
#define PARSE_GRAMMAR_H

#include "filters/parse/lexer.h"
#include "filters/parse/syntax.h"

/* Adds the contents of one file to `syntax`. */
void grammar_read(Syntax *syntax, Diagnostics *diagnostics, const Source *source);

/* The rest is for the grammar's own files. */

typedef struct {
  Arena *arena;
  Diagnostics *diagnostics;
  Syntax *syntax;
  Tokens tokens;
  int next;
  int depth;
  int open_choices; /* enclosing statements that may be expressions */
  bool lost;
  bool gave_up; /* the rest of the file is not worth an error */
} Parser;

const Token *peek(const Parser *parser, int ahead);
const Token *advance_token(Parser *parser);

/* Whether a token is this symbol or word; or one of several, joined by spaces. */
bool is_at(const Parser *parser, int ahead, const char *text);
bool is_any(const Parser *parser, int ahead, const char *texts);
bool consume(Parser *parser, const char *text);
void expect(Parser *parser, const char *text);

/* Reports that `what` should come next, and loses the place. */
void expected(Parser *parser, const char *what);

/* The same, and suggests one of `words` for a misspelt one. */
void expected_word(Parser *parser, const char *what, const char *words);

/* The same for a member or a declaration. Soon after an error, what stands in its place is most
   likely the rest of a block whose braces went wrong, and is passed over in silence. */
void expected_item(Parser *parser, const char *what, const char *words);

/* Whether a list goes on, before its closing brace. */
bool in_braces(const Parser *parser);

/* If lost, skips the rest of the statement or member that began at token `start`. */
void recover_item(Parser *parser, int start);

/* A rule that can recur calls `descend`, and lowers `depth` when it ends. */
void descend(Parser *parser);
void too_deep(Parser *parser, Span at);

/* `from`, stretched to the last token read if that is on its line. */
Span span_from(const Parser *parser, Span from);

Name word(Parser *parser, TokenKind kind, const char *what);
Name qualified_name(Parser *parser);
Name type_name(Parser *parser, const char *what);
NameList type_names(Parser *parser, const char *what);
Annotations annotations(Parser *parser, Annotations so_far);
const Annotation *annotation_find(Annotations list, const char *name);
const TypeUse *type_use(Parser *parser);
Variable typed_name(Parser *parser, Annotations before);
Variables parameter_list(Parser *parser);

/* How far ahead a bracket closes, plus one; or a type ends, or 0 if none starts there. */
int skip_brackets(const Parser *parser, int ahead);
int skip_type(const Parser *parser, int ahead);

Expr *new_expr(Parser *parser, ExprKind kind, Name name);
void add_operand(Parser *parser, Expr *expr, const Expr *operand);
Expr *expression(Parser *parser);
const Expr *pattern(Parser *parser);
bool starts_expression(const Parser *parser, int ahead);

const Stmt *block(Parser *parser);
const Stmt *recovery_block(Parser *parser);

Decl *new_decl(Parser *parser, DeclKind kind);
Decl *declaration(Parser *parser, Annotations before);
Clause clause(Parser *parser);
Method *signature(Parser *parser);
Variable field(Parser *parser, Annotations before);
TraitStep trait_operation(Parser *parser);

/* Reads a delta, a product line, a product or a feature model, if one starts here. */
bool variability(Parser *parser, Module *module);

#endif
