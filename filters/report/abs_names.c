/* Names and types for the new main block, across modules. */
#include "filters/report/abs.h"

#include <stdarg.h>

void abs_refuse(Builder *builder, const char *format, ...) {
  char reason[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(reason, sizeof reason, format, arguments);
  va_end(arguments);
  if (!builder->refusal)
    builder->refusal = arena_format(builder->arena, "%s", reason);
}

typedef struct {
  const char *module; /* NULL if the document does not say */
  bool library;
} Origin;

static bool declares(const Element *element, const char *kind, const char *id) {
  return element_is(element, kind) && text_equal(element_require(element, "id"), id);
}

static Origin origin_of(const Builder *builder, const char *kind, const char *id) {
  ELEMENT_EACH (element, builder->report->program_element) {
    Origin origin = {element_find(element, "module"), element_flag(element, "library")};
    if (declares(element, kind, id))
      return origin;
    if (!element_is(element, "data"))
      continue;
    /* An exception is a constructor of the library's type that has a module of its own. */
    ELEMENT_EACH (constructor, element) {
      const char *own = element_find(constructor, "module");
      if (declares(constructor, kind, id))
        return own ? (Origin){own, strncmp(own, "ABS.", strlen("ABS.")) == 0} : origin;
    }
  }
  return (Origin){NULL, true};
}

const Module *abs_module(const Builder *builder, const char *kind, const char *id) {
  Origin origin = origin_of(builder, kind, id);
  return origin.library ? NULL : outline_module(&builder->outline, origin.module);
}

static void insert_once(Builder *builder, const char *at, const char *text) {
  char *key = arena_format(builder->arena, "%td %s", at - builder->outline.text, text);
  if (names_add(&builder->done, builder->arena, key, key))
    outline_insert(&builder->outline, at, text);
}

const char *abs_name(Builder *builder, const Module *user, const char *kind, const char *id) {
  Origin origin = origin_of(builder, kind, id);
  const Module *owner = abs_module(builder, kind, id);
  const char *name = outline_plain_name(id);
  if (owner == user || !origin.module)
    return name;
  if (origin.library && strncmp(origin.module, "ABS.StdLib", strlen("ABS.StdLib")) == 0)
    return id;
  if (owner && !owner->exports_all)
    insert_once(builder, owner->exports, arena_format(builder->arena, " export %s;", name));
  const char *qualified = arena_format(builder->arena, "%s.%s", origin.module, name);
  insert_once(builder, user->imports, arena_format(builder->arena, " import %s;", qualified));
  return qualified;
}

const char *abs_type(Builder *builder, const Module *user, const char *type) {
  const Program *program = builder->report->program;
  const char *spelt = "";
  for (Token token = token_next(type); token.kind != TOKEN_END; token = token_next(token.end)) {
    const char *word = arena_string(builder->arena, token.start, (size_t)token_length(token));
    if (strncmp(token.start, "Fut<Any>", strlen("Fut<Any>")) == 0) {
      token.end = token.start + strlen("Fut<Any>");
      word = "Destiny";
    } else if (names_find(&program->interface_ids, word)) {
      word = abs_name(builder, user, "interface", word);
    } else if (names_find(&program->data_ids, word)) {
      word = abs_name(builder, user, "data", word);
    }
    spelt = arena_format(builder->arena, "%s%s%s", spelt, word, token_is(token, ",") ? " " : "");
  }
  return spelt;
}

bool abs_hides_library(const Builder *builder, const char *function) {
  ELEMENT_EACH (element, builder->report->program_element)
    if (declares(element, "function", function))
      return !element_flag(element, "library");
  return false;
}

const char *abs_fresh(const Builder *builder, const char *stem) {
  const char *name = arena_format(builder->arena, "Witness%s", stem);
  for (int number = 2; strstr(builder->outline.text, name); number++)
    name = arena_format(builder->arena, "Witness%d%s", number, stem);
  return name;
}

/* Adds a declaration to the end of `module`, and returns its name as the main block spells it. */
static const char *declare(Builder *builder, const Module *module, const char *name, Text *text) {
  outline_insert(&builder->outline, module->end,
                 arena_format(builder->arena, "\n%s", text_string(text)));
  VECTOR_FREE(*text);
  if (module == builder->home || !module->name)
    return name;
  insert_once(builder, module->exports, arena_format(builder->arena, " export %s;", name));
  insert_once(builder, builder->home->imports,
              arena_format(builder->arena, " import %s.%s;", module->name, name));
  return arena_format(builder->arena, "%s.%s", module->name, name);
}

static bool is_called(const Deadlock *deadlock, const Code *method) {
  for (int i = 0; i < deadlock->piece_count; i++)
    if (deadlock->pieces[i].method == method)
      return true;
  return false;
}

static bool offers_calls(const Deadlock *deadlock, const Class *class, const Interface *interface) {
  for (int i = 0; i < class->method_count; i++) {
    bool offered = !is_called(deadlock, class->methods[i]);
    for (int k = 0; k < interface->signature_count; k++)
      offered |= text_equal(interface->signatures[k].name, class->methods[i]->name);
    if (!offered)
      return false;
  }
  return true;
}

/* An object may be passed as any interface of its class, so its variable needs the type that is
   below them all. The document has no `extends`: only a header with one interface shows it. */
static const Interface *find_interface(const Builder *builder, const Class *class,
                                       const Declaration *declaration) {
  const Interface *best = NULL;
  for (int i = 0; i < class->interface_count; i++) {
    const Interface *interface = class->interfaces[i];
    bool is_lowest = !declaration || text_equal(interface->id, class->id) ||
                     (declaration->parents.count == 1 &&
                      text_equal(declaration->parents.items[0], outline_plain_name(interface->id)));
    if (is_lowest && offers_calls(builder->deadlock, class, interface) &&
        (!best || interface->signature_count > best->signature_count))
      best = interface;
  }
  return best;
}

static void add_signature(Builder *builder, Text *text, const Module *module, const Code *method) {
  text_format(text, "  %s %s(", abs_type(builder, module, method->result->name), method->name);
  for (int i = 0; i < method->parameter_count; i++)
    text_format(text, "%s%s %s", i ? ", " : "",
                abs_type(builder, module, method->variables[i].type->name),
                method->variables[i].name);
  text_add(text, ");\n");
}

static const char *add_interface(Builder *builder, const Class *class,
                                 const Declaration *declaration) {
  const Module *module = declaration->module;
  const char *name = abs_fresh(builder, arena_format(builder->arena, "Of%s", declaration->name));
  Text text = {0};
  text_format(&text, "// All that the main block needs of %s.\ninterface %s", declaration->name,
              name);
  for (int i = 0; i < class->interface_count; i++)
    text_format(&text, "%s%s", i ? ", " : " extends ",
                abs_name(builder, module, "interface", class->interfaces[i]->id));
  text_add(&text, " {\n");
  for (int i = 0; i < class->method_count; i++)
    if (!class->methods[i]->callable && is_called(builder->deadlock, class->methods[i]))
      add_signature(builder, &text, module, class->methods[i]);
  text_add(&text, "}\n");
  outline_insert(&builder->outline, declaration->header_end,
                 arena_format(builder->arena, "%s %s",
                              declaration->parents.count ? "," : " implements", name));
  return declare(builder, module, name, &text);
}

static const Declaration *find_declaration(const Builder *builder, bool is_class, const char *id) {
  const Module *module = abs_module(builder, is_class ? "class" : "interface", id);
  const Declaration *found =
      outline_find(&builder->outline, is_class, outline_plain_name(id), module);
  return found && found->module == module ? found : NULL;
}

static const char *choose_type(Builder *builder, const Class *class) {
  const Declaration *declaration = find_declaration(builder, true, class->id);
  const Interface *interface = find_interface(builder, class, declaration);
  if (interface)
    return abs_name(builder, builder->home, "interface", interface->id);
  if (declaration)
    return add_interface(builder, class, declaration);
  abs_refuse(builder, "no interface of %s has all the methods that it starts with", class->id);
  return "";
}

const char *abs_object_type(Builder *builder, const Piece *object) {
  if (object->interface)
    return abs_name(builder, builder->home, "interface", object->interface->id);
  const char *key = arena_format(builder->arena, "type %s", object->class->id);
  if (!names_find(&builder->done, key))
    names_add(&builder->done, builder->arena, key, (void *)choose_type(builder, object->class));
  return names_find(&builder->done, key);
}

/* A foreign class must have bodies, though none of them runs. head(Nil) has every type. */
static void add_stubs(Builder *builder, Text *text, Names *seen, const Declaration *interface) {
  if (!interface || !names_add(seen, builder->arena, interface->name, seen))
    return;
  for (Token first = token_next(interface->body), last; !token_is(first, "}") && first.kind;
       first = token_next(last.end)) {
    const char *method = "";
    bool unit = false;
    for (last = first; last.kind != TOKEN_END && !token_is(last, ";");
         last = token_next(last.end)) {
      Token next = token_next(last.end);
      unit |= token_is(last, "Unit") && token_is(token_next(next.end), "(");
      if (token_is(next, "("))
        method = arena_string(builder->arena, last.start, (size_t)token_length(last));
    }
    if (names_add(seen, builder->arena, method, seen))
      text_format(text, "  %.*s { %s}\n", (int)(last.start - first.start), first.start,
                  unit ? "" : "return head(Nil); ");
  }
  for (int i = 0; i < interface->parents.count; i++)
    add_stubs(
        builder, text, seen,
        outline_find(&builder->outline, false, interface->parents.items[i], interface->module));
}

static const char *add_foreign_class(Builder *builder, const Interface *interface) {
  const Declaration *declaration = find_declaration(builder, false, interface->id);
  if (!declaration && abs_module(builder, "interface", interface->id) &&
      !interface->signature_count) {
    /* The paper's notation need not declare a type, and takes a class for one. */
    Text text = {0};
    text_format(&text, "// Stands for the environment.\nclass %s { }\n", interface->id);
    return declare(builder, builder->home, interface->id, &text);
  }
  if (!declaration) {
    abs_refuse(builder, "it needs an object of %s, which the model cannot make", interface->id);
    return "";
  }
  const char *name = abs_fresh(builder, arena_format(builder->arena, "Some%s", declaration->name));
  Text text = {0};
  Names seen = {0};
  text_format(&text, "// Stands for the environment.\n[Foreign] class %s implements %s {\n", name,
              declaration->name);
  add_stubs(builder, &text, &seen, declaration);
  text_add(&text, "}\n");
  insert_once(builder, declaration->module->imports, " import * from ABS.FLI;");
  return declare(builder, declaration->module, name, &text);
}

const char *abs_object_class(Builder *builder, const Piece *object) {
  if (object->class)
    return abs_name(builder, builder->home, "class", object->class->id);
  const char *key = arena_format(builder->arena, "class %s", object->interface->id);
  if (!names_find(&builder->done, key))
    names_add(&builder->done, builder->arena, key,
              (void *)add_foreign_class(builder, object->interface));
  return names_find(&builder->done, key);
}
