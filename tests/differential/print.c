#include "tests/differential/print.h"

#include <stdio.h>

typedef struct {
  Model *model;
  Style style;
  Text *out;
  int line;
  int indent;
} Printer;

static const char *const sort_names[SORT_COUNT] = {
    [INT] = "Int",         [BOOL] = "Bool",       [OBJECT] = "Peer", [FUTURE] = "Fut<Int>",
    [DESTINY] = "Destiny", [LIST] = "List<Peer>", [BOX] = "Box"};
static const char *const initialisers[SORT_COUNT] = {
    [INT] = " = 0", [BOOL] = " = False", [OBJECT] = "",    [FUTURE] = "",
    [DESTINY] = "", [LIST] = " = Nil",   [BOX] = " = Void"};
static const char *const exception_names[NAMED_EXCEPTIONS] = {"_", "Oops", "NullPointerException",
                                                              "DivisionByZeroException"};

/* Each is printed if the model mentions one of its words. */
static const struct {
  const char *words[4];
  const char *text;
} declarations[] = {
    {{"Oops"}, "exception Oops;"},
    {{"Blame("}, "exception Blame(Peer);"},
    {{"Void", "Num(", "Ref(", "Later("},
     "data Box = Void | Num(Int) | Ref(Peer referent) | Later(Fut<Int>);"},
    {{"choose("}, "def Peer choose(Bool c, Peer x, Peer y) = case c { True => x; False => y; };"},
    {{"first("}, "def Peer first(List<Peer> l, Peer d) = case l { Cons(x, _) => x; Nil => d; };"},
    {{"rest("}, "def List<A> rest<A>(List<A> l) = case l { Cons(_, t) => t; _ => l; };"},
    {{"promised("},
     "def Fut<Int> promised(Box b, Fut<Int> d) = case b { Later(f) => f; _ => d; };"},
};

static void put(Printer *printer, const char *text) {
  text_add(printer->out, text);
}

static void new_line(Printer *printer) {
  text_format(printer->out, "\n%*s", 2 * printer->indent, "");
  printer->line++;
}

static const char *variable_name(const Printer *printer, int variable) {
  return printer->style.renamed ? vars[variable].alias : vars[variable].name;
}

static void put_variable(Printer *printer, int variable) {
  if (printer->style.renamed && variable >= FIRST_FIELD)
    put(printer, "this.");
  put(printer, variable_name(printer, variable));
}

static void put_class(Printer *printer, int class) {
  text_format(printer->out, "%c", printer->style.renamed ? 'Z' - class : 'A' + class);
}

static void put_method(Printer *printer, int method) {
  text_format(printer->out, "m%d", printer->style.renamed ? 9 - method : method);
}

static void put_node(Printer *printer, Node *node);

static void put_statements(Printer *printer, Node *list) {
  for (Node *node = list; node; node = node->next) {
    new_line(printer);
    node->line = printer->line;
    put_node(printer, node);
  }
}

static void open_brace(Printer *printer) {
  put(printer, "{");
  printer->indent++;
}

static void close_brace(Printer *printer) {
  printer->indent--;
  new_line(printer);
  put(printer, "}");
}

static void put_block(Printer *printer, const char *keyword, Node *list) {
  put(printer, keyword);
  if (!list) {
    put(printer, "{ skip; }");
    return;
  }
  open_brace(printer);
  put_statements(printer, list);
  close_brace(printer);
}

/* $0 to $3 are arguments, $a to $c blocks, and $E and $F the optional `else` and `finally`. */
static bool put_part(Printer *printer, Node *node, char mark) {
  if (mark >= '0' && mark <= '3')
    put_node(printer, node->args[mark - '0']);
  else if (mark >= 'a' && mark <= 'c')
    put_block(printer, "", node->blocks[mark - 'a']);
  else if (mark == 'E' && node->blocks[1])
    put_block(printer, " else ", node->blocks[1]);
  else if (mark == 'F' && node->blocks[2])
    put_block(printer, " finally ", node->blocks[2]);
  else
    return false;
  return true;
}

/* The other marks spell the node's number, its target, its loop variable, or a keyword. */
static void put_word(Printer *printer, const Node *node, char mark) {
  bool old = printer->style.old_syntax;
  switch (mark) {
  case '#':
    text_format(printer->out, "%d", node->number);
    break;
  case 'd':
    text_format(printer->out, "%d, %d", duration_min(node), duration_max(node));
    break;
  case 't':
    put(printer, node->number ? "True" : "False");
    break;
  case 'v':
    put_variable(printer, node->number);
    break;
  case 'K':
    text_format(printer->out, "Kind%d", node->number);
    break;
  case 'C':
    put_class(printer, node->number);
    break;
  case 'm':
    put_method(printer, node->number);
    break;
  case 'e':
    if (node->number == BLAME)
      text_format(printer->out, "Blame(culprit%d)", node->id);
    else
      put(printer, exception_names[node->number]);
    break;
  case 'x':
    if (node->number == BLAME)
      text_format(printer->out, "%s = culprit%d; ", variable_name(printer, node->target), node->id);
    break;
  case '=':
    if (node->target != NONE) {
      put_variable(printer, node->target);
      put(printer, " = ");
    }
    break;
  case 'k':
    text_format(printer->out, "k%d", node->loops);
    break;
  case 'N':
    put(printer, old ? "new cog" : "new");
    break;
  case 'L':
    put(printer, old ? "new" : "new local");
    break;
  case '!':
    put(printer, old ? "~" : "!");
    break;
  case 'w':
    put(printer, old ? "if" : "when");
    break;
  default:
    break;
  }
}

static void put_node(Printer *printer, Node *node) {
  for (const char *at = forms[node->kind].syntax; *at; at++) {
    if (*at != '$')
      text_append(printer->out, at, 1);
    else if (!put_part(printer, node, *++at))
      put_word(printer, node, *at);
  }
}

static unsigned variables_in(const Node *node) {
  unsigned used = 0;
  for (; node; node = node->next) {
    if (node->kind == VARIABLE || node->kind == RESOLVED || node->kind == GET)
      used |= 1U << node->number;
    if (node->target != NONE)
      used |= 1U << node->target;
    for (int i = 0; i < MAX_ARGS; i++)
      used |= variables_in(node->args[i]);
    for (int i = 0; i < MAX_BLOCKS; i++)
      used |= variables_in(node->blocks[i]);
  }
  return used;
}

/* The index of the `i`-th of `count` things whose order means nothing. */
static int in_order(const Printer *printer, int i, int count) {
  return printer->style.reordered ? count - 1 - i : i;
}

static void put_declarations(Printer *printer, unsigned used, int first, int end) {
  for (int i = 0; i < end - first; i++) {
    int variable = first + in_order(printer, i, end - first);
    Sort sort = vars[variable].sort;
    if (!printer->style.dead_code && !(used >> variable & 1))
      continue;
    new_line(printer);
    text_format(printer->out, "%s %s%s;", sort_names[sort], variable_name(printer, variable),
                initialisers[sort]);
  }
}

/* `first_local` is the first variable that is not a parameter. */
static void put_body(Printer *printer, Node *routine, int first_local) {
  open_brace(printer);
  put_declarations(printer, variables_in(routine), first_local, FIRST_FIELD);
  if (printer->style.dead_code && routine->args[0]) {
    new_line(printer);
    put(printer, "if (1 > 2) { Fut<Int> never = this!");
    put_method(printer, 0);
    put(printer, "(0, this, null); never.get; }");
  }
  put_statements(printer, routine->blocks[0]);
  if (routine->args[0]) {
    new_line(printer);
    put(printer, "return ");
    put_node(printer, routine->args[0]);
    put(printer, ";");
  }
  close_brace(printer);
}

static bool shows_method(const Printer *printer, int method) {
  return printer->style.dead_code || printer->model->method_used[method];
}

static void put_signature(Printer *printer, int method) {
  new_line(printer);
  put(printer, "Int ");
  put_method(printer, method);
  text_format(printer->out, "(Int %s, Peer %s, Fut<Int> %s)", variable_name(printer, VAR_N),
              variable_name(printer, VAR_P), variable_name(printer, VAR_G));
}

static void put_special(Printer *printer, const char *opening, Node *routine) {
  if (!routine)
    return;
  new_line(printer);
  put(printer, opening);
  put_body(printer, routine, VAR_N);
}

static void put_class_declaration(Printer *printer, int class) {
  Node **routines = printer->model->routines[class];
  unsigned used = 0;
  for (int r = 0; r < ROUTINE_COUNT; r++)
    if (r >= MAX_METHODS || shows_method(printer, r))
      used |= variables_in(routines[r]);
  new_line(printer);
  put(printer, "class ");
  put_class(printer, class);
  text_format(printer->out, "(Int %s, Peer %s) implements Kind%d ", variable_name(printer, VAR_ID),
              variable_name(printer, VAR_PEER), class);
  open_brace(printer);
  put_declarations(printer, used, VAR_LEVEL, VAR_COUNT);
  put_special(printer, "", routines[ROUTINE_INIT]);
  if (routines[ROUTINE_RECOVER]) {
    char opening[64];
    (void)snprintf(opening, sizeof opening, "recover { %s => ",
                   exception_names[routines[ROUTINE_RECOVER]->number]);
    put_special(printer, opening, routines[ROUTINE_RECOVER]);
    put(printer, " }");
  }
  put_special(printer, "Unit run() ", routines[ROUTINE_RUN]);
  for (int i = 0; i < printer->model->method_count; i++) {
    int method = in_order(printer, i, printer->model->method_count);
    if (!shows_method(printer, method))
      continue;
    put_signature(printer, method);
    put(printer, " ");
    put_body(printer, routines[method], VAR_I);
  }
  close_brace(printer);
}

static void put_interfaces(Printer *printer) {
  new_line(printer);
  put(printer, "interface Peer ");
  open_brace(printer);
  for (int method = 0; method < printer->model->method_count; method++)
    if (shows_method(printer, method)) {
      put_signature(printer, method);
      put(printer, ";");
    }
  close_brace(printer);
  for (int class = 0; class < printer->model->class_count; class ++) {
    new_line(printer);
    text_format(printer->out, "interface Kind%d extends Peer { }", class);
  }
}

static void put_main(Printer *printer) {
  Model *model = printer->model;
  const char *input = variable_name(printer, VAR_N);
  new_line(printer);
  if (printer->style.main == MAIN_AS_METHOD) {
    put(printer, "interface Entry { Unit go(Int n); }");
    new_line(printer);
    text_format(printer->out,
                "class Driver implements Entry { Unit go(Int %s) { if (%s >= 0 && %s < %d) ", input,
                input, input, model->has_input ? INPUT_RANGE : 1);
    put_body(printer, model->main, VAR_P);
    put(printer, " } }");
  } else if (model->has_input) {
    text_format(printer->out, "{ Int %s = random(%d); ", input, INPUT_RANGE);
    put_body(printer, model->main, VAR_P);
    put(printer, " }");
  } else {
    put_body(printer, model->main, VAR_N);
  }
}

/* They share the first line with the module's name, so that no statement's line moves. */
static void put_header(Text *source, const char *body) {
  text_add(source, "module Generated;");
  for (size_t i = 0; i < COUNT_OF(declarations); i++) {
    bool needed = false;
    for (int w = 0; w < 4 && declarations[i].words[w]; w++)
      needed |= strstr(body, declarations[i].words[w]) != NULL;
    if (needed)
      text_format(source, " %s", declarations[i].text);
  }
}

void model_print(Model *model, Style style, Text *source) {
  Text body = {0};
  Printer printer = {.model = model, .style = style, .out = &body, .line = 1};
  for (int i = 0; i < model->statements.count; i++)
    model->statements.items[i]->line = 0;
  if (!style.reordered)
    put_interfaces(&printer);
  for (int i = 0; i < model->class_count; i++) {
    int class = in_order(&printer, i, model->class_count);
    if (style.dead_code || model->class_used[class])
      put_class_declaration(&printer, class);
  }
  if (style.reordered)
    put_interfaces(&printer);
  if (style.main != MAIN_OMITTED)
    put_main(&printer);
  put_header(source, text_string(&body));
  text_format(source, "%s\n", text_string(&body));
  VECTOR_FREE(body);
}

void sites_print(const Model *model, Sites sites, Text *text) {
  const char *separator = "";
  for (int i = 0; i < model->sites.count; i++)
    if (sites >> i & 1) {
      text_format(text, "%s%d", separator, model->sites.items[i]->line);
      separator = "+";
    }
}
