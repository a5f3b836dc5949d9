/* The new main block. Each piece of the setup is one statement, after those that its values name.
   ABS has no way to put an object in another's cog or to write a resolved future, so a helper
   class does both. */
#include "filters/report/abs.h"

typedef enum { UNWRITTEN, OPEN, WRITTEN } Progress;

typedef struct {
  Builder *builder;
  Names pieces;       /* by id */
  Progress *progress; /* by piece */
  Names helpers;      /* the variables of the helper objects that exist */
  const char *helper_type;
  bool old_new; /* `new cog` makes a cog, and `new` shares one */
  Text statements, signatures, methods;
} Block;

static void write_piece(Block *block, const Piece *piece);

static const char *expression(Block *block, const char *value) {
  Builder *builder = block->builder;
  Text text = {0};
  for (Token token = token_at(value); token.kind != TOKEN_END; token = token_at(token.end)) {
    const char *word = arena_string(builder->arena, token.start, (size_t)token_length(token));
    const Piece *piece = names_find(&block->pieces, word);
    if (piece)
      write_piece(block, piece);
    else if (names_find(&builder->report->program->constructor_ids, word))
      word = abs_name(builder, builder->home, "constructor", word);
    else if (token_is(token, "list") && abs_hides_library(builder, word))
      word = "ABS.StdLib.list";
    text_add(&text, word);
  }
  const char *result = arena_format(builder->arena, "%s", text_string(&text));
  VECTOR_FREE(text);
  return result;
}

static const char *arguments(Block *block, const Piece *piece) {
  const char *list = "";
  for (int i = 0; i < piece->value_count; i++)
    list = arena_format(block->builder->arena, "%s%s%s", list, i ? ", " : "",
                        expression(block, piece->values[i].is));
  return list;
}

static const char *helper(Block *block, const char *variable) {
  if (names_add(&block->helpers, block->builder->arena, variable, block))
    text_format(&block->statements, "  %s %s = new %s%sImpl();\n", block->helper_type, variable,
                block->old_new ? "cog " : "", block->helper_type);
  return variable;
}

static void add_method(Block *block, const char *signature, const char *body) {
  text_format(&block->signatures, "  %s;\n", signature);
  text_format(&block->methods, "  %s { %s }\n", signature, body);
}

static bool shares_cog(const Deadlock *deadlock, const Piece *object) {
  for (const Piece *other = deadlock->pieces; other < deadlock->pieces + deadlock->piece_count;
       other++)
    if (other != object && other->class && object->class && text_equal(other->cog, object->cog))
      return true;
  return false;
}

static void add_maker(Block *block, const Piece *object, const char *type, const char *class) {
  Builder *builder = block->builder;
  const char *parameters = "";
  const char *names = "";
  for (int i = 0; i < object->class->parameter_count; i++) {
    const Variable *field = &object->class->fields[i];
    parameters = arena_format(builder->arena, "%s%s%s %s", parameters, i ? ", " : "",
                              abs_type(builder, builder->home, field->type->name), field->name);
    names = arena_format(builder->arena, "%s%s%s", names, i ? ", " : "", field->name);
  }
  add_method(block, arena_format(builder->arena, "%s make_%s(%s)", type, object->id, parameters),
             arena_format(builder->arena, "%s made_%s = new %s%s(%s); return made_%s;", type,
                          object->id, block->old_new ? "" : "local ", class, names, object->id));
}

/* What an object of the library is made with: no limits. NULL for any other. */
static const char *library_arguments(Builder *builder, const Piece *object) {
  const char *name = object->interface ? outline_plain_name(object->interface->id) : "";
  if (!object->interface || abs_module(builder, "interface", object->interface->id))
    return NULL;
  bool is_early = names_find(&builder->report->program->constructor_ids, "InfCPU");
  if (text_equal(name, "DeploymentComponent"))
    return arena_format(builder->arena, "\"%s\", %s", object->id,
                        is_early ? abs_name(builder, builder->home, "constructor", "InfCPU")
                                 : "EmptyMap");
  return text_equal(name, "CloudProvider") ? arena_format(builder->arena, "\"%s\"", object->id)
                                           : NULL;
}

static void write_object(Block *block, const Piece *object) {
  Builder *builder = block->builder;
  const char *values = library_arguments(builder, object);
  if (values) {
    const char *name = abs_object_type(builder, object);
    text_format(&block->statements, "  %s %s = new %s%s(%s);\n", name, object->id,
                block->old_new ? "cog " : "", name, values);
    return;
  }
  values = arguments(block, object);
  const char *type = abs_object_type(builder, object);
  const char *class = abs_object_class(builder, object);
  if (!shares_cog(builder->deadlock, object)) {
    text_format(&block->statements, "  %s %s = new %s%s(%s);\n", type, object->id,
                block->old_new ? "cog " : "", class, values);
    return;
  }
  add_maker(block, object, type, class);
  const char *cog = helper(block, arena_format(builder->arena, "cog_of_%s", object->cog));
  text_format(&block->statements, "  %s %s = %s.make_%s(%s);\n", type, object->id, cog, object->id,
              values);
}

static void write_future(Block *block, const Piece *future) {
  Builder *builder = block->builder;
  const char *known = text_equal(future->is, "Unit") ? "Unit" : future->type;
  if (future->thrown && known && text_equal(known, "Any"))
    known = "Unit";
  if (!known || text_equal(known, "Any")) {
    abs_refuse(builder, "the document does not give the type of %s", future->id);
    return;
  }
  const char *value = expression(block, future->is);
  const char *type = abs_type(builder, builder->home, known);
  /* The return after a throw never runs, but ABS asks for it. head(Nil) has every type. */
  add_method(block,
             arena_format(builder->arena, "%s resolve_%s(%s value)", type, future->id,
                          future->thrown ? "Exception" : type),
             future->thrown ? "throw value; return head(Nil);" : "return value;");
  const char *resolver = helper(block, "resolver");
  text_format(&block->statements, "  Fut<%s> %s = %s!resolve_%s(%s);\n", type, future->id, resolver,
              future->id, value);
  text_format(&block->statements, future->thrown ? "  await %s?;\n" : "  %s.get;\n", future->id);
}

static void write_call(Block *block, const Piece *call) {
  Builder *builder = block->builder;
  if (*token_at(call->method->name).end)
    abs_refuse(builder, "the source has no name for %s", call->method->id);
  const char *object = expression(block, call->object);
  const char *values = arguments(block, call);
  text_add(&block->statements, "  ");
  if (call->id)
    text_format(&block->statements,
                "Fut<%s> %s = ", abs_type(builder, builder->home, call->method->result->name),
                call->id);
  text_format(&block->statements, "%s!%s(%s);\n", object, call->method->name, values);
}

static void write_piece(Block *block, const Piece *piece) {
  Progress *progress = &block->progress[piece - block->builder->deadlock->pieces];
  if (*progress == OPEN)
    abs_refuse(block->builder, "%s is needed in order to make itself", piece->id);
  if (*progress != UNWRITTEN)
    return;
  *progress = OPEN;
  if (piece->made == MADE_FIELDS)
    abs_refuse(block->builder, "it starts from field values that were not constructed: %s",
               phrase_piece(block->builder->report, piece));
  else if (piece->made == MADE_FUTURE)
    write_future(block, piece);
  else if (piece->made == MADE_CALL)
    write_call(block, piece);
  else
    write_object(block, piece);
  *progress = WRITTEN;
}

void abs_add_main(Builder *builder) {
  const Deadlock *deadlock = builder->deadlock;
  const char *plain_new = element_find(builder->report->program_element, "new");
  Block block = {.builder = builder,
                 .progress = ARENA_NEW(builder->arena, Progress, deadlock->piece_count),
                 .helper_type = abs_fresh(builder, "Helper"),
                 .old_new = plain_new && text_equal(plain_new, "local")};
  for (int i = 0; i < deadlock->piece_count; i++)
    if (deadlock->pieces[i].id)
      names_add(&block.pieces, builder->arena, deadlock->pieces[i].id, &deadlock->pieces[i]);
  for (int i = 0; i < deadlock->piece_count; i++)
    write_piece(&block, &deadlock->pieces[i]);

  if (block.methods.count)
    outline_insert(
        &builder->outline, builder->home->end,
        arena_format(builder->arena,
                     "\n// Makes objects that share a cog, and futures that are resolved.\n"
                     "interface %s {\n%s}\nclass %sImpl implements %s {\n%s}\n",
                     block.helper_type, text_string(&block.signatures), block.helper_type,
                     block.helper_type, text_string(&block.methods)));
  outline_insert(&builder->outline, builder->home->end,
                 arena_format(builder->arena, "\n// Sets up a deadlock: %s.\n%s{\n%s}\n",
                              phrase_title(builder->report, deadlock),
                              builder->outline.paper_main ? "main() " : "",
                              text_string(&block.statements)));
  VECTOR_FREE(block.statements);
  VECTOR_FREE(block.signatures);
  VECTOR_FREE(block.methods);
}
