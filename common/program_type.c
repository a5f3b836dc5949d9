/* Types, as the document spells them: Name or Name<Type,...>. */
#include "common/options.h"
#include "common/program_read.h"

enum { MAX_NESTING = 200 };

typedef struct {
  Program *program;
  const Element *element;
  const Data *owner;
  const char *whole;
  const char *next;
} TypeReader;

static _Noreturn void refuse(const TypeReader *reader, const char *why) {
  fail_at(reader->element->position, "type '%.200s' %s", reader->whole, why);
}

/* Sets the kind, and returns how many arguments it takes. */
static int resolve(const TypeReader *reader, Type *type, const char *name) {
  for (int i = 0; reader->owner && i < reader->owner->parameters.count; i++)
    if (text_equal(reader->owner->parameters.items[i], name)) {
      *type = (Type){.kind = TYPE_PARAMETER, .index = i};
      return 0;
    }
  int builtin = options_word_index("Unit|Bool|Int|Rat|Float|String|Any|Fut", name);
  if (builtin >= 0) {
    type->kind = (TypeKind)builtin;
    return type->kind == TYPE_FUTURE;
  }
  type->data = names_find(&reader->program->data_ids, name);
  type->interface = type->data ? NULL : names_find(&reader->program->interface_ids, name);
  if (!type->data && !type->interface)
    refuse(reader, "names no data type or interface of the program");
  type->kind = type->data ? TYPE_DATA : TYPE_OBJECT;
  return type->data ? type->data->parameters.count : 0;
}

static const Type *read_type(TypeReader *reader, int depth) {
  Arena *arena = &reader->program->arena;
  if (depth > MAX_NESTING)
    refuse(reader, "is nested too deeply");
  const char *start = reader->next;
  size_t length = strcspn(start, "<,>");
  reader->next += length;
  Type *type = ARENA_NEW(arena, Type, 1);
  int count = resolve(reader, type, arena_string(arena, start, length));
  type->argument_count = count;
  type->arguments = ARENA_NEW(arena, const Type *, (size_t)count);
  for (int i = 0; i < count; i++) {
    if (*reader->next++ != (i ? ',' : '<'))
      refuse(reader, "has too few arguments");
    type->arguments[i] = read_type(reader, depth + 1);
  }
  if (count && *reader->next++ != '>')
    refuse(reader, "has too many arguments, or lacks a '>'");
  type->name = arena_string(arena, start, (size_t)(reader->next - start));
  return type;
}

const Type *type_read(Program *program, const Element *element, const char *attribute,
                      const Data *owner) {
  const char *text = element_require(element, attribute);
  const Type *type = owner ? NULL : names_find(&program->type_names, text);
  if (type)
    return type;
  TypeReader reader = {program, element, owner, text, text};
  type = read_type(&reader, 0);
  if (*reader.next)
    refuse(&reader, "is not well formed");
  if (!owner)
    names_add(&program->type_names, &program->arena, text, (void *)type);
  return type;
}
