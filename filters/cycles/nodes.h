/* The state of the points-to analysis, and where each object and frame has its sets. */
#ifndef CYCLES_NODES_H
#define CYCLES_NODES_H

#include "filters/cycles/futures.h"
#include "filters/cycles/inclusion.h"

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
static inline int defined_node(const Frame *frame, const Instruction *instruction) {
  return frame->nodes + instruction_index(instruction);
}

static inline int parameter_node(const Frame *frame, int index) {
  return frame->nodes + frame->code->instruction_count + index;
}

static inline int result_node(const Frame *frame) {
  return parameter_node(frame, frame->code->parameter_count);
}

static inline int failure_node(const Frame *frame) {
  return result_node(frame) + 1;
}

static inline int death_node(const Object *object) {
  return object->fields + object->class->field_count;
}

static inline Constraint into(int node, Ages target) {
  return (Constraint){.to = node, .shape = shape_any(), .target = target};
}

static inline Constraint into_typed(Analysis *analysis, int node, Ages target, const Type *type) {
  return (Constraint){.to = node, .shape = shape_of(&analysis->shapes, type), .target = target};
}

void nodes_add(Analysis *analysis, ReferenceKind kind, int index, Ages ages, int node);
void nodes_add_null(Analysis *analysis, int node);

/* Gives nodes to the objects and frames that the world has gained. */
void nodes_place(Analysis *analysis);

/* Passes any value of the shape: one of those in the node `source`, or something from outside. */
void nodes_pass_unknown(Analysis *analysis, int source, Constraint constraint);

#endif
