/* Deltas, product lines, products and feature models. */
#include "filters/parse/grammar.h"

/* fragment: ('adds' | 'removes') (field | signature) | trait_operation */
static void fragment(Parser *parser, Modifier *modifier, TraitSteps *steps) {
  Decl *decl = modifier->decl;
  int end = skip_type(parser, 1);
  bool is_field = end && is_any(parser, end + 1, "= ;") && peek(parser, end)->kind == TOKEN_LOWER;
  if (is_field && consume(parser, "adds")) {
    PUSH(parser->arena, decl->parameters, field(parser, (Annotations){0}));
  } else if (is_field && consume(parser, "removes")) {
    PUSH(parser->arena, modifier->removed_fields, field(parser, (Annotations){0}));
  } else if (decl->kind == DECL_INTERFACE && consume(parser, "adds")) {
    TraitStep step = {.change = CHANGE_ADD};
    PUSH(parser->arena, step.methods, signature(parser));
    PUSH(parser->arena, *steps, step);
  } else if (!consume(parser, ";")) {
    PUSH(parser->arena, *steps, trait_operation(parser));
  }
}

/* modification: (('adds' | 'implements') Names)? ('removes' Names)? '{' fragment* '}' */
static void modification(Parser *parser, Modifier *modifier) {
  if (consume(parser, "adds") || consume(parser, "implements"))
    modifier->decl->interfaces = type_names(parser, "an interface");
  if (consume(parser, "removes"))
    modifier->removed_interfaces = type_names(parser, "an interface");
  TraitSteps steps = {0};
  expect(parser, "{");
  while (in_braces(parser)) {
    int start = parser->next;
    fragment(parser, modifier, &steps);
    recover_item(parser, start);
  }
  expect(parser, "}");
  PUSH(parser->arena, modifier->decl->traits, steps);
}

/* modifier: ('adds' | 'modifies') declaration | 'removes' ('class' | 'interface') Name ';'
           | 'modifies' ('class' | 'interface') Name modification */
static Modifier modifier(Parser *parser) {
  Modifier result = {.change = is_at(parser, 0, "adds")       ? CHANGE_ADD
                               : is_at(parser, 0, "modifies") ? CHANGE_MODIFY
                                                              : CHANGE_REMOVE};
  parser->next++;
  bool has_members = is_any(parser, 0, "class interface");
  if (result.change == CHANGE_ADD || (result.change == CHANGE_MODIFY && !has_members)) {
    result.decl = declaration(parser, (Annotations){0});
    return result;
  }
  if (!has_members)
    expected(parser, "'class' or 'interface'");
  result.decl = new_decl(parser, is_at(parser, 0, "class") ? DECL_CLASS : DECL_INTERFACE);
  advance_token(parser);
  result.decl->name = type_name(parser, "a name");
  if (result.change == CHANGE_MODIFY)
    modification(parser, &result);
  else
    expect(parser, ";");
  return result;
}

/* delta_parameter: typed_name | Name ('hasField' | 'hasMethod' | 'hasInterface') ...
   ABS gives the second kind no meaning. */
static void delta_parameter(Parser *parser, Delta *delta) {
  Variable parameter = typed_name(parser, (Annotations){0});
  if (text_equal(parameter.name.text, "hasField"))
    field(parser, (Annotations){0});
  else if (text_equal(parameter.name.text, "hasMethod"))
    signature(parser);
  else if (text_equal(parameter.name.text, "hasInterface"))
    type_name(parser, "an interface");
  else
    PUSH(parser->arena, delta->parameters, parameter);
}

/* delta: 'delta' Upper ('(' delta_parameter (',' delta_parameter)* ')')?
          (';' body | '{' body '}')
   body: ('uses' Name ';')? ('adds' clause | modifier)* */
static void delta_declaration(Parser *parser, Module *module) {
  Delta *delta = ARENA_NEW(parser->arena, Delta, 1);
  delta->within = module;
  delta->name = word(parser, TOKEN_UPPER, "the name of a delta");
  if (consume(parser, "(") && !consume(parser, ")")) {
    do
      delta_parameter(parser, delta);
    while (consume(parser, ","));
    expect(parser, ")");
  }
  bool braced = consume(parser, "{");
  if (!braced)
    expect(parser, ";");
  if (consume(parser, "uses")) {
    delta->uses = type_name(parser, "a module");
    expect(parser, ";");
  }
  while (is_any(parser, 0, "adds modifies removes")) {
    if (is_at(parser, 1, "import") && consume(parser, "adds"))
      PUSH(parser->arena, delta->imports, clause(parser));
    else if (is_at(parser, 1, "export") && consume(parser, "adds"))
      PUSH(parser->arena, delta->exports, clause(parser));
    else
      PUSH(parser->arena, delta->modifiers, modifier(parser));
  }
  if (braced)
    expect(parser, "}");
  PUSH(parser->arena, parser->syntax->deltas, delta);
}

/* delta_clause: 'delta' Upper arguments? ('after' Names)? ('from' expression)?
                 (('when' | 'to') expression)? ';' */
static DeltaClause delta_clause(Parser *parser) {
  DeltaClause result = {.delta = word(parser, TOKEN_UPPER, "a delta")};
  if (consume(parser, "(") && !consume(parser, ")")) {
    do
      PUSH(parser->arena, result.arguments, expression(parser));
    while (consume(parser, ","));
    expect(parser, ")");
  }
  if (consume(parser, "after"))
    result.after = type_names(parser, "a delta");
  if (consume(parser, "from"))
    expression(parser);
  if (consume(parser, "when") || consume(parser, "to"))
    result.condition = expression(parser);
  expect(parser, ";");
  return result;
}

/* feature: Upper "'"? ('{' lower '=' expression (',' lower '=' expression)* '}')? */
static Expr *feature(Parser *parser) {
  Expr *expr = new_expr(parser, EXPR_CONSTRUCTOR, word(parser, TOKEN_UPPER, "a feature"));
  consume(parser, "'");
  if (!consume(parser, "{"))
    return expr;
  do {
    Variable attribute = {.name = word(parser, TOKEN_LOWER, "an attribute")};
    expect(parser, "=");
    attribute.value = expression(parser);
    PUSH(parser->arena, expr->variables, attribute);
  } while (consume(parser, ","));
  expect(parser, "}");
  return expr;
}

/* features: (feature (',' feature)*)? close */
static Expr *features(Parser *parser, const char *close) {
  Expr *set = new_expr(parser, EXPR_LIST, (Name){"", peek(parser, 0)->at});
  for (bool more = !is_at(parser, 0, close); more; more = consume(parser, ","))
    add_operand(parser, set, feature(parser));
  expect(parser, close);
  return set;
}

/* product_line: 'productline' Upper (';' body | '{' body '}')
   body: 'features' features ';' delta_clause* */
static void product_line(Parser *parser) {
  word(parser, TOKEN_UPPER, "the name of a product line");
  bool braced = consume(parser, "{");
  if (!braced)
    expect(parser, ";");
  expect(parser, "features");
  Exprs declared = features(parser, ";")->operands;
  for (int i = 0; i < declared.count; i++)
    PUSH(parser->arena, parser->syntax->features, declared.items[i]->name);
  while (consume(parser, "delta"))
    PUSH(parser->arena, parser->syntax->delta_clauses, delta_clause(parser));
  if (braced)
    expect(parser, "}");
}

/* product_expression: '{' features '}' | Upper | '(' product_expression ')', joined by '&&', '||'
   and '-', of which the first binds most */
static Expr *product_expression(Parser *parser, int level) {
  static const char *const operators[] = {"-", "||", "&&"};
  if (level < (int)COUNT_OF(operators)) {
    Expr *left = product_expression(parser, level + 1);
    while (is_at(parser, 0, operators[level])) {
      Expr *joined =
          new_expr(parser, EXPR_BINARY, (Name){operators[level], advance_token(parser)->at});
      add_operand(parser, joined, left);
      add_operand(parser, joined, product_expression(parser, level + 1));
      left = joined;
    }
    return left;
  }
  if (consume(parser, "{"))
    return features(parser, "}");
  if (!consume(parser, "("))
    return new_expr(parser, EXPR_NAME, word(parser, TOKEN_UPPER, "a product"));
  descend(parser);
  Expr *inner = product_expression(parser, 0);
  parser->depth--;
  expect(parser, ")");
  return inner;
}

/* product: 'product' Upper ('(' features ')' | '=' product_expression) ';' */
static void product(Parser *parser) {
  Product result = {.name = word(parser, TOKEN_UPPER, "the name of a product")};
  if (consume(parser, "=")) {
    result.features = product_expression(parser, 0);
  } else {
    expect(parser, "(");
    result.features = features(parser, ")");
  }
  expect(parser, ";");
  PUSH(parser->arena, parser->syntax->products, result);
}

/* feature_model: ('root' | 'extension') Upper ('{' ... '}')?
   It says which products may exist, which does not bear on what one of them does. */
static void feature_model(Parser *parser) {
  word(parser, TOKEN_UPPER, "a feature");
  for (int open = consume(parser, "{"); open > 0; advance_token(parser)) {
    open += is_at(parser, 0, "{") - is_at(parser, 0, "}");
    if (peek(parser, 0)->kind == TOKEN_END) {
      expect(parser, "}");
      return;
    }
  }
}

bool variability(Parser *parser, Module *module) {
  if (consume(parser, "delta"))
    delta_declaration(parser, module);
  else if (consume(parser, "productline"))
    product_line(parser);
  else if (consume(parser, "product"))
    product(parser);
  else if (consume(parser, "root") || consume(parser, "extension"))
    feature_model(parser);
  else
    return false;
  return true;
}
