#include "filters/report/abs_outline.h"

/* The parts of a file, in the order in which they must stand. */
enum {
  RANK_UNNAMED,
  RANK_MODULE,
  RANK_DELTA,
  RANK_PRODUCT_LINE,
  RANK_PRODUCT,
  RANK_FEATURES,
  RANKS
};

const char *outline_plain_name(const char *id) {
  const char *dot = strrchr(id, '.');
  return dot ? dot + 1 : id;
}

static const char *spelling(const Outline *outline, Token token) {
  return arena_string(outline->arena, token.start, (size_t)token_length(token));
}

static Token after(Token token) {
  return token_next(token.end);
}

/* The last token of the bracketed group that `token` opens; any other token is its own. */
static Token group_end(Token token) {
  for (int depth = 0; token.kind != TOKEN_END; token = after(token)) {
    depth += token_is(token, "(|[|{") - token_is(token, ")|]|}");
    if (depth <= 0)
      break;
  }
  return token;
}

/* A function's body may hold braces, so only its semicolon ends it. */
static Token declaration_end(Token token) {
  bool is_function = token_is(token, "def");
  for (;; token = after(token)) {
    token = group_end(token);
    if (token.kind == TOKEN_END || token_is(token, is_function ? ";" : ";|}"))
      return token;
  }
}

static void add_declaration(Outline *outline, Token keyword, const Module *module) {
  Token token = after(keyword);
  Declaration declaration = {.is_class = token_is(keyword, "class"),
                             .name = outline_plain_name(spelling(outline, token)),
                             .module = module};
  VECTOR(const char *) parents = {0};
  for (; token.kind != TOKEN_END && !token_is(token, "{|;"); token = after(token)) {
    bool before_parent = token_is(token, "implements|extends|,");
    token = group_end(token);
    if (before_parent)
      VECTOR_PUSH(parents, outline_plain_name(spelling(outline, after(token))));
    declaration.header_end = token.end;
  }
  declaration.parents = (Words){VECTOR_KEEP(outline->arena, parents), parents.count};
  declaration.body = token.end;
  VECTOR_FREE(parents);
  VECTOR_PUSH(outline->declarations, declaration);
}

static Module *add_module(Outline *outline, const char *name, const char *header_end) {
  Module *module = ARENA_NEW(outline->arena, Module, 1);
  *module = (Module){name, header_end, header_end, header_end, false};
  VECTOR_PUSH(outline->modules, module);
  return module;
}

static int rank_of(Token token, int current) {
  if (token_is(token, "module"))
    return RANK_MODULE;
  /* In a product line, `delta` starts one of its clauses. */
  if (token_is(token, "delta") && current != RANK_PRODUCT_LINE)
    return RANK_DELTA;
  if (token_is(token, "productline"))
    return RANK_PRODUCT_LINE;
  if (token_is(token, "product"))
    return RANK_PRODUCT;
  return token_is(token, "root|extension") ? RANK_FEATURES : current;
}

static void read_member(Outline *outline, Module *module, Token first, Token last) {
  if (token_is(first, "export|import"))
    module->imports = last.end;
  if (token_is(first, "export") && token_is(after(first), "*") &&
      token_is(after(after(first)), ";"))
    module->exports_all = true;
  if (token_is(first, "class|interface"))
    add_declaration(outline, first, module);
}

static bool is_main(Token token) {
  if (token_is(after(token), "main"))
    token = after(token);
  return token_is(token, "{") || (token_is(token, "main") && token_is(after(token), "("));
}

/* Past the rest of the line, if that is blank or a comment. */
static const char *line_end(const char *text) {
  const char *end = text + strspn(text, " \t");
  if (strncmp(end, "//", 2) == 0)
    end += strcspn(end, "\n");
  return *end == '\n' ? end + 1 : text;
}

static void read_file(Outline *outline, const char *start, const char *end, bool drop_main) {
  Region region = {start, start, RANK_UNNAMED};
  Module *module = NULL;
  for (Token token = token_next(start); token.kind != TOKEN_END && token.start < end;) {
    const char *annotations = token.start;
    while (token_is(token, "["))
      token = after(group_end(token));
    Token last = declaration_end(token);
    int rank = rank_of(token, region.rank);
    if (rank != region.rank && region.end > region.start) {
      VECTOR_PUSH(outline->regions, region);
      region.start = region.end;
    }
    region = (Region){region.start, line_end(last.end), rank};
    if (token_is(token, "module"))
      module = add_module(outline, spelling(outline, after(token)), last.end);
    else if (!module && rank == RANK_UNNAMED)
      module = add_module(outline, NULL, annotations);
    if (module && rank <= RANK_MODULE) {
      module->end = region.end;
      read_member(outline, module, token, last);
      outline->paper_main |= is_main(token) && !token_is(token, "{");
      if (drop_main && is_main(token))
        VECTOR_PUSH(outline->edits, (Edit){annotations, region.end, ""});
    }
    token = after(last);
  }
  region.end = end > region.end ? end : region.end;
  VECTOR_PUSH(outline->regions, region);
}

Outline outline_read(Arena *arena, const Sources *sources, bool drop_main) {
  Text all = {0};
  int *ends = ARENA_NEW(arena, int, sources->count + 1);
  for (int i = 0; i < sources->count; i++) {
    /* The blank line keeps an edit at the end of one file apart from the start of the next. */
    text_format(&all, "%s%s", source_text(arena, &sources->items[i]),
                i + 1 < sources->count ? "\n" : "");
    ends[i + 1] = all.count;
  }
  Outline outline = {.arena = arena,
                     .text = arena_string(arena, text_string(&all), (size_t)all.count)};
  VECTOR_FREE(all);
  for (int i = 0; i < sources->count; i++)
    read_file(&outline, outline.text + ends[i], outline.text + ends[i + 1], drop_main);
  return outline;
}

const Module *outline_module(const Outline *outline, const char *name) {
  const Module *unnamed = NULL;
  for (int i = 0; i < outline->modules.count; i++) {
    const Module *module = outline->modules.items[i];
    if (module->name && name && text_equal(module->name, name))
      return module;
    if (!module->name && !unnamed)
      unnamed = module;
  }
  return unnamed;
}

const Declaration *outline_find(const Outline *outline, bool is_class, const char *name,
                                const Module *module) {
  const Declaration *found = NULL;
  for (int i = 0; i < outline->declarations.count; i++) {
    const Declaration *declaration = &outline->declarations.items[i];
    if (declaration->is_class == is_class && text_equal(declaration->name, name) &&
        (!found || declaration->module == module))
      found = declaration;
  }
  return found;
}

void outline_insert(Outline *outline, const char *at, const char *text) {
  VECTOR_PUSH(outline->edits, (Edit){at, at, text});
  Edit *edits = outline->edits.items;
  int place = outline->edits.count - 1;
  for (; place > 0 && edits[place - 1].end > at; place--)
    edits[place] = edits[place - 1];
  edits[place] = (Edit){at, at, text};
}

/* A control character in a comment or a string becomes its picture. Elsewhere it is white space,
   as is all that is not ASCII. */
static void write_text(const Out *out, const char *start, const char *end) {
  for (Token token = token_at(start); token.kind != TOKEN_END && token.start < end;
       token = token_at(token.end)) {
    const char *stop = token.end < end ? token.end : end;
    for (const char *c = token.start; c < stop;) {
      const char *run = c;
      while (run < stop && *run != '\n' && *run != '\t')
        run++;
      if (token.kind == TOKEN_SPACE)
        out_print(out, "%*s", (int)(run - c), "");
      else
        out_print(out, "%.*s", (int)(run - c), c);
      if (run < stop)
        putc(*run++, out->stream);
      c = run;
    }
  }
}

void outline_write(const Out *out, Outline *outline) {
  for (int rank = 0; rank < RANKS; rank++) {
    for (int i = 0; i < outline->regions.count; i++) {
      Region region = outline->regions.items[i];
      for (int k = 0; region.rank == rank && k < outline->edits.count; k++) {
        Edit *edit = &outline->edits.items[k];
        if (!edit->text || edit->start < region.start || edit->end > region.end)
          continue;
        write_text(out, region.start, edit->start);
        write_text(out, edit->text, edit->text + strlen(edit->text));
        region.start = edit->end;
        edit->text = NULL;
      }
      if (region.rank == rank)
        write_text(out, region.start, region.end);
    }
  }
}

void outline_free(Outline *outline) {
  VECTOR_FREE(outline->modules);
  VECTOR_FREE(outline->declarations);
  VECTOR_FREE(outline->regions);
  VECTOR_FREE(outline->edits);
}
