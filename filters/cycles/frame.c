/* A data value counts as the set of all references inside it, so a function gives back at most
   what it was given. Types sort them out again at each parameter, field, result and call. */
#include "filters/cycles/frame.h"

static void note_throw(Analysis *analysis, Frame *frame, const Instruction *instruction) {
  frame->throws[instruction_index(instruction)] = true;
  if (instruction->handler == NO_INDEX)
    nodes_add(analysis, REFERENCE_FAILURE, 0, AGE_ANY, failure_node(frame));
}

static void share_failure(Analysis *analysis, Frame *frame, const Instruction *site,
                          const Frame *callee) {
  inclusion_constrain(analysis->inclusion, failure_node(callee),
                      (Constraint){.frame = frame, .site = site});
}

static void pass_operand(Analysis *analysis, Frame *frame, const Instruction *use, Operand operand,
                         Constraint constraint) {
  if (operand.kind == OPERAND_THIS && !constraint.site)
    inclusion_pass(analysis->inclusion,
                   (Reference){REFERENCE_OBJECT, frame->object->index, AGE_SAME}, constraint);
  if (operand.kind == OPERAND_NULL && constraint.site)
    note_throw(analysis, frame, use);
  else if (operand.kind == OPERAND_NULL && constraint.shape)
    nodes_add_null(analysis, constraint.to);
  Indices definitions = flow_definitions(analysis->world->flow, use, operand);
  for (int i = 0; i < definitions.count; i++)
    inclusion_constrain(analysis->inclusion, frame->nodes + definitions.items[i], constraint);
}

static void pass_unknown_result(Analysis *analysis, Frame *frame, const Instruction *site) {
  nodes_pass_unknown(analysis, NODE_EXISTING,
                     into_typed(analysis, defined_node(frame, site), AGE_SAME, site->type));
}

static Ages possible_ages(const World *world, const Frame *frame, const Object *other, Ages ages) {
  return world_cogs_meet(world, frame->object->cog, other->cog) ? ages : ages & ~AGE_SAME;
}

static void call_object(Analysis *analysis, Frame *frame, const Instruction *site, Object *receiver,
                        Ages ages) {
  const Code *method = class_method(receiver->class, site->text);
  Link *link = world_call(analysis->world, frame, site, method, receiver);
  nodes_place(analysis);
  ages &= ~link->ages;
  if (!ages)
    return;
  link->ages |= ages;
  for (int i = 0; i < method->parameter_count; i++)
    pass_operand(
        analysis, frame, site, site->args[i + 1],
        into_typed(analysis, parameter_node(link->to, i), ages, method->variables[i].type));
  if (site->op == OP_ASYNC) {
    nodes_add(analysis, REFERENCE_FUTURE, link->to->index, ages, defined_node(frame, site));
    return;
  }
  inclusion_constrain(analysis->inclusion, result_node(link->to),
                      into(defined_node(frame, site), ages_reversed(ages)));
  share_failure(analysis, frame, site, link->to);
}

static void meet_receiver(Analysis *analysis, Frame *frame, const Instruction *site,
                          Reference reference) {
  Object *receiver = NULL;
  if (reference.kind == REFERENCE_OBJECT) {
    receiver = analysis->world->objects.items[reference.index];
    if (!class_implements(receiver->class, site->interface))
      return;
  } else if (reference.kind != REFERENCE_ENVIRONMENT) {
    return;
  }
  if (receiver && !receiver->class->foreign) {
    Ages ages = possible_ages(analysis->world, frame, receiver, reference.ages);
    if (ages)
      call_object(analysis, frame, site, receiver, ages);
    return;
  }
  frame->calls_environment = true;
  if (site->op == OP_ASYNC)
    nodes_add(analysis, REFERENCE_RESOLVED, 0, AGE_ANY, defined_node(frame, site));
  else
    pass_unknown_result(analysis, frame, site);
}

static void meet_future(Analysis *analysis, Constraint wait, Reference reference) {
  const Instruction *site = wait.site;
  if (reference.kind == REFERENCE_RESOLVED && site->op == OP_GET)
    pass_unknown_result(analysis, wait.frame, site);
  if (reference.kind != REFERENCE_FUTURE)
    return;
  Frame *task = analysis->world->frames.items[reference.index];
  Ages ages = possible_ages(analysis->world, wait.frame, task->object, reference.ages);
  if (!ages)
    return;
  if (site->op == OP_GET) {
    const Type *wanted = site->type;
    if (!shape_admits_future(&(Shape){.results = &wanted, .result_count = 1}, task->code))
      return;
    inclusion_constrain(
        analysis->inclusion, result_node(task),
        into_typed(analysis, defined_node(wait.frame, site), ages_reversed(ages), wanted));
    share_failure(analysis, wait.frame, site, task);
    if (futures_resolved(analysis->futures, site, site->args[0]))
      return;
  }
  world_wait(analysis->world, wait.frame, site, task)->ages |= ages;
}

static void build_new(Analysis *analysis, Frame *frame, const Instruction *site) {
  Object *object = world_new_object(analysis->world, frame, site);
  const Class *class = site->class;
  Ages ages = site->local ? AGE_SAME : AGE_YOUNGER;
  Link *init = class->init ? world_call(analysis->world, frame, site, class->init, object) : NULL;
  nodes_place(analysis);
  if (init)
    init->ages = ages;
  if (init && site->local)
    share_failure(analysis, frame, site, init->to);
  nodes_add(analysis, REFERENCE_OBJECT, object->index, ages, defined_node(frame, site));
  for (int i = 0; i < class->parameter_count; i++)
    pass_operand(analysis, frame, site, site->args[i],
                 into_typed(analysis, object->fields + i, site->local ? AGE_SAME : AGE_NEWEST,
                            class->fields[i].type));
  pass_operand(analysis, frame, site, site->extra, into(NODE_HOSTS, AGE_ANY));
}

static void build_await(Analysis *analysis, Frame *frame, const Instruction *site) {
  Constraint wait = {.frame = frame, .site = site};
  for (int i = 0; i < site->future_count; i++)
    if (!futures_resolved(analysis->futures, site, site->futures[i]))
      pass_operand(analysis, frame, site, site->futures[i], wait);
    else if (flow_may_be_null(analysis->world->flow, site, site->futures[i]))
      note_throw(analysis, frame, site);
  for (int i = 0; i < site->field_count; i++)
    inclusion_constrain(analysis->inclusion, frame->object->fields + site->fields[i], wait);
  if (!site->callee || !(flow_code_effects(analysis->world->flow, site->callee) & EFFECT_THROWS))
    return;
  note_throw(analysis, frame, site);
  /* The condition can throw whatever it can see. */
  if (analysis->exceptions_hold_references)
    inclusion_constrain(analysis->inclusion, NODE_EXISTING, into(NODE_THROWN, AGE_ANY));
}

static void build_expression(Analysis *analysis, Frame *frame, const Instruction *instruction) {
  Constraint result = into(defined_node(frame, instruction), AGE_SAME);
  unsigned effects = flow_effects(analysis->world->flow, instruction);
  for (int i = 0; instruction->op != OP_PRIM && i < instruction->arg_count; i++)
    pass_operand(analysis, frame, instruction, instruction->args[i], result);
  if (effects & (EFFECT_NULL | EFFECT_HOST))
    nodes_add_null(analysis, result.to);
  if (effects & EFFECT_HOST)
    inclusion_constrain(analysis->inclusion, NODE_HOSTS, result);
  if (effects & EFFECT_DESTINY)
    inclusion_constrain(analysis->inclusion, NODE_FUTURES, result);
  if (effects & EFFECT_UNKNOWN)
    nodes_pass_unknown(analysis, NODE_EXISTING, result);
  if (effects & EFFECT_THROWS && analysis->exceptions_hold_references)
    inclusion_constrain(analysis->inclusion, result.to, into(NODE_THROWN, AGE_ANY));
  if (instruction->op == OP_PRIM && instruction->primitive == PRIM_PLACE)
    pass_operand(analysis, frame, instruction, instruction->args[0], into(NODE_HOSTS, AGE_ANY));
}

static void build_instruction(Analysis *analysis, Frame *frame, const Instruction *instruction) {
  Constraint result = into(defined_node(frame, instruction), AGE_SAME);
  Constraint sink = {.frame = frame, .site = instruction};
  int field = frame->object->fields + instruction->index;
  /* A site throws only when null or a failure reaches it. */
  if (instruction->site == NO_INDEX &&
      flow_effects(analysis->world->flow, instruction) & EFFECT_THROWS)
    note_throw(analysis, frame, instruction);
  switch (instruction->op) {
  case OP_MOVE:
  case OP_MAKE:
  case OP_PART:
  case OP_APPLY:
  case OP_PRIM:
    build_expression(analysis, frame, instruction);
    return;
  case OP_LOAD:
    inclusion_constrain(analysis->inclusion, field, result);
    return;
  case OP_CATCH:
    nodes_add_null(analysis, result.to);
    inclusion_constrain(analysis->inclusion, NODE_THROWN, result);
    return;
  case OP_UNKNOWN:
    pass_unknown_result(analysis, frame, instruction);
    return;
  case OP_NEW:
    build_new(analysis, frame, instruction);
    return;
  case OP_AWAIT:
    build_await(analysis, frame, instruction);
    return;
  case OP_ASYNC:
  case OP_CALL:
    if (instruction->args[0].kind == OPERAND_THIS)
      call_object(analysis, frame, instruction, frame->object, AGE_SAME);
    break;
  case OP_GET:
    break;
  case OP_STORE:
    sink = into_typed(analysis, field, AGE_SAME,
                      instruction->code->class->fields[instruction->index].type);
    break;
  case OP_RETURN:
    if (!frame->code->result)
      return;
    sink = into_typed(analysis, result_node(frame), AGE_SAME, frame->code->result);
    break;
  case OP_THROW:
  case OP_DIE:
    sink = into(NODE_THROWN, AGE_ANY);
    break;
  default:
    return;
  }
  pass_operand(analysis, frame, instruction, instruction->args[0], sink);
}

/* An init that fails kills its object, and then each call on that object fails. */
void frame_constrain(Analysis *analysis, Frame *frame) {
  const Code *code = frame->code;
  if (code->kind == CODE_INIT)
    inclusion_constrain(analysis->inclusion, failure_node(frame),
                        into(death_node(frame->object), AGE_ANY));
  else if (code->class)
    inclusion_constrain(analysis->inclusion, death_node(frame->object),
                        into(failure_node(frame), AGE_ANY));
  for (int i = 0; i < code->instruction_count; i++)
    build_instruction(analysis, frame, &code->instructions[i]);
}

void frame_meet(Analysis *analysis, Constraint use, Reference reference) {
  if (reference.kind == REFERENCE_NULL || reference.kind == REFERENCE_FAILURE)
    note_throw(analysis, use.frame, use.site);
  else if (use.site->op == OP_GET || use.site->op == OP_AWAIT)
    meet_future(analysis, use, reference);
  else
    meet_receiver(analysis, use.frame, use.site, reference);
}
