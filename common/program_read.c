/* The declarations of <program>. All ids are entered first, so that order does not matter. */
#include "common/program_read.h"

#include "common/options.h"

#define CODE_WORDS "function|query|method|init|recover|main"
#define ROLE_WORDS "none|nil|cons|process|null-pointer|division-by-zero|object-dead"
#define PLACE "|file|line|column"

typedef struct {
  Program *program;
  Arena *arena;
  const Element **code_elements;
} Reader;

static const char *declare(Reader *reader, Names *names, const Element *element, void *value) {
  const char *id = element_require(element, "id");
  if (!*id || strpbrk(id, " \t\r\n"))
    fail_at(element->position, "the id '%s' is empty or holds white space", id);
  if (!names_add(names, reader->arena, id, value))
    fail_at(element->position, "<%s> '%s' is declared twice", element->name, id);
  return id;
}

static void count_members(Program *program, const Element *parent) {
  ELEMENT_EACH (element, parent) {
    program->constructor_count += element_is(element, "constructor");
    program->code_count += options_word_index(CODE_WORDS, element->name) >= 0;
    program->site_count += element_find(element, "id") != NULL; /* an upper bound */
    count_members(program, element);
  }
}

static void allocate(Reader *reader, const Element *section) {
  Program *program = reader->program;
  Arena *arena = reader->arena;
  count_members(program, section);
  program->datas = ARENA_NEW(arena, Data, element_count(section, "data"));
  program->interfaces = ARENA_NEW(arena, Interface, element_count(section, "interface"));
  program->classes = ARENA_NEW(arena, Class, element_count(section, "class"));
  program->constructors = ARENA_NEW(arena, const Constructor *, program->constructor_count);
  program->codes = ARENA_NEW(arena, Code, program->code_count);
  program->sites = ARENA_NEW(arena, const Instruction *, program->site_count);
  reader->code_elements = ARENA_NEW(arena, const Element *, program->code_count);
  program->constructor_count = program->code_count = program->site_count = 0;
}

static void declare_types(Reader *reader, const Element *section) {
  Program *program = reader->program;
  ELEMENT_EACH (element, section) {
    if (element_is(element, "data")) {
      Data *data = &program->datas[program->data_count++];
      data->id = declare(reader, &program->data_ids, element, data);
      data->parameters = text_words(reader->arena, element_find(element, "parameters"));
    } else if (element_is(element, "interface")) {
      Interface *interface = &program->interfaces[program->interface_count];
      interface->index = program->interface_count++;
      interface->id = declare(reader, &program->interface_ids, element, interface);
    } else if (element_is(element, "class")) {
      Class *class = &program->classes[program->class_count];
      class->index = program->class_count++;
      class->id = declare(reader, &program->class_ids, element, class);
    }
  }
}

static const char *last_part(const char *id) {
  const char *dot = strrchr(id, '.');
  return dot ? dot + 1 : id;
}

static void read_constructor(Reader *reader, Data *data, const Element *element) {
  Program *program = reader->program;
  if (!element_is(element, "constructor"))
    element_refuse(element);
  element_allow(element, "id|role|module");
  Constructor *constructor = &data->constructors[data->constructor_count++];
  constructor->id = declare(reader, &program->constructor_ids, element, constructor);
  constructor->name = last_part(constructor->id);
  constructor->data = data;
  constructor->index = program->constructor_count;
  program->constructors[program->constructor_count++] = constructor;
  constructor->parts = ARENA_NEW(reader->arena, const Type *, element_count(element, "part"));
  ELEMENT_EACH (part, element) {
    if (!element_is(part, "part"))
      element_refuse(part);
    constructor->parts[constructor->part_count++] = type_read(program, part, "type", data);
  }
  static const int role_parts[ROLE_COUNT] = {[ROLE_CONS] = 2, [ROLE_PROCESS] = 4};
  int role = element_choice(element, "role", ROLE_WORDS, ROLE_NONE);
  if (role == ROLE_NONE)
    return;
  if (program->roles[role] || constructor->part_count != role_parts[role])
    fail_at(element->position, "this role needs one constructor, of %d parts", role_parts[role]);
  program->roles[role] = constructor;
}

static void read_data(Reader *reader, Data *data, const Element *element) {
  element_allow(element, "id|parameters|invariant|module|library" PLACE);
  data->constructors = ARENA_NEW(reader->arena, Constructor, element_count(element, "constructor"));
  ELEMENT_EACH (child, element)
    read_constructor(reader, data, child);
}

static void read_interface(Reader *reader, Interface *interface, const Element *element) {
  element_allow(element, "id|module|library" PLACE);
  interface->signatures = ARENA_NEW(reader->arena, Signature, element_count(element, "signature"));
  ELEMENT_EACH (child, element) {
    if (!element_is(child, "signature"))
      element_refuse(child);
    interface->signatures[interface->signature_count++] = (Signature){
        element_require(child, "name"), type_read(reader->program, child, "result", NULL)};
  }
}

static Code *declare_code(Reader *reader, const Element *element, const Class *class) {
  Program *program = reader->program;
  Code *code = &program->codes[program->code_count];
  element_allow(element, "id|result|module|library|end-line|end-column" PLACE);
  reader->code_elements[program->code_count] = element;
  code->index = program->code_count++;
  code->kind = (CodeKind)options_word_index(CODE_WORDS, element->name);
  code->id = declare(reader, &program->code_ids, element, code);
  code->name = code->kind == CODE_METHOD ? last_part(code->id) : code->id;
  code->class = class;
  code->position = element_source_position(element, class ? class->position.file : NULL);
  code->parameter_count = element_count(element, "parameter");
  if (code->kind == CODE_METHOD)
    code->result = type_read(program, element, "result", NULL);
  if (code->kind > CODE_METHOD && code->parameter_count != (code->kind == CODE_RECOVER))
    fail_at(element->position, "<%s> has the wrong number of parameters", element->name);
  return code;
}

static void read_field(Reader *reader, Class *class, const Element *element) {
  element_allow(element, "name|type" PLACE);
  const char *name = element_require(element, "name");
  if (element_is(element, "parameter") && class->parameter_count++ != class->field_count)
    fail_at(element->position, "the parameters of a class must precede its fields");
  for (int i = 0; i < class->field_count; i++)
    if (text_equal(class->fields[i].name, name))
      fail_at(element->position, "the field '%s' is declared twice", name);
  class->fields[class->field_count++] =
      (Variable){name, type_read(reader->program, element, "type", NULL),
                 element_source_position(element, class->position.file)};
}

static void read_member(Reader *reader, Class *class, const Element *element) {
  if (element_is(element, "parameter") || element_is(element, "field")) {
    read_field(reader, class, element);
  } else if (element_is(element, "method")) {
    Code *method = declare_code(reader, element, class);
    if (!names_add(&class->methods_by_name, reader->arena, method->name, method))
      fail_at(element->position, "the method '%s' is declared twice", method->name);
    class->methods[class->method_count++] = method;
  } else if (element_is(element, "init") && !class->init) {
    class->init = declare_code(reader, element, class);
  } else if (element_is(element, "recover") && !class->recover) {
    class->recover = declare_code(reader, element, class);
  } else if (element_is(element, "query")) {
    declare_code(reader, element, class);
  } else {
    element_refuse(element);
  }
}

static void read_class(Reader *reader, Class *class, const Element *element) {
  element_allow(element, "id|implements|foreign|module|library" PLACE);
  class->position = element_source_position(element, NULL);
  class->foreign = element_flag(element, "foreign");
  class->library = element_flag(element, "library");
  class->fields = ARENA_NEW(reader->arena, Variable,
                            element_count(element, "parameter") + element_count(element, "field"));
  class->methods = ARENA_NEW(reader->arena, const Code *, element_count(element, "method"));
  ELEMENT_EACH (child, element)
    read_member(reader, class, child);
  if (class->foreign && (class->method_count || class->init))
    fail_at(element->position, "the foreign class '%s' cannot have code", class->id);

  Words ids = text_words(reader->arena, element_find(element, "implements"));
  class->interfaces = ARENA_NEW(reader->arena, const Interface *, ids.count);
  for (int i = 0; i < ids.count; i++) {
    Interface *interface = names_find(&reader->program->interface_ids, ids.items[i]);
    if (!interface || class_implements(class, interface))
      fail_at(element->position, "the interface '%s' is unknown, or named twice", ids.items[i]);
    class->interfaces[class->interface_count++] = interface;
    interface->class_count++;
  }
}

static void link_class(Reader *reader, const Class *class, const Element *element) {
  for (int i = 0; i < class->interface_count; i++) {
    Interface *interface = &reader->program->interfaces[class->interfaces[i]->index];
    if (!interface->classes) {
      interface->classes = ARENA_NEW(reader->arena, const Class *, interface->class_count);
      interface->class_count = 0;
    }
    interface->classes[interface->class_count++] = class;
    for (int k = 0; !class->foreign && k < interface->signature_count; k++) {
      Code *method = names_find(&class->methods_by_name, interface->signatures[k].name);
      if (!method)
        fail_at(element->position, "class '%s' lacks the method '%s' of '%s'", class->id,
                interface->signatures[k].name, interface->id);
      method->callable = true;
    }
  }
}

static void link_invariant(const Program *program, Data *data, const Element *element) {
  const char *id = element_find(element, "invariant");
  if (!id)
    return;
  const Code *code = names_find(&program->code_ids, id);
  if (!code || code->kind != CODE_FUNCTION || code->parameter_count != 1)
    fail_at(element->position, "the invariant '%s' is not a function of one parameter", id);
  data->invariant = code;
}

static void *declared(const Names *names, const Element *element) {
  return names_find(names, element_require(element, "id"));
}

static void read_declaration(Reader *reader, const Element *element) {
  Program *program = reader->program;
  if (element_is(element, "data"))
    read_data(reader, declared(&program->data_ids, element), element);
  else if (element_is(element, "interface"))
    read_interface(reader, declared(&program->interface_ids, element), element);
  else if (element_is(element, "class"))
    read_class(reader, declared(&program->class_ids, element), element);
  else if (element_is(element, "function") || element_is(element, "query"))
    declare_code(reader, element, NULL);
  else if (element_is(element, "main") && !program->main)
    program->main = declare_code(reader, element, NULL);
  else if (!element_is(element, "source") && !element_is(element, "assumption"))
    element_refuse(element);
}

Program *program_read(const Element *section) {
  Program *program = memory_zeroed(1, sizeof *program);
  Reader reader = {program, &program->arena, NULL};
  allocate(&reader, section);
  declare_types(&reader, section);
  ELEMENT_EACH (element, section)
    read_declaration(&reader, element);
  ELEMENT_EACH (element, section) {
    if (element_is(element, "class"))
      link_class(&reader, declared(&program->class_ids, element), element);
    else if (element_is(element, "data"))
      link_invariant(program, declared(&program->data_ids, element), element);
  }
  for (int role = ROLE_NULL_POINTER; role < ROLE_COUNT; role++)
    if (!program->roles[role])
      fail_at(section->position, "the program needs constructors with the roles null-pointer, "
                                 "division-by-zero and object-dead");
  for (int i = 0; i < program->code_count; i++)
    code_read(program, &program->codes[i], reader.code_elements[i]);
  return program;
}
