#include "filters/parse/output.h"

#include <limits.h>

#include "common/options.h"
#include "common/writer.h"
#include "filters/parse/declarations.h"
#include "filters/parse/lower.h"

typedef struct {
  Model *model;
  Writer *writer;
  int instruction_count;
} Output;

/* The library has no positions, and a file is named only where it is not the enclosing one. */
static void write_place(Output *output, Span at, const Source *enclosing) {
  if (at.source && !at.source->library)
    writer_position(output->writer, (Position){at.source == enclosing ? NULL : at.source->name,
                                               at.line, at.column});
}

static void write_origin(Output *output, const Module *module, Span at) {
  writer_attribute(output->writer, "module", module->headless ? NULL : module->name.text);
  writer_flag(output->writer, "library", at.source->library);
  write_place(output, at, NULL);
}

static void write_source(Output *output, const Source *source) {
  Writer *writer = output->writer;
  writer_begin(writer, "source");
  writer_attribute(writer, "file", source->name);
  for (int i = 0; i < source->lines.count; i++) {
    Arena *arena = output->model->arena;
    const char *start = source->lines.items[i];
    writer_begin(writer, "line");
    writer_text(writer, text_escape(arena, arena_string(arena, start, strcspn(start, "\n"))));
    writer_end(writer);
  }
  writer_end(writer);
}

static void write_instruction(Output *output, const Instruction *instruction, const Source *file) {
  Writer *writer = output->writer;
  bool is_label = text_equal(instruction->op, "label");
  if (is_label && !instruction->label->uses)
    return;
  output->instruction_count += !is_label;
  writer_begin(writer, instruction->op);
  writer_attribute(writer, "name", is_label ? instruction->label->name : NULL);
  writer_attribute(writer, "id", instruction->id);
  writer_attribute(writer, "to", instruction->to);
  for (int i = 0; i < instruction->attributes.count; i++)
    writer_attribute(writer, instruction->attributes.items[i].name,
                     instruction->attributes.items[i].value);
  writer_attribute(writer, "args", strings_join(output->model->arena, instruction->args));
  writer_attribute(writer, "catch", instruction->handler ? instruction->handler->name : NULL);
  write_place(output, instruction->at, file);
  writer_end(writer);
}

static void write_code(Output *output, const Code *code, const Decl *class) {
  Writer *writer = output->writer;
  if (!code->instructions.count)
    return;
  writer_begin(writer, code->element);
  writer_attribute(writer, "id", code->id);
  writer_attribute(writer, "result", code->result);
  if (class)
    write_place(output, code->at, class->at.source);
  else
    write_origin(output, code->module, code->at);
  if (code->end.source) {
    writer_number(writer, "end-line", code->end.line);
    writer_number(writer, "end-column", code->end.column);
  }
  for (int i = 0; i < code->parameters.count; i++) {
    writer_begin(writer, "parameter");
    writer_attribute(writer, "name", code->parameters.items[i].name);
    writer_attribute(writer, "type", code->parameters.items[i].type);
    writer_end(writer);
  }
  for (int i = 0; i < code->instructions.count; i++)
    write_instruction(output, code->instructions.items[i], code->at.source);
  writer_end(writer);
}

static const char *role_of(const Decl *constructor) {
  static const char *const roles[] = {
      "nil", "cons", "process", "null-pointer", "division-by-zero", "object-dead"};
  int index = options_word_index(
      "Nil|Cons|Process|NullPointerException|DivisionByZeroException|ObjectDeadException",
      constructor->name.text);
  return index >= 0 && decl_is_library(constructor) ? roles[index] : NULL;
}

static void write_constructor(Output *output, const Decl *constructor) {
  Writer *writer = output->writer;
  bool own_module = !constructor->data && !constructor->module->headless;
  writer_begin(writer, "constructor");
  writer_attribute(writer, "id", constructor->id);
  writer_attribute(writer, "role", role_of(constructor));
  if (own_module && !decl_is_library(constructor))
    writer_attribute(writer, "module", constructor->module->name.text);
  for (int i = 0; i < constructor->parameters.count; i++) {
    writer_begin(writer, "part");
    writer_attribute(writer, "type",
                     type_spell(output->model, constructor->parameters.items[i].type));
    writer_end(writer);
  }
  writer_end(writer);
}

static void write_exceptions(Output *output) {
  for (int i = output->model->syntax.modules.count; i-- > 0;) {
    Decls decls = output->model->syntax.modules.items[i]->decls;
    for (int k = 0; k < decls.count; k++)
      if (decls.items[k]->kind == DECL_CONSTRUCTOR && decls.items[k]->reached)
        write_constructor(output, decls.items[k]);
  }
}

static void write_data(Output *output, const Decl *data) {
  Model *model = output->model;
  Writer *writer = output->writer;
  if (id_is_core_type(data->id))
    return;
  Strings parameters = {0};
  for (int i = 0; i < data->type_parameters.count; i++)
    PUSH(model->arena, parameters, data->type_parameters.items[i].text);
  const Decl *invariant = lower_invariant(model, data);
  writer_begin(writer, "data");
  writer_attribute(writer, "id", data->id);
  writer_attribute(writer, "parameters", strings_join(model->arena, parameters));
  writer_attribute(writer, "invariant", invariant ? invariant->id : NULL);
  write_origin(output, data->module, data->at);
  for (int i = 0; i < data->constructors.count; i++)
    write_constructor(output, data->constructors.items[i]);
  if (data == model->types.exception->decl)
    write_exceptions(output);
  writer_end(writer);
}

static void write_interface(Output *output, const Decl *interface) {
  Model *model = output->model;
  Writer *writer = output->writer;
  writer_begin(writer, "interface");
  writer_attribute(writer, "id", interface->id);
  write_origin(output, interface->module, interface->at);
  Names seen = {0};
  for (int i = 0; i < interface->type->interfaces.count; i++) {
    Methods methods = interface->type->interfaces.items[i]->methods;
    for (int k = 0; k < methods.count; k++) {
      if (!names_add(&seen, model->arena, methods.items[k]->name.text, model))
        continue;
      writer_begin(writer, "signature");
      writer_attribute(writer, "name", methods.items[k]->name.text);
      writer_attribute(writer, "result", type_spell(model, methods.items[k]->result));
      writer_end(writer);
    }
  }
  writer_end(writer);
}

static void write_class(Output *output, const Decl *class) {
  Model *model = output->model;
  Writer *writer = output->writer;
  Strings interfaces = {0};
  for (int i = 0; i < class->type->interfaces.count; i++)
    if (class->type->interfaces.items[i]->reached)
      PUSH(model->arena, interfaces, class->type->interfaces.items[i]->id);
  writer_begin(writer, "class");
  writer_attribute(writer, "id", class->id);
  writer_attribute(writer, "implements", strings_join(model->arena, interfaces));
  writer_flag(writer, "foreign", declaration_is_foreign(class));
  write_origin(output, class->module, class->at);
  for (int i = 0; i < class->parameters.count; i++) {
    const Variable *field = &class->parameters.items[i];
    writer_begin(writer, i < class->parameter_count ? "parameter" : "field");
    writer_attribute(writer, "name", field->name.text);
    writer_attribute(writer, "type", type_spell(model, field->type));
    write_place(output, field->name.at, class->at.source);
    writer_end(writer);
  }
  for (int i = 0; i < class->codes.count; i++)
    write_code(output, class->codes.items[i], class);
  writer_end(writer);
}

static void write_module(Output *output, const Module *module) {
  for (int i = 0; i < module->members.count; i++) {
    const Decl *decl = module->members.items[i];
    if (!decl->reached)
      continue;
    if (decl->kind == DECL_DATA)
      write_data(output, decl);
    else if (decl->kind == DECL_INTERFACE)
      write_interface(output, decl);
    else if (decl->kind == DECL_CLASS)
      write_class(output, decl);
    else if (decl->codes.count)
      write_code(output, decl->codes.items[0], NULL);
  }
}

int output_write(Model *model, FILE *stream) {
  model->work = LONG_MAX; /* what is written was paid for when it was lowered */
  Output output = {model, writer_open(stream), 0};
  Writer *writer = output.writer;
  writer_begin(writer, "program");
  writer_attribute(writer, "syntax", model->syntax.paper ? "paper" : "abs");
  writer_attribute(writer, "new", model->new_is_local ? "local" : "cog");
  for (int i = 0; i < model->sources.count; i++)
    write_source(&output, model->sources.items[i]);
  for (int i = 0; i < model->assumptions.count; i++) {
    writer_begin(writer, "assumption");
    writer_attribute(writer, "what", model->assumptions.items[i]);
    writer_end(writer);
  }
  int count = model->syntax.modules.count;
  for (int i = 0; i < count; i++)
    write_module(&output, model->syntax.modules.items[(i + model->user_module_count) % count]);
  for (int i = 0; i < model->lifted.count; i++)
    write_code(&output, model->lifted.items[i], NULL);
  if (model->main)
    write_code(&output, model->main, NULL);
  writer_end(writer);
  writer_close(writer);
  return output.instruction_count;
}
