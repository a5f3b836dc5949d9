#include "filters/parse/builder.h"

#include "common/options.h"
#include "filters/parse/bounds.h"
#include "filters/parse/scope.h"

Builder builder_start(Model *model, Module *module, const char *element, const char *id, Span at) {
  model_spend(model, 100 + strlen(id));
  Code *code = ARENA_NEW(model->arena, Code, 1);
  *code = (Code){.element = element, .id = id, .at = at, .module = module};
  return (Builder){.model = model, .code = code, .module = module};
}

Builder builder_nest(Builder *outer, const char *element, const char *kind, Span at) {
  Model *model = outer->model;
  const char *id = arena_format(model->arena, "%s/%s", outer->code->id, kind);
  Builder inner =
      builder_start(model, outer->module, element, model_unique(model, &outer->site_names, id), at);
  inner.outer = outer;
  inner.class = outer->class;
  inner.delta = outer->delta;
  inner.generic = outer->generic;
  inner.bindings = outer->bindings;
  inner.ready_fields = outer->ready_fields;
  inner.discarded = outer->discarded;
  inner.instance = outer->instance;
  inner.expansion_depth = outer->expansion_depth;
  return inner;
}

Instruction *emit(Builder *builder, Span at, const char *op, const char *operand) {
  Model *model = builder->model;
  Instruction *instruction = ARENA_NEW(model->arena, Instruction, 1);
  *instruction = (Instruction){.op = op, .at = at};
  if (operand)
    PUSH(model->arena, instruction->args, operand);
  if (!builder->unreachable)
    PUSH(model->arena, builder->code->instructions, instruction);
  builder->last_temporary = NULL;
  model_spend(model, 100);
  return instruction;
}

Instruction *emit_with(Builder *builder, Span at, const char *op, Values operands) {
  Instruction *instruction = emit(builder, at, op, NULL);
  for (int i = 0; i < operands.count; i++)
    PUSH(builder->model->arena, instruction->args, operands.items[i].operand);
  return instruction;
}

Instruction *with(Builder *builder, Instruction *instruction, const char *name, const char *value) {
  if (value)
    PUSH(builder->model->arena, instruction->attributes, (Attribute){name, value});
  return instruction;
}

Instruction *may_throw(Builder *builder, Instruction *instruction) {
  instruction->handler = builder->handler;
  if (builder->handler && !builder->unreachable)
    builder->handler->uses++;
  return instruction;
}

Instruction *as_site(Builder *builder, Instruction *instruction, const char *name) {
  Model *model = builder->model;
  const char *id = arena_format(model->arena, "%s/%s:%s", builder->code->id, instruction->op, name);
  model_spend(model, strlen(id));
  instruction->id = model_unique(model, &builder->site_names, id);
  return may_throw(builder, instruction);
}

const char *variable_new(Builder *builder, const char *name, Span at) {
  if (++builder->variable_count == MAX_VARIABLES + 1)
    REFUSE(builder->model, at, "%s needs more variables and temporaries than the limit of %d",
           builder->code->id, MAX_VARIABLES);
  return model_unique(builder->model, &builder->variable_names, name);
}

Value produce(Builder *builder, Instruction *instruction, const char *hint, const Type *type) {
  char *base = arena_alloc(builder->model->arena, 1, strlen(hint) + 2);
  base[0] = '%';
  memcpy(base + 1, hint, strlen(hint) + 1);
  instruction->to = variable_new(builder, base, instruction->at);
  builder->last_temporary = builder->unreachable ? NULL : base;
  return (Value){instruction->to, type};
}

Value emit_primitive(Builder *builder, Span at, const char *op, Values operands, const Type *type) {
  Instruction *instruction = with(builder, emit_with(builder, at, "prim", operands), "op", op);
  if (text_equal(op, "host") && type != &type_open)
    with(builder, instruction, "type", type_spell(builder->model, type));
  if (builder->handler && options_word_index("div|mod|substr|random|rat|floor|ceil", op) >= 0)
    may_throw(builder, instruction);
  return produce(builder, instruction, op, type);
}

static Instruction *last_instruction(const Builder *builder) {
  int count = builder->code->instructions.count;
  return count ? builder->code->instructions.items[count - 1] : NULL;
}

/* If the last instruction made the value, it can put it straight where it is wanted. */
static bool redirect(Builder *builder, Value value, const char *variable) {
  if (!builder->last_temporary || last_instruction(builder)->to != value.operand)
    return false;
  model_release(&builder->variable_names, builder->last_temporary);
  builder->variable_count--;
  builder->last_temporary = NULL;
  last_instruction(builder)->to = variable;
  return true;
}

void emit_assign(Builder *builder, Span at, const char *variable, Value value) {
  if (!redirect(builder, value, variable))
    emit(builder, at, "move", value.operand)->to = variable;
}

void discard(Builder *builder, Value value) {
  redirect(builder, value, NULL);
}

void emit_exit(Builder *builder, Span at, const char *op, const char *operand) {
  Instruction *instruction = emit(builder, at, op, operand);
  if (text_equal(op, "throw"))
    may_throw(builder, instruction);
  builder->unreachable = true;
}

void emit_throw_standard(Builder *builder, Span at, const char *exception) {
  Model *model = builder->model;
  if (builder->unreachable)
    return;
  Decl *constructor = scope_library(model, "ABS.StdLib.Exceptions", SPACE_CONSTRUCTOR, exception);
  Instruction *make = with(builder, emit(builder, at, "make", NULL), "constructor",
                           model_reach(model, constructor));
  emit_exit(builder, at, "throw", produce(builder, make, "exception", &type_open).operand);
}

Label *label_new(Builder *builder, const char *name) {
  Label *label = ARENA_NEW(builder->model->arena, Label, 1);
  label->name = model_unique(builder->model, &builder->label_names, name);
  return label;
}

void label_place(Builder *builder, Label *label) {
  const Instruction *last = last_instruction(builder);
  builder->unreachable &= !label->uses;
  if (last && last->label == label && text_equal(last->op, "jump")) {
    builder->code->instructions.count--;
    label->uses--;
  }
  if (!builder->unreachable) {
    Instruction mark = {.op = "label", .label = label};
    PUSH(builder->model->arena, builder->code->instructions,
         arena_copy(builder->model->arena, &mark, sizeof mark));
  }
  builder->last_temporary = NULL;
}

static void aim(Builder *builder, Instruction *instruction, const char *attribute, Label *target) {
  with(builder, instruction, attribute, target->name)->label = target;
  target->uses += !builder->unreachable;
}

void emit_jump(Builder *builder, Span at, Label *target) {
  aim(builder, emit(builder, at, "jump", NULL), "target", target);
  builder->unreachable = true;
}

void emit_branch(Builder *builder, Span at, Value condition, Label *otherwise) {
  if (text_equal(condition.operand, "False"))
    emit_jump(builder, at, otherwise);
  else if (!text_equal(condition.operand, "True"))
    aim(builder, emit(builder, at, "branch", condition.operand), "else", otherwise);
}

static Local **slot_for(Builder *builder, const char *name) {
  Local **slot = names_find(&builder->locals, name);
  if (!slot) {
    slot = ARENA_NEW(builder->model->arena, Local *, 1);
    names_add(&builder->locals, builder->model->arena, name, slot);
  }
  return slot;
}

static Local *put_in_slot(Builder *builder, Name name, Value value) {
  Local **slot = slot_for(builder, name.text);
  *slot = arena_copy(builder->model->arena, &(Local){name, value, .hidden = *slot}, sizeof **slot);
  return *slot;
}

Local *local_bind(Builder *builder, Name name, Value value) {
  Local *local = put_in_slot(builder, name, value);
  PUSH(builder->model->arena, builder->scope, local);
  return local;
}

void scope_leave(Builder *builder, int mark) {
  while (builder->scope.count > mark) {
    const Local *local = builder->scope.items[--builder->scope.count];
    *slot_for(builder, local->name.text) = local->hidden;
  }
}

static const char *new_parameter(Builder *builder, Name name, const char *type) {
  model_spend(builder->model, 50);
  const char *variable = variable_new(builder, name.text, name.at);
  PUSH(builder->model->arena, builder->code->parameters, (Parameter){variable, type});
  return variable;
}

Local *parameter_add(Builder *builder, Name name, const Type *type) {
  const char *spelled = builder->method ? type_spell(builder->model, type) : NULL;
  return local_bind(builder, name, (Value){new_parameter(builder, name, spelled), type});
}

const Local *local_capture(Builder *builder, Name name, Value outer) {
  PUSH(builder->model->arena, builder->captured, outer.operand);
  return put_in_slot(builder, name, (Value){new_parameter(builder, name, NULL), outer.type});
}

const Local *local_find(Builder *builder, const char *name) {
  Local *const *slot = names_find(&builder->locals, name);
  if (slot && *slot)
    return *slot;
  const Local *outer = builder->outer ? local_find(builder->outer, name) : NULL;
  return outer ? local_capture(builder, outer->name, outer->value) : NULL;
}
