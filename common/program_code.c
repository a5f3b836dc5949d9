/* The instructions of one function, query, method, init, recover or main. */
#include <ctype.h>

#include "common/options.h"
#include "common/program_read.h"

enum { ANY_COUNT = -1, MAX_VARIABLES = 30000 };

/* What a code may do: each level includes those before it. */
typedef enum { PURE, READS_FIELDS, ACTS } Power;

#define COMMON "args|catch|file|line|column|"
static const struct {
  const char *name;
  int arg_count;
  Power needs;
  const char *attributes;
} forms[] = {
    [OP_MOVE] = {"move", 1, PURE, COMMON "to"},
    [OP_CONST] = {"const", 0, PURE, COMMON "to|type|value"},
    [OP_LOAD] = {"load", 0, READS_FIELDS, COMMON "to|field"},
    [OP_STORE] = {"store", 1, ACTS, COMMON "field"},
    [OP_PRIM] = {"prim", ANY_COUNT, PURE, COMMON "to|op|type"},
    [OP_MAKE] = {"make", ANY_COUNT, PURE, COMMON "to|constructor"},
    [OP_IS] = {"is", 1, PURE, COMMON "to|constructor"},
    [OP_PART] = {"part", 1, PURE, COMMON "to|constructor|index"},
    [OP_APPLY] = {"apply", ANY_COUNT, PURE, COMMON "to|function"},
    [OP_IMPLEMENTS] = {"implements", 1, PURE, COMMON "to|interface"},
    [OP_UNKNOWN] = {"unknown", 0, PURE, COMMON "to|type|what"},
    [OP_UNSUPPORTED] = {"unsupported", 0, PURE, COMMON "to|what"},
    [OP_NEW] = {"new", ANY_COUNT, ACTS, COMMON "id|to|class|local|host|scheduler"},
    [OP_ASYNC] = {"async", ANY_COUNT, ACTS, COMMON "id|to|on|method|deadline"},
    [OP_CALL] = {"call", ANY_COUNT, ACTS, COMMON "id|to|on|method|deadline"},
    [OP_GET] = {"get", 1, ACTS, COMMON "id|to|type"},
    [OP_AWAIT] = {"await", ANY_COUNT, ACTS, COMMON "id|futures|fields|condition|min|max"},
    [OP_DELAY] = {"delay", 2, ACTS, COMMON},
    [OP_JUMP] = {"jump", 0, PURE, COMMON "target"},
    [OP_BRANCH] = {"branch", 1, PURE, COMMON "else"},
    [OP_RETURN] = {"return", 1, PURE, COMMON},
    [OP_THROW] = {"throw", 1, PURE, COMMON},
    [OP_CATCH] = {"catch", 0, ACTS, COMMON "to"},
    [OP_DIE] = {"die", 1, ACTS, COMMON},
};

#define PRIMITIVE_FORM(constant, name, arity) {name, arity},
static const struct {
  const char *name;
  int arity;
} primitives[] = {PRIMITIVES(PRIMITIVE_FORM)};

typedef struct {
  Program *program;
  Code *code;
  const Element *element; /* the instruction at hand */
  Arena scratch;
  Names variables;
  Names labels;
} Reader;

#define REFUSE(reader, ...) fail_at((reader)->element->position, __VA_ARGS__)

static bool is_integer(const char *text) {
  text += *text == '-';
  return *text && !text[strspn(text, "0123456789")];
}

static bool add_index(Reader *reader, Names *names, const char *name, int index) {
  return names_add(names, &reader->scratch, name,
                   arena_copy(&reader->scratch, &index, sizeof index));
}

/* A variable is declared by a parameter, or by any instruction that assigns it. */
static bool declare_variable(Reader *reader, const char *name) {
  Code *code = reader->code;
  if (!*name || isdigit((unsigned char)*name) || *name == '-' || strpbrk(name, " \t\r\n") ||
      options_word_index("this|null|Unit|True|False", name) >= 0)
    REFUSE(reader, "'%s' cannot name a variable", name);
  if (!add_index(reader, &reader->variables, name, code->variable_count))
    return false;
  if (code->variable_count == MAX_VARIABLES)
    REFUSE(reader, "'%s' has more than %d variables", code->id, MAX_VARIABLES);
  code->variables[code->variable_count++].name = name;
  return true;
}

static void declare_names(Reader *reader, const Element *parent) {
  Code *code = reader->code;
  size_t most = 0;
  ELEMENT_EACH (element, parent)
    most += element_is(element, "parameter") || element_find(element, "to");
  code->variables = ARENA_NEW(&reader->program->arena, Variable, most);
  ELEMENT_EACH (element, parent) {
    reader->element = element;
    if (element->children)
      element_refuse(element->children);
    if (element_is(element, "parameter")) {
      if (code->instruction_count || !declare_variable(reader, element_require(element, "name")))
        REFUSE(reader, "parameters must come first, each name once");
      if (code->kind == CODE_METHOD)
        code->variables[code->variable_count - 1].type =
            type_read(reader->program, element, "type", NULL);
    } else if (element_is(element, "label")) {
      const char *name = element_require(element, "name");
      if (!add_index(reader, &reader->labels, name, code->instruction_count))
        REFUSE(reader, "the label '%s' is declared twice", name);
    } else {
      code->instruction_count++;
      if (element_find(element, "to"))
        declare_variable(reader, element_find(element, "to"));
    }
  }
}

static Operand read_operand(const Reader *reader, const char *word) {
  if (!word)
    return (Operand){.kind = OPERAND_NONE};
  const int *index = names_find(&reader->variables, word);
  if (index)
    return (Operand){.kind = OPERAND_VARIABLE, .index = *index};
  if (is_integer(word))
    return (Operand){.kind = OPERAND_INTEGER, .digits = word};
  int constant = options_word_index("this|null|Unit|True|False", word);
  if (constant < 0 || (constant == 0 && !reader->code->class))
    REFUSE(reader, "'%s' has no value in '%s'", word, reader->code->id);
  return (Operand){.kind = (OperandKind)(OPERAND_THIS + constant)};
}

static Operand optional_operand(const Reader *reader, const char *attribute) {
  return read_operand(reader, element_find(reader->element, attribute));
}

static Operand *read_operands(const Reader *reader, const char *attribute, int *count) {
  Arena *arena = &reader->program->arena;
  Words words = text_words(arena, element_find(reader->element, attribute));
  Operand *operands = ARENA_NEW(arena, Operand, words.count);
  for (int i = 0; i < words.count; i++)
    operands[i] = read_operand(reader, words.items[i]);
  *count = words.count;
  return operands;
}

static int read_label(const Reader *reader, const char *attribute) {
  const char *name = element_require(reader->element, attribute);
  const int *index = names_find(&reader->labels, name);
  if (!index || *index >= reader->code->instruction_count)
    REFUSE(reader, "the label '%s' marks no instruction of '%s'", name, reader->code->id);
  return *index;
}

static int read_field(const Reader *reader, const char *name) {
  const Class *class = reader->code->class;
  for (int i = 0; class && i < class->field_count; i++)
    if (text_equal(class->fields[i].name, name))
      return i;
  REFUSE(reader, "'%s' has no field '%s'", class ? class->id : reader->code->id, name);
}

static const void *read_id(const Reader *reader, const Names *names, const char *attribute) {
  const char *id = element_require(reader->element, attribute);
  const void *found = names_find(names, id);
  if (!found)
    REFUSE(reader, "the program has no %s '%s'", attribute, id);
  return found;
}

static const Code *read_callee(const Reader *reader, const char *attribute, CodeKind kind,
                               const Class *class) {
  const Code *callee = read_id(reader, &reader->program->code_ids, attribute);
  if (callee->kind != kind || callee->class != class)
    REFUSE(reader, "'%s' cannot serve as this %s", callee->id, attribute);
  return callee;
}

static void expect_args(const Reader *reader, const Instruction *instruction, int count) {
  if (instruction->arg_count != count)
    REFUSE(reader, "<%s> has %d operands where it needs %d", reader->element->name,
           instruction->arg_count, count);
}

static void read_const(const Reader *reader, Instruction *instruction) {
  const char *value = element_require(reader->element, "value");
  instruction->type = type_read(reader->program, reader->element, "type", NULL);
  instruction->text = text_unescape(&reader->program->arena, value);
  char *end = NULL;
  (void)strtod(value, &end);
  if (instruction->type->kind != TYPE_STRING &&
      (instruction->type->kind != TYPE_FLOAT || end == value || *end))
    REFUSE(reader, "a <const> is a String or a Float");
}

static void read_prim(const Reader *reader, Instruction *instruction) {
  const char *name = element_require(reader->element, "op");
  int i = 0;
  while (i < PRIM_COUNT && !text_equal(primitives[i].name, name))
    i++;
  if (i == PRIM_COUNT || (i == PRIM_PLACE && reader->code->kind != CODE_MAIN))
    REFUSE(reader, "there is no primitive '%s' here", name);
  instruction->primitive = (Primitive)i;
  if (element_find(reader->element, "type")) {
    instruction->type = type_read(reader->program, reader->element, "type", NULL);
    if (i != PRIM_HOST || instruction->type->kind != TYPE_OBJECT)
      REFUSE(reader, "only 'host' has a type, which is an interface");
  }
  expect_args(reader, instruction, primitives[i].arity);
}

static void read_new(const Reader *reader, Instruction *instruction) {
  const Program *program = reader->program;
  instruction->class = program_class(program, reader->element, "class");
  instruction->local = element_flag(reader->element, "local");
  instruction->extra = optional_operand(reader, "host");
  expect_args(reader, instruction, instruction->class->parameter_count);
  if (!element_find(reader->element, "scheduler"))
    return;
  instruction->callee = read_callee(reader, "scheduler", CODE_QUERY, instruction->class);
  if (instruction->callee->parameter_count != 1 || !program->roles[ROLE_NIL] ||
      !program->roles[ROLE_CONS] || !program->roles[ROLE_PROCESS])
    REFUSE(reader, "a scheduler takes one parameter, and needs the roles nil, cons and process");
}

static void read_call(const Reader *reader, Instruction *instruction) {
  const char *name = instruction->text = element_require(reader->element, "method");
  instruction->extra = optional_operand(reader, "deadline");
  if (!instruction->arg_count)
    REFUSE(reader, "a call needs a receiver");
  if (instruction->args[0].kind == OPERAND_THIS) {
    const Code *method = class_method(reader->code->class, name);
    instruction->type = method ? method->result : NULL;
  } else {
    const Interface *interface = read_id(reader, &reader->program->interface_ids, "on");
    instruction->interface = interface;
    for (int i = 0; i < interface->signature_count && !instruction->type; i++)
      if (text_equal(interface->signatures[i].name, name))
        instruction->type = interface->signatures[i].result;
  }
  if (!instruction->type)
    REFUSE(reader, "the receiver has no method '%s'", name);
  const Class *const *classes = NULL;
  for (int i = instruction_receivers(instruction, &classes); i-- > 0;)
    if (!classes[i]->foreign)
      expect_args(reader, instruction, 1 + class_method(classes[i], name)->parameter_count);
}

static void read_await(Reader *reader, Instruction *instruction) {
  instruction->futures = read_operands(reader, "futures", &instruction->future_count);
  Words fields = text_words(&reader->scratch, element_find(reader->element, "fields"));
  instruction->fields = ARENA_NEW(&reader->program->arena, int, fields.count);
  for (int i = 0; i < fields.count; i++)
    instruction->fields[instruction->field_count++] = read_field(reader, fields.items[i]);
  instruction->min = optional_operand(reader, "min");
  instruction->max = optional_operand(reader, "max");
  if ((instruction->min.kind == OPERAND_NONE) != (instruction->max.kind == OPERAND_NONE))
    REFUSE(reader, "a duration needs both 'min' and 'max'");
  if (element_find(reader->element, "condition"))
    instruction->callee = read_callee(reader, "condition", CODE_QUERY, reader->code->class);
  expect_args(reader, instruction, instruction->callee ? instruction->callee->parameter_count : 0);
}

static void read_details(Reader *reader, Instruction *instruction) {
  Program *program = reader->program;
  const Element *element = reader->element;
  Op op = instruction->op;
  if (op == OP_MAKE || op == OP_IS || op == OP_PART)
    instruction->constructor = read_id(reader, &program->constructor_ids, "constructor");
  if (op == OP_UNKNOWN || op == OP_GET)
    instruction->type = type_read(program, element, "type", NULL);
  switch (op) {
  case OP_CONST:
    read_const(reader, instruction);
    break;
  case OP_LOAD:
  case OP_STORE:
    instruction->index = read_field(reader, element_require(element, "field"));
    break;
  case OP_PRIM:
    read_prim(reader, instruction);
    break;
  case OP_MAKE:
    expect_args(reader, instruction, instruction->constructor->part_count);
    break;
  case OP_PART:
    instruction->index = element_number(element, "index", NO_INDEX);
    if (instruction->index < 0 || instruction->index >= instruction->constructor->part_count)
      REFUSE(reader, "'%s' has no part with that index", instruction->constructor->id);
    break;
  case OP_APPLY:
    instruction->callee = read_callee(reader, "function", CODE_FUNCTION, NULL);
    expect_args(reader, instruction, instruction->callee->parameter_count);
    break;
  case OP_IMPLEMENTS:
    instruction->interface = read_id(reader, &program->interface_ids, "interface");
    break;
  case OP_UNKNOWN:
  case OP_UNSUPPORTED:
    instruction->text = element_require(element, "what");
    break;
  case OP_NEW:
    read_new(reader, instruction);
    break;
  case OP_ASYNC:
  case OP_CALL:
    read_call(reader, instruction);
    break;
  case OP_AWAIT:
    read_await(reader, instruction);
    break;
  case OP_JUMP:
  case OP_BRANCH:
    instruction->target = read_label(reader, op == OP_JUMP ? "target" : "else");
    break;
  default:
    break;
  }
}

static void enter_site(const Reader *reader, Instruction *instruction) {
  Program *program = reader->program;
  instruction->id = element_require(reader->element, "id");
  if (!*instruction->id || strpbrk(instruction->id, " \t\r\n") ||
      !names_add(&program->site_ids, &program->arena, instruction->id, instruction))
    REFUSE(reader, "the site '%s' is declared twice, or holds white space", instruction->id);
  instruction->site = program->site_count;
  program->sites[program->site_count++] = instruction;
}

static void read_instruction(Reader *reader, Instruction *instruction) {
  const Element *element = reader->element;
  const Code *code = reader->code;
  size_t op = 0;
  while (op < COUNT_OF(forms) && !element_is(element, forms[op].name))
    op++;
  Power power = code->kind == CODE_FUNCTION ? PURE : code->kind == CODE_QUERY ? READS_FIELDS : ACTS;
  if (op == COUNT_OF(forms) || forms[op].needs > power)
    element_refuse(element);
  element_allow(element, forms[op].attributes);

  Operand to = optional_operand(reader, "to");
  *instruction = (Instruction){
      .op = (Op)op,
      .to = to.kind == OPERAND_VARIABLE ? to.index : NO_INDEX,
      .handler = element_find(element, "catch") ? read_label(reader, "catch") : NO_INDEX,
      .site = NO_INDEX,
      .code = code,
      .position = element_source_position(element, code->position.file)};
  instruction->args = read_operands(reader, "args", &instruction->arg_count);
  if (forms[op].arg_count != ANY_COUNT)
    expect_args(reader, instruction, forms[op].arg_count);
  read_details(reader, instruction);
  if (op >= OP_NEW && op <= OP_AWAIT)
    enter_site(reader, instruction);
}

static void check_flow(const Code *code, const Element *element) {
  if (!code->instruction_count)
    fail_at(element->position, "'%s' has no instructions", code->id);
  for (int i = 0; i < code->instruction_count; i++) {
    const Instruction *instruction = &code->instructions[i];
    int next[3];
    if (instruction_successors(instruction, next) && next[0] == code->instruction_count)
      fail_at(element->position, "control runs past the end of '%s'", code->id);
    if (instruction->handler != NO_INDEX && code->instructions[instruction->handler].op != OP_CATCH)
      fail_at(element->position, "a handler in '%s' does not start with <catch>", code->id);
  }
}

void code_read(Program *program, Code *code, const Element *element) {
  Reader reader = {.program = program, .code = code};
  declare_names(&reader, element);
  code->instructions = ARENA_NEW(&program->arena, Instruction, code->instruction_count);
  Instruction *next = code->instructions;
  ELEMENT_EACH (child, element) {
    reader.element = child;
    if (!element_is(child, "parameter") && !element_is(child, "label"))
      read_instruction(&reader, next++);
  }
  check_flow(code, element);
  arena_free(&reader.scratch);
}
