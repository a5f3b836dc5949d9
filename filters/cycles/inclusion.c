#include "filters/cycles/inclusion.h"

/* The members of a node form a log that only grows, and each constraint knows how far it has read.
   Index 0 of the members and of the readers stands for none. */
typedef struct {
  Reference reference;
  int next;
} Member;

typedef struct {
  Constraint constraint;
  int from;
  int read; /* the last member that it took */
  int next; /* of the same node */
  bool queued;
} Reader;

typedef struct {
  int first, last, readers;
} Node;

struct Inclusion {
  const World *world;
  VECTOR(Node) nodes;
  VECTOR(Member) members;
  VECTOR(Reader) readers;
  IntVector queue;
  int served; /* the readers at the head of the queue that are done */
  Pairs known_ages;
  long work;
};

Inclusion *inclusion_make(const World *world) {
  Inclusion *inclusion = memory_zeroed(1, sizeof *inclusion);
  inclusion->world = world;
  VECTOR_PUSH(inclusion->members, (Member){0});
  VECTOR_PUSH(inclusion->readers, (Reader){0});
  return inclusion;
}

void inclusion_free(Inclusion *inclusion) {
  VECTOR_FREE(inclusion->nodes);
  VECTOR_FREE(inclusion->members);
  VECTOR_FREE(inclusion->readers);
  VECTOR_FREE(inclusion->queue);
  pairs_free(&inclusion->known_ages);
  free(inclusion);
}

bool inclusion_is_empty(const Inclusion *inclusion, int node) {
  return !inclusion->nodes.items[node].first;
}

long inclusion_work(const Inclusion *inclusion) {
  return inclusion->work;
}

int inclusion_nodes(Inclusion *inclusion, int count) {
  for (int i = 0; i < count; i++)
    VECTOR_PUSH(inclusion->nodes, (Node){0});
  inclusion->work += count;
  return inclusion->nodes.count - count;
}

static void wake(Inclusion *inclusion, int reader) {
  if (!inclusion->readers.items[reader].queued)
    VECTOR_PUSH(inclusion->queue, reader);
  inclusion->readers.items[reader].queued = true;
}

static bool admits(const World *world, const Shape *shape, Reference reference) {
  switch (reference.kind) {
  case REFERENCE_OBJECT:
    return shape_admits_object(shape, world->objects.items[reference.index]->class);
  case REFERENCE_FUTURE:
    return shape_admits_future(shape, world->frames.items[reference.index]->code);
  case REFERENCE_ENVIRONMENT:
    return shape->any || shape->interface_count;
  case REFERENCE_RESOLVED:
    return shape->any || shape->result_count;
  default:
    return true;
  }
}

/* Two cogs that are both older, or both younger, than a third can stand in any way. */
static Ages ages_seen_from(Ages ages, Ages target) {
  if (target == AGE_NEWEST)
    return AGE_OLDER;
  if (ages & target & ~AGE_SAME)
    return AGE_ANY;
  return (target & AGE_SAME ? ages : 0) | ages_reversed(target & ~AGE_SAME);
}

void inclusion_pass(Inclusion *inclusion, Reference reference, Constraint constraint) {
  if (!constraint.shape || !admits(inclusion->world, constraint.shape, reference))
    return;
  int *known = pairs_slot(&inclusion->known_ages, constraint.to,
                          reference.index * REFERENCE_KINDS + (int)reference.kind);
  reference.ages = ages_seen_from(reference.ages, constraint.target) & ~(Ages)*known;
  if (!reference.ages)
    return;
  *known |= (int)reference.ages;
  Node *node = &inclusion->nodes.items[constraint.to];
  int member = inclusion->members.count;
  VECTOR_PUSH(inclusion->members, (Member){reference, 0});
  *(node->last ? &inclusion->members.items[node->last].next : &node->first) = member;
  node->last = member;
  for (int reader = node->readers; reader; reader = inclusion->readers.items[reader].next)
    wake(inclusion, reader);
}

void inclusion_constrain(Inclusion *inclusion, int from, Constraint constraint) {
  if (!constraint.shape && !constraint.site)
    return;
  Node *node = &inclusion->nodes.items[from];
  VECTOR_PUSH(inclusion->readers,
              (Reader){.constraint = constraint, .from = from, .next = node->readers});
  node->readers = inclusion->readers.count - 1;
  inclusion->work++;
  if (node->first)
    wake(inclusion, node->readers);
}

bool inclusion_next(Inclusion *inclusion, long budget, Reference *reference,
                    Constraint *constraint) {
  while (inclusion->served < inclusion->queue.count && inclusion->work <= budget) {
    Reader *reader = &inclusion->readers.items[inclusion->queue.items[inclusion->served]];
    int member = reader->read ? inclusion->members.items[reader->read].next
                              : inclusion->nodes.items[reader->from].first;
    if (!member) {
      reader->queued = false;
      inclusion->served++;
      continue;
    }
    inclusion->work++;
    reader->read = member;
    *reference = inclusion->members.items[member].reference;
    *constraint = reader->constraint;
    if (constraint->site)
      return true;
    inclusion_pass(inclusion, *reference, *constraint);
  }
  return false;
}
