/* A data value counts as the set of all references inside it, so a function gives back at most
   what it was given. Types sort them out again at each parameter, field, result and call. */
#include "filters/cycles/points_to.h"

#include "filters/cycles/guard.h"
#include "filters/cycles/inclusion.h"

enum { BASE_BUDGET = 300000, BUDGET_PER_INSTRUCTION = 40, LAST_TRY = 4 };

/* Nodes that all cogs share. */
enum { NODE_EXISTING, NODE_INITIAL, NODE_FUTURES, NODE_HOSTS, NODE_THROWN, SHARED_NODES };

typedef struct {
  World *world;
  Futures *futures;
  Inclusion *inclusion;
  Shapes shapes;
  bool exceptions_hold_references;
  int objects_placed, frames_placed; /* those that have nodes */
  int objects_built, frames_built;   /* those that have constraints */
} Analysis;

/* A frame has a node for each definition, as flow_definitions numbers them, then one for its
   result and one for its failure. */
static int defined_node(const Frame *frame, const Instruction *instruction) {
  return frame->nodes + instruction_index(instruction);
}

static int parameter_node(const Frame *frame, int index) {
  return frame->nodes + frame->code->instruction_count + index;
}

static int result_node(const Frame *frame) {
  return parameter_node(frame, frame->code->parameter_count);
}

static int failure_node(const Frame *frame) {
  return result_node(frame) + 1;
}

static int death_node(const Object *object) {
  return object->fields + object->class->field_count;
}

static Constraint into(int node, Ages target) {
  return (Constraint){.to = node, .shape = shape_any(), .target = target};
}

static Constraint into_typed(Analysis *analysis, int node, Ages target, const Type *type) {
  return (Constraint){.to = node, .shape = shape_of(&analysis->shapes, type), .target = target};
}

static void add(Analysis *analysis, ReferenceKind kind, int index, Ages ages, int node) {
  inclusion_pass(analysis->inclusion, (Reference){kind, index, ages}, into(node, AGE_SAME));
}

static void add_null(Analysis *analysis, int node) {
  add(analysis, REFERENCE_NULL, 0, AGE_ANY, node);
}

static void note_throw(Analysis *analysis, Frame *frame, const Instruction *instruction) {
  frame->throws[instruction_index(instruction)] = true;
  if (instruction->handler == NO_INDEX)
    add(analysis, REFERENCE_FAILURE, 0, AGE_ANY, failure_node(frame));
}

static void share_failure(Analysis *analysis, Frame *frame, const Instruction *site,
                          const Frame *callee) {
  inclusion_constrain(analysis->inclusion, failure_node(callee),
                      (Constraint){.frame = frame, .site = site});
}

/* Gives nodes to the objects and frames that the world has gained. */
static void place(Analysis *analysis) {
  World *world = analysis->world;
  while (analysis->objects_placed < world->objects.count) {
    Object *object = world->objects.items[analysis->objects_placed++];
    if (object->class) {
      object->fields = inclusion_nodes(analysis->inclusion, object->class->field_count + 1);
      add(analysis, REFERENCE_OBJECT, object->index, AGE_ANY, NODE_EXISTING);
    }
  }
  while (analysis->frames_placed < world->frames.count) {
    Frame *frame = world->frames.items[analysis->frames_placed++];
    const Code *code = frame->code;
    frame->nodes =
        inclusion_nodes(analysis->inclusion, code->instruction_count + code->parameter_count + 2);
    frame->throws = ARENA_NEW(&world->arena, bool, code->instruction_count);
    add(analysis, REFERENCE_FUTURE, frame->index, AGE_ANY, NODE_EXISTING);
    add(analysis, REFERENCE_FUTURE, frame->index, AGE_SAME, NODE_FUTURES);
  }
}

static void pass_operand(Analysis *analysis, Frame *frame, const Instruction *use, Operand operand,
                         Constraint constraint) {
  if (operand.kind == OPERAND_THIS && !constraint.site)
    inclusion_pass(analysis->inclusion,
                   (Reference){REFERENCE_OBJECT, frame->object->index, AGE_SAME}, constraint);
  if (operand.kind == OPERAND_NULL && constraint.site)
    note_throw(analysis, frame, use);
  else if (operand.kind == OPERAND_NULL && constraint.shape)
    add_null(analysis, constraint.to);
  Indices definitions = flow_definitions(analysis->world->flow, use, operand);
  for (int i = 0; i < definitions.count; i++)
    inclusion_constrain(analysis->inclusion, frame->nodes + definitions.items[i], constraint);
}

/* Any value of the shape: one of those in the node `source`, or something from outside. */
static void pass_unknown(Analysis *analysis, int source, Constraint constraint) {
  const Shape *shape = constraint.shape;
  if (!shape)
    return;
  for (int i = 0; shape->any && i < analysis->world->program->class_count; i++)
    world_outside_object(analysis->world, &analysis->world->program->classes[i]);
  for (int i = 0; i < shape->interface_count; i++)
    for (int k = 0; k < shape->interfaces[i]->class_count; k++)
      world_outside_object(analysis->world, shape->interfaces[i]->classes[k]);
  place(analysis);
  add_null(analysis, constraint.to);
  if (shape->environment)
    add(analysis, REFERENCE_ENVIRONMENT, 0, AGE_ANY, constraint.to);
  inclusion_pass(analysis->inclusion, (Reference){REFERENCE_RESOLVED, 0, AGE_ANY}, constraint);
  inclusion_constrain(analysis->inclusion, source, constraint);
}

static void pass_unknown_result(Analysis *analysis, Frame *frame, const Instruction *site) {
  pass_unknown(analysis, NODE_EXISTING,
               into_typed(analysis, defined_node(frame, site), AGE_SAME, site->type));
}

static Ages possible_ages(const World *world, const Frame *frame, const Object *other, Ages ages) {
  return world_cogs_meet(world, frame->object->cog, other->cog) ? ages : ages & ~AGE_SAME;
}

static void call_object(Analysis *analysis, Frame *frame, const Instruction *site, Object *receiver,
                        Ages ages) {
  const Code *method = class_method(receiver->class, site->text);
  Link *link = world_call(analysis->world, frame, site, method, receiver);
  place(analysis);
  ages &= ~link->ages;
  if (!ages)
    return;
  link->ages |= ages;
  for (int i = 0; i < method->parameter_count; i++)
    pass_operand(
        analysis, frame, site, site->args[i + 1],
        into_typed(analysis, parameter_node(link->to, i), ages, method->variables[i].type));
  if (site->op == OP_ASYNC) {
    add(analysis, REFERENCE_FUTURE, link->to->index, ages, defined_node(frame, site));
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
    add(analysis, REFERENCE_RESOLVED, 0, AGE_ANY, defined_node(frame, site));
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
  place(analysis);
  if (init)
    init->ages = ages;
  if (init && site->local)
    share_failure(analysis, frame, site, init->to);
  add(analysis, REFERENCE_OBJECT, object->index, ages, defined_node(frame, site));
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
    add_null(analysis, result.to);
  if (effects & EFFECT_HOST)
    inclusion_constrain(analysis->inclusion, NODE_HOSTS, result);
  if (effects & EFFECT_DESTINY)
    inclusion_constrain(analysis->inclusion, NODE_FUTURES, result);
  if (effects & EFFECT_UNKNOWN)
    pass_unknown(analysis, NODE_EXISTING, result);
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
    add_null(analysis, result.to);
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
    sink =
        into_typed(analysis, field, AGE_SAME, frame->code->class->fields[instruction->index].type);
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
static void build_frame(Analysis *analysis, Frame *frame) {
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

/* Tasks of an object can have started before its init fails only if that releases the cog. */
static void note_deaths(Analysis *analysis, const Frame *frame) {
  const Code *code = frame->code;
  bool fails =
      code->kind == CODE_INIT && !inclusion_is_empty(analysis->inclusion, failure_node(frame));
  frame->object->doomed |= fails;
  for (int i = 0; i < code->instruction_count; i++) {
    const Instruction *step = &code->instructions[i];
    bool may_release = step->op == OP_AWAIT || step->op == OP_CALL || step->local;
    analysis->world->mortal |=
        step->op == OP_DIE || code->kind == CODE_RECOVER || (fails && may_release);
  }
}

static Frame *add_root(Analysis *analysis, const Code *code, Object *object) {
  Frame *frame = world_shared_frame(analysis->world, code, object);
  frame->root = true;
  frame->depth = 0;
  place(analysis);
  return frame;
}

/* A context may hold any method of an outside object, with any arguments. */
static void add_pending_tasks(Analysis *analysis, Object *object) {
  add(analysis, REFERENCE_OBJECT, object->index, AGE_ANY, NODE_INITIAL);
  for (int i = 0; i < object->class->method_count; i++) {
    const Code *method = object->class->methods[i];
    Frame *frame = add_root(analysis, method, object);
    add(analysis, REFERENCE_FUTURE, frame->index, AGE_ANY, NODE_INITIAL);
    for (int k = 0; k < method->parameter_count; k++)
      pass_unknown(
          analysis, NODE_INITIAL,
          into_typed(analysis, parameter_node(frame, k), AGE_SAME, method->variables[k].type));
  }
}

static void build_object(Analysis *analysis, Object *object) {
  const Class *class = object->class;
  if (!class || class->foreign)
    return;
  for (int i = 0; i < class->field_count; i++)
    if (guard_starts_null(analysis->world->flow, class, i))
      add_null(analysis, object->fields + i);
  if (class->recover) {
    object->recover = add_root(analysis, class->recover, object);
    for (int i = 0; i < class->recover->parameter_count; i++)
      inclusion_constrain(analysis->inclusion, NODE_THROWN,
                          into(parameter_node(object->recover, i), AGE_SAME));
  }
  if (!object->outside)
    return;
  bool open = analysis->world->from == FROM_CONTEXTS;
  for (int i = 0; i < class->field_count; i++)
    pass_unknown(analysis, open ? NODE_INITIAL : NODE_EXISTING,
                 into_typed(analysis, object->fields + i, AGE_SAME, class->fields[i].type));
  if (class->init)
    add_root(analysis, class->init, object);
  if (open)
    add_pending_tasks(analysis, object);
  /* Its host is as unknown as its fields. */
  add(analysis, REFERENCE_ENVIRONMENT, 0, AGE_ANY, NODE_HOSTS);
  add(analysis, REFERENCE_OBJECT, object->index, AGE_ANY, NODE_HOSTS);
}

static bool solve(Analysis *analysis, long budget) {
  World *world = analysis->world;
  Reference reference;
  Constraint use;
  while (inclusion_work(analysis->inclusion) <= budget) {
    if (analysis->objects_built < world->objects.count) {
      build_object(analysis, world->objects.items[analysis->objects_built++]);
    } else if (analysis->frames_built < world->frames.count) {
      build_frame(analysis, world->frames.items[analysis->frames_built++]);
    } else if (!inclusion_next(analysis->inclusion, budget, &reference, &use)) {
      break;
    } else if (reference.kind == REFERENCE_NULL || reference.kind == REFERENCE_FAILURE) {
      note_throw(analysis, use.frame, use.site);
    } else if (use.site->op == OP_GET || use.site->op == OP_AWAIT) {
      meet_future(analysis, use, reference);
    } else {
      meet_receiver(analysis, use.frame, use.site, reference);
    }
  }
  return inclusion_work(analysis->inclusion) <= budget;
}

static bool exceptions_hold_references(const Program *program) {
  const Data *exception = program->roles[ROLE_NULL_POINTER]->data;
  return type_holds_references(&(Type){.kind = TYPE_DATA, .data = exception});
}

/* Fills the world, unless that takes more work than `budget`. */
static bool populate(World *world, Futures *futures, long budget) {
  const Program *program = world->program;
  Analysis analysis = {.world = world,
                       .futures = futures,
                       .inclusion = inclusion_make(world),
                       .shapes = {.arena = &world->arena},
                       .exceptions_hold_references = exceptions_hold_references(program)};
  inclusion_nodes(analysis.inclusion, SHARED_NODES);
  if (world->from == FROM_MAIN && program->main)
    world_shared_frame(world, program->main, world_main_object(world));
  for (int i = 0; world->from == FROM_CONTEXTS && i < program->class_count; i++)
    world_outside_object(world, &program->classes[i]);
  place(&analysis);
  bool solved = solve(&analysis, budget);
  for (int i = 0; solved && i < world->frames.count; i++)
    note_deaths(&analysis, world->frames.items[i]);
  inclusion_free(analysis.inclusion);
  return solved;
}

World *points_to_analyse(Program *program, Flow *flow, Futures *futures, From from) {
  static const Precision finest_first[] = {{8, 4, true}, {2, 3, true}, {0, 2, true}, {0, 0, false}};
  const Sharing *sharing = sharing_analyse(program);
  long budget = BASE_BUDGET;
  for (int i = 0; i < program->code_count; i++)
    budget += (long)BUDGET_PER_INSTRUCTION * program->codes[i].instruction_count;
  /* In the open world each method is a root already, and long chains of callers add little. */
  for (const Precision *precision = finest_first + (from == FROM_CONTEXTS);; precision++) {
    World *world = world_make(program, flow, sharing, from, *precision);
    world->unfinished = !populate(world, futures, precision->sites ? budget : LAST_TRY * budget);
    if (!world->unfinished || !precision->sites) {
      world_count(world);
      return world;
    }
    world_free(world);
  }
}
