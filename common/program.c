#include "common/program.h"

void program_free(Program *program) {
  arena_free(&program->arena);
  free(program);
}

static const void *named(const Names *names, const char *what, const Element *element,
                         const char *attribute) {
  const char *id = element_require(element, attribute);
  const void *found = names_find(names, id);
  if (!found)
    fail_at(element->position, "the program has no %s '%s'", what, id);
  return found;
}

const Class *program_class(const Program *program, const Element *element, const char *attribute) {
  return named(&program->class_ids, "class", element, attribute);
}

const Code *program_method(const Program *program, const Element *element, const char *attribute) {
  const Code *code = named(&program->code_ids, "method", element, attribute);
  if (code->kind != CODE_METHOD)
    fail_at(element->position, "'%s' is not a method", code->id);
  return code;
}

const Instruction *program_site(const Program *program, const Element *element,
                                const char *attribute) {
  return named(&program->site_ids, "site", element, attribute);
}

bool class_implements(const Class *class, const Interface *interface) {
  for (int i = 0; i < class->interface_count; i++)
    if (class->interfaces[i] == interface)
      return true;
  return false;
}

const Code *class_method(const Class *class, const char *name) {
  return names_find(&class->methods_by_name, name);
}

int instruction_receivers(const Instruction *call, const Class *const **classes) {
  *classes = call->interface ? call->interface->classes : &call->code->class;
  return call->interface ? call->interface->class_count : 1;
}

int instruction_successors(const Instruction *instruction, int successors[3]) {
  Op op = instruction->op;
  int count = 0;
  if (op != OP_JUMP && op != OP_RETURN && op != OP_THROW && op != OP_DIE)
    successors[count++] = instruction_index(instruction) + 1;
  if (op == OP_JUMP || op == OP_BRANCH)
    successors[count++] = instruction->target;
  if (instruction->handler != NO_INDEX)
    successors[count++] = instruction->handler;
  return count;
}

bool instruction_waits(const Instruction *instruction) {
  if (instruction->op == OP_AWAIT)
    return instruction->future_count + instruction->field_count > 0;
  return instruction->op == OP_GET ||
         (instruction->op == OP_CALL && instruction->args[0].kind != OPERAND_THIS);
}

typedef VECTOR(const Data *) DataVector;

static bool holds_references(const Type *type, DataVector *seen) {
  if (type->kind != TYPE_DATA)
    return type->kind == TYPE_ANY || type->kind == TYPE_FUTURE || type->kind == TYPE_OBJECT;
  for (int i = 0; i < type->argument_count; i++)
    if (holds_references(type->arguments[i], seen))
      return true;
  for (int i = 0; i < seen->count; i++)
    if (seen->items[i] == type->data)
      return false;
  VECTOR_PUSH(*seen, type->data);
  for (int i = 0; i < type->data->constructor_count; i++)
    for (int k = 0; k < type->data->constructors[i].part_count; k++)
      if (holds_references(type->data->constructors[i].parts[k], seen))
        return true;
  return false;
}

bool type_holds_references(const Type *type) {
  DataVector seen = {0};
  bool holds = holds_references(type, &seen);
  VECTOR_FREE(seen);
  return holds;
}
