/* Files, modules and what they declare. */
#include "filters/parse/bounds.h"
#include "filters/parse/grammar.h"

#define DECLARATION_WORDS "data def type exception interface class trait"
#define TOP_WORDS DECLARATION_WORDS " module import export delta productline product root extension"

Decl *new_decl(Parser *parser, DeclKind kind) {
  Decl *decl = ARENA_NEW(parser->arena, Decl, 1);
  *decl = (Decl){.kind = kind, .at = peek(parser, 0)->at};
  return decl;
}

/* type_parameters: ('<' Upper (',' Upper)* '>')? */
static void type_parameters(Parser *parser, Decl *decl) {
  if (!consume(parser, "<"))
    return;
  do
    PUSH(parser->arena, decl->type_parameters, word(parser, TOKEN_UPPER, "a type parameter"));
  while (consume(parser, ","));
  if (decl->type_parameters.count > MAX_TYPE_PARAMETERS)
    diagnose(parser->diagnostics, decl->name.at,
             "this has more type parameters than the limit of %d", MAX_TYPE_PARAMETERS);
  for (int i = 0; !parser->lost && i < decl->type_parameters.count && i < MAX_TYPE_PARAMETERS; i++)
    for (int k = 0; k < i; k++) {
      const Name *names = decl->type_parameters.items;
      if (text_equal(names[i].text, names[k].text))
        diagnose_duplicate(parser->diagnostics, "type parameter", names[i].text, names[i].at,
                           names[k].at);
    }
  if (is_at(parser, 0, ">=")) /* as in: data Box<A>= Box(A) */
    parser->tokens.items[parser->next].text = "=";
  else
    expect(parser, ">");
}

/* constructor: Name ('(' (type_use lower? (',' type_use lower?)*)? ')')? */
static void constructor(Parser *parser, Decl *decl) {
  decl->name = type_name(parser, "a constructor");
  if (!consume(parser, "(") || consume(parser, ")"))
    return;
  do {
    Variable part = {.use = type_use(parser)};
    if (peek(parser, 0)->kind == TOKEN_LOWER)
      part.name = word(parser, TOKEN_LOWER, "a name");
    PUSH(parser->arena, decl->parameters, part);
  } while (consume(parser, ","));
  expect(parser, ")");
}

/* data: 'data' Name type_parameters ('=' constructor ('|' constructor)*)? ';' */
static void data_declaration(Parser *parser, Decl *decl) {
  decl->name = type_name(parser, "the name of a type");
  type_parameters(parser, decl);
  for (bool more = consume(parser, "="); more; more = consume(parser, "|")) {
    Decl *member = new_decl(parser, DECL_CONSTRUCTOR);
    member->data = decl;
    constructor(parser, member);
    PUSH(parser->arena, decl->constructors, member);
  }
  expect(parser, ";");
}

/* exception: 'exception' constructor ';' */
static void exception_declaration(Parser *parser, Decl *decl) {
  constructor(parser, decl);
  expect(parser, ";");
}

/* synonym: 'type' Name '=' type_use ';' */
static void synonym_declaration(Parser *parser, Decl *decl) {
  decl->name = type_name(parser, "the name of a type");
  expect(parser, "=");
  decl->use = type_use(parser);
  expect(parser, ";");
}

/* function: 'def' type_use name type_parameters ('(' names ')')? parameter_list
             '=' ('builtin' arguments? | expression) ';' */
static void function_declaration(Parser *parser, Decl *decl) {
  decl->use = type_use(parser);
  decl->name = is_at(parser, 1, ".") ? qualified_name(parser)
                                     : word(parser, TOKEN_LOWER, "the name of a function");
  type_parameters(parser, decl);
  if (is_at(parser, 0, "(") && is_at(parser, skip_brackets(parser, 0), "(")) {
    decl->kind = DECL_PARTIAL;
    parser->next++;
    for (bool more = !is_at(parser, 0, ")"); more; more = consume(parser, ","))
      PUSH(parser->arena, decl->function_parameters, word(parser, TOKEN_LOWER, "a name"));
    expect(parser, ")");
  }
  decl->parameters = parameter_list(parser);
  expect(parser, "=");
  bool builtin = decl->kind == DECL_FUNCTION && is_at(parser, 0, "builtin");
  const Expr *body = expression(parser);
  decl->body = builtin && body->kind != EXPR_BINARY ? NULL : body;
  expect(parser, ";");
}

/* heading: type_use lower parameter_list */
static Method *heading(Parser *parser) {
  Method *method = ARENA_NEW(parser->arena, Method, 1);
  annotations(parser, (Annotations){0});
  method->at = peek(parser, 0)->at;
  method->result_use = type_use(parser);
  method->name = word(parser, TOKEN_LOWER, "the name of a method");
  method->parameters = parameter_list(parser);
  return method;
}

/* signature: heading ';' */
Method *signature(Parser *parser) {
  Method *method = heading(parser);
  expect(parser, ";");
  return method;
}

/* method: heading block */
static Method *method_definition(Parser *parser) {
  Method *method = heading(parser);
  method->body = block(parser);
  return method;
}

/* methods: '{' item* '}' */
static Methods methods(Parser *parser, Method *(*item)(Parser *)) {
  Methods list = {0};
  expect(parser, "{");
  while (in_braces(parser)) {
    int start = parser->next;
    PUSH(parser->arena, list, item(parser));
    recover_item(parser, start);
  }
  expect(parser, "}");
  return list;
}

/* interface: 'interface' Name ('extends' Names)? '{' signature* '}' */
static void interface_declaration(Parser *parser, Decl *decl) {
  decl->name = type_name(parser, "the name of an interface");
  if (consume(parser, "extends"))
    decl->interfaces = type_names(parser, "an interface");
  if (!is_at(parser, 0, "{"))
    expected_word(parser, "'{'", "extends");
  decl->methods = methods(parser, signature);
}

/* method_set: Name | method | '{' method* '}'; signatures, where they are removed */
static TraitStep method_set(Parser *parser, Change change) {
  TraitStep step = {.change = change};
  Method *(*item)(Parser *) = change == CHANGE_REMOVE ? signature : method_definition;
  int end = skip_type(parser, 0);
  if (is_at(parser, 0, "{"))
    step.methods = methods(parser, item);
  else if (end && peek(parser, end)->kind == TOKEN_LOWER && is_at(parser, end + 1, "("))
    PUSH(parser->arena, step.methods, item(parser));
  else
    step.trait = type_name(parser, "a trait or a method");
  return step;
}

/* trait_operation: ('adds' | 'modifies' | 'removes') method_set */
TraitStep trait_operation(Parser *parser) {
  if (consume(parser, "adds"))
    return method_set(parser, CHANGE_ADD);
  if (consume(parser, "modifies"))
    return method_set(parser, CHANGE_MODIFY);
  if (!consume(parser, "removes"))
    expected_word(parser, "'adds', 'modifies' or 'removes'", "adds modifies removes");
  return method_set(parser, CHANGE_REMOVE);
}

/* trait_expression: method_set trait_operation* ';'? */
static void trait_expression(Parser *parser, Decl *decl) {
  TraitSteps steps = {0};
  PUSH(parser->arena, steps, method_set(parser, CHANGE_ADD));
  while (is_any(parser, 0, "adds modifies removes"))
    PUSH(parser->arena, steps, trait_operation(parser));
  consume(parser, ";");
  PUSH(parser->arena, decl->traits, steps);
}

/* trait: 'trait' Name '=' trait_expression */
static void trait_declaration(Parser *parser, Decl *decl) {
  decl->name = type_name(parser, "the name of a trait");
  expect(parser, "=");
  trait_expression(parser, decl);
}

/* field: typed_name ('=' expression)? ';' */
Variable field(Parser *parser, Annotations before) {
  Variable variable = typed_name(parser, before);
  if (consume(parser, "="))
    variable.value = expression(parser);
  expect(parser, ";");
  return variable;
}

/* member: field | block | recovery_block | 'uses' trait_expression | method */
static void member(Parser *parser, Decl *class) {
  Annotations before = annotations(parser, (Annotations){0});
  int end = skip_type(parser, 0);
  if (is_at(parser, 0, "{") && !class->init)
    class->init = block(parser);
  else if (is_at(parser, 0, "recover") && !class->recover)
    class->recover = recovery_block(parser);
  else if (consume(parser, "uses"))
    trait_expression(parser, class);
  else if (end && is_at(parser, end + 1, "("))
    PUSH(parser->arena, class->methods, method_definition(parser));
  else if (end || peek(parser, 0)->kind == TOKEN_UPPER)
    PUSH(parser->arena, class->parameters, field(parser, before));
  else if (!consume(parser, ";"))
    expected_item(parser, "a field or a method", "recover uses Unit Int Bool");
}

/* class: 'class' Name parameter_list? ('implements' Names)? '{' member* '}' */
static void class_declaration(Parser *parser, Decl *decl) {
  decl->name = type_name(parser, "the name of a class");
  if (is_at(parser, 0, "("))
    decl->parameters = parameter_list(parser);
  decl->parameter_count = decl->parameters.count;
  if (consume(parser, "implements"))
    decl->interfaces = type_names(parser, "an interface");
  if (!consume(parser, "{"))
    expected_word(parser, "'{'", "implements");
  while (in_braces(parser)) {
    int start = parser->next;
    member(parser, decl);
    recover_item(parser, start);
  }
  expect(parser, "}");
}

Decl *declaration(Parser *parser, Annotations before) {
  static const struct {
    const char *word;
    DeclKind kind;
    void (*rest)(Parser *, Decl *);
  } forms[] = {
      {"def", DECL_FUNCTION, function_declaration},
      {"data", DECL_DATA, data_declaration},
      {"type", DECL_SYNONYM, synonym_declaration},
      {"exception", DECL_CONSTRUCTOR, exception_declaration},
      {"interface", DECL_INTERFACE, interface_declaration},
      {"class", DECL_CLASS, class_declaration},
      {"trait", DECL_TRAIT, trait_declaration},
  };
  before = annotations(parser, before);
  Decl *decl = new_decl(parser, DECL_DATA);
  decl->annotations = before;
  for (size_t i = 0; i < COUNT_OF(forms); i++)
    if (consume(parser, forms[i].word)) {
      decl->kind = forms[i].kind;
      forms[i].rest(parser, decl);
      return decl;
    }
  expected_item(parser, "a declaration", TOP_WORDS);
  return decl;
}

/* clause: ('import' | 'export') ('*' | name (',' name)*) ('from' Name)? ';' */
Clause clause(Parser *parser) {
  Clause result = {0};
  bool imports = text_equal(advance_token(parser)->text, "import");
  for (bool more = !consume(parser, "*"); more; more = consume(parser, ","))
    PUSH(parser->arena, result.names, qualified_name(parser));
  if (consume(parser, "from"))
    result.from = type_name(parser, "a module");
  else if (imports && !result.names.count)
    expect(parser, "from");
  expect(parser, ";");
  return result;
}

/* module: ('module' Name ';')? (clause | declaration | main)* */
static Module *start_module(Parser *parser) {
  Module *module = ARENA_NEW(parser->arena, Module, 1);
  Span at = peek(parser, 0)->at;
  module->headless = !consume(parser, "module");
  module->name = module->headless ? (Name){"Main", at} : type_name(parser, "the name of a module");
  if (!module->headless)
    expect(parser, ";");
  PUSH(parser->arena, parser->syntax->modules, module);
  if (parser->syntax->modules.count > MAX_MODULES && !at.source->library) {
    diagnose(parser->diagnostics, at, "the model has more modules than the limit of %d",
             MAX_MODULES);
    parser->lost = parser->gave_up = true;
  }
  return module;
}

/* Files with no `module` line make up one module. */
static Module *headless_module(Parser *parser) {
  for (int i = 0; i < parser->syntax->modules.count; i++)
    if (parser->syntax->modules.items[i]->headless)
      return parser->syntax->modules.items[i];
  return start_module(parser);
}

/* main: (type_use? 'main' '(' ')')? block */
static bool main_block(Parser *parser, Module *module) {
  int name = skip_type(parser, 0);
  Span at = peek(parser, 0)->at;
  if (is_at(parser, name, "main") && is_at(parser, name + 1, "(")) {
    parser->next += name + 2;
    parser->syntax->paper = true;
    expect(parser, ")");
  } else if (!is_at(parser, 0, "{")) {
    return false;
  }
  if (module->main && !parser->diagnostics->errors.count) {
    diagnose(parser->diagnostics, at, "the module %s has a second main block", module->name.text);
    diagnose_note(parser->diagnostics, module->main->at, "the first is here");
  }
  Stmt *body = (Stmt *)block(parser);
  body->at = at;
  module->main = body;
  return true;
}

static void module_item(Parser *parser, Module *module) {
  Annotations before = annotations(parser, (Annotations){0});
  if (is_at(parser, 0, "import"))
    PUSH(parser->arena, module->imports, clause(parser));
  else if (is_at(parser, 0, "export"))
    PUSH(parser->arena, module->exports, clause(parser));
  else if (!consume(parser, ";") && !main_block(parser, module))
    PUSH(parser->arena, module->decls, declaration(parser, before));
}

static void recover_top(Parser *parser, int start) {
  if (!parser->lost || parser->gave_up || diagnostics_full(parser->diagnostics))
    return;
  parser->lost = false;
  parser->next += parser->next == start;
  while (peek(parser, 0)->kind != TOKEN_END &&
         !(is_any(parser, 0, TOP_WORDS) && peek(parser, 1)->kind == TOKEN_UPPER &&
           !is_any(parser, -1, "adds modifies removes")))
    parser->next++;
}

void grammar_read(Syntax *syntax, Diagnostics *diagnostics, const Source *source) {
  Parser parser = {.arena = diagnostics->arena, .diagnostics = diagnostics, .syntax = syntax};
  parser.tokens = lexer_scan(diagnostics, source);
  Module *module = NULL;
  while (peek(&parser, 0)->kind != TOKEN_END) {
    int start = parser.next;
    if (is_at(&parser, 0, "module")) {
      module = start_module(&parser);
    } else if (!variability(&parser, module)) {
      module = module ? module : headless_module(&parser);
      module_item(&parser, module);
    }
    recover_top(&parser, start);
  }
  VECTOR_FREE(parser.tokens);
}
