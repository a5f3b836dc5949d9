#include "filters/cycles/nodes.h"

void nodes_add(Analysis *analysis, ReferenceKind kind, int index, Ages ages, int node) {
  inclusion_pass(analysis->inclusion, (Reference){kind, index, ages}, into(node, AGE_SAME));
}

void nodes_add_null(Analysis *analysis, int node) {
  nodes_add(analysis, REFERENCE_NULL, 0, AGE_ANY, node);
}

void nodes_place(Analysis *analysis) {
  World *world = analysis->world;
  while (analysis->objects_placed < world->objects.count) {
    Object *object = world->objects.items[analysis->objects_placed++];
    if (object->class) {
      object->fields = inclusion_nodes(analysis->inclusion, object->class->field_count + 1);
      nodes_add(analysis, REFERENCE_OBJECT, object->index, AGE_ANY, NODE_EXISTING);
    }
  }
  while (analysis->frames_placed < world->frames.count) {
    Frame *frame = world->frames.items[analysis->frames_placed++];
    const Code *code = frame->code;
    frame->nodes =
        inclusion_nodes(analysis->inclusion, code->instruction_count + code->parameter_count + 2);
    frame->throws = ARENA_NEW(&world->arena, bool, code->instruction_count);
    nodes_add(analysis, REFERENCE_FUTURE, frame->index, AGE_ANY, NODE_EXISTING);
    nodes_add(analysis, REFERENCE_FUTURE, frame->index, AGE_SAME, NODE_FUTURES);
  }
}

void nodes_pass_unknown(Analysis *analysis, int source, Constraint constraint) {
  const Shape *shape = constraint.shape;
  if (!shape)
    return;
  for (int i = 0; shape->any && i < analysis->world->program->class_count; i++)
    world_outside_object(analysis->world, &analysis->world->program->classes[i]);
  for (int i = 0; i < shape->interface_count; i++)
    for (int k = 0; k < shape->interfaces[i]->class_count; k++)
      world_outside_object(analysis->world, shape->interfaces[i]->classes[k]);
  nodes_place(analysis);
  nodes_add_null(analysis, constraint.to);
  if (shape->environment)
    nodes_add(analysis, REFERENCE_ENVIRONMENT, 0, AGE_ANY, constraint.to);
  inclusion_pass(analysis->inclusion, (Reference){REFERENCE_RESOLVED, 0, AGE_ANY}, constraint);
  inclusion_constrain(analysis->inclusion, source, constraint);
}
