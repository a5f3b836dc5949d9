#include "filters/interfering/model.h"

static void add_target(Model *model, const Instruction *site, const Code *target) {
  if (!target)
    return;
  VECTOR_PUSH(model->targets[site->site], target);
  VECTOR_PUSH(model->callers[target->index], site);
}

static void index_instruction(Model *model, const Instruction *instruction) {
  if (instruction->op == OP_STORE) {
    int field = model_field(model, instruction->code->class, instruction->index);
    VECTOR_PUSH(model->stores[field], instruction);
  } else if (instruction->op == OP_NEW) {
    VECTOR_PUSH(model->makers[instruction->class->index], instruction);
    add_target(model, instruction, instruction->class->init);
  } else if (instruction->op == OP_ASYNC || instruction->op == OP_CALL) {
    const Class *const *classes = NULL;
    int count = instruction_receivers(instruction, &classes);
    for (int i = 0; i < count; i++)
      add_target(model, instruction, class_method(classes[i], instruction->text));
  }
}

Model model_index(Program *program) {
  Arena *arena = &program->arena;
  Model model = {.program = program,
                 .flow = flow_analyse(program),
                 .targets = ARENA_NEW(arena, Codes, program->site_count),
                 .callers = ARENA_NEW(arena, Instructions, program->code_count),
                 .makers = ARENA_NEW(arena, Instructions, program->class_count),
                 .first_field = ARENA_NEW(arena, int, program->class_count + 1),
                 .first_point = ARENA_NEW(arena, int, program->code_count + 1)};
  for (int i = 0; i < program->class_count; i++)
    model.first_field[i + 1] = model.first_field[i] + program->classes[i].field_count;
  model.stores = ARENA_NEW(arena, Instructions, model.first_field[program->class_count]);
  for (int i = 0; i < program->code_count; i++) {
    const Code *code = &program->codes[i];
    model.first_point[i + 1] =
        model.first_point[i] + code->instruction_count + code->parameter_count;
    for (int k = 0; code->class && k < code->instruction_count; k++)
      index_instruction(&model, &code->instructions[k]);
  }
  return model;
}

static void free_lists(Instructions *lists, int count) {
  for (int i = 0; i < count; i++)
    VECTOR_FREE(lists[i]);
}

void model_free(Model *model) {
  const Program *program = model->program;
  for (int i = 0; i < program->site_count; i++)
    VECTOR_FREE(model->targets[i]);
  free_lists(model->callers, program->code_count);
  free_lists(model->makers, program->class_count);
  free_lists(model->stores, model->first_field[program->class_count]);
}

void model_before(const Model *model, const Instruction *instruction, bool *seen,
                  Instructions *found) {
  for (int next = found->count; instruction;) {
    Indices before = flow_predecessors(model->flow, instruction);
    for (int i = 0; i < before.count; i++) {
      if (!seen[before.items[i]])
        VECTOR_PUSH(*found, &instruction->code->instructions[before.items[i]]);
      seen[before.items[i]] = true;
    }
    instruction = next < found->count ? found->items[next++] : NULL;
  }
}

bool model_sends_run(const Instruction *site) {
  return site->code->kind == CODE_INIT && site->op == OP_ASYNC &&
         site->args[0].kind == OPERAND_THIS && text_equal(site->text, "run");
}
