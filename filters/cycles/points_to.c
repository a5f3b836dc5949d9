#include "filters/cycles/points_to.h"

#include "filters/cycles/frame.h"
#include "filters/cycles/guard.h"

enum { BASE_BUDGET = 300000, BUDGET_PER_INSTRUCTION = 40, LAST_TRY = 4 };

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
  nodes_place(analysis);
  return frame;
}

/* A context may hold any method of an outside object, with any arguments. */
static void add_pending_tasks(Analysis *analysis, Object *object) {
  nodes_add(analysis, REFERENCE_OBJECT, object->index, AGE_ANY, NODE_INITIAL);
  for (int i = 0; i < object->class->method_count; i++) {
    const Code *method = object->class->methods[i];
    Frame *frame = add_root(analysis, method, object);
    nodes_add(analysis, REFERENCE_FUTURE, frame->index, AGE_ANY, NODE_INITIAL);
    for (int k = 0; k < method->parameter_count; k++)
      nodes_pass_unknown(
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
      nodes_add_null(analysis, object->fields + i);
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
    nodes_pass_unknown(analysis, open ? NODE_INITIAL : NODE_EXISTING,
                       into_typed(analysis, object->fields + i, AGE_SAME, class->fields[i].type));
  if (class->init)
    add_root(analysis, class->init, object);
  if (open)
    add_pending_tasks(analysis, object);
  /* Its host is as unknown as its fields. */
  nodes_add(analysis, REFERENCE_ENVIRONMENT, 0, AGE_ANY, NODE_HOSTS);
  nodes_add(analysis, REFERENCE_OBJECT, object->index, AGE_ANY, NODE_HOSTS);
}

static bool solve(Analysis *analysis, long budget) {
  World *world = analysis->world;
  Reference reference;
  Constraint use;
  while (inclusion_work(analysis->inclusion) <= budget) {
    if (analysis->objects_built < world->objects.count) {
      build_object(analysis, world->objects.items[analysis->objects_built++]);
    } else if (analysis->frames_built < world->frames.count) {
      frame_constrain(analysis, world->frames.items[analysis->frames_built++]);
    } else if (!inclusion_next(analysis->inclusion, budget, &reference, &use)) {
      break;
    } else {
      frame_meet(analysis, use, reference);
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
  nodes_place(&analysis);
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
