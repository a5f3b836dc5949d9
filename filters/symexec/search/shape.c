/* Colour refinement: a node's colour takes in those of its neighbours until no more nodes part. */
#include "filters/symexec/search/shape.h"

enum { SHORT_SORT = 32 };

static int *node_entry(Shape *shape, Value who) {
  return &shape->node_of[value_tag(who) == TAG_FUTURE].items[value_index(who)];
}

static int node_for(Shape *shape, Value who) {
  int *entry = node_entry(shape, who);
  if (!*entry) {
    VECTOR_PUSH(shape->nodes, (Node){.who = who, .group = shape->nodes.count, .number = NO_INDEX});
    *entry = shape->nodes.count;
  }
  return *entry - 1;
}

static void reset(Shape *shape, const World *world) {
  for (int i = 0; i < shape->nodes.count; i++)
    *node_entry(shape, shape->nodes.items[i].who) = 0;
  int counts[2] = {world->objects.count, world->tasks.count};
  for (int kind = 0; kind < 2; kind++)
    while (shape->node_of[kind].count < counts[kind])
      VECTOR_PUSH(shape->node_of[kind], 0);
  shape->nodes.count = shape->links.count = shape->objects.count = shape->tasks.count = 0;
}

typedef struct {
  Shape *shape;
  int from;
  uint64_t label;
} Linker;

static void link_to(void *context, Value who) {
  Linker *linker = context;
  linker->label = hash_mix(linker->label, 1);
  Link link = {linker->from, node_for(linker->shape, who), linker->label};
  VECTOR_PUSH(linker->shape->links, link);
}

static void scan(Shape *shape, const World *world, int node) {
  Value who = shape->nodes.items[node].who;
  int index = value_index(who), first = 0, count = 0;
  uint64_t colour = shape->nodes.items[node].colour;
  if (value_tag(who) == TAG_OBJECT) {
    const Object *object = &world->objects.items[index];
    first = object->first, count = object->count;
    colour = hash_mix(colour, object->class ? 4U * object->class->index + object->dead + 2 : 0);
  } else {
    const Task *task = &world->tasks.items[index];
    first = task->first, count = task->count;
    colour = hash_mix(colour + 1, (uint64_t)task->age << 8 | task->status);
  }
  shape->nodes.items[node].first_link = shape->links.count;
  for (int i = 0; i < count; i++) {
    Value value = world->slots.items[first + i];
    if (!value)
      continue;
    colour = hash_mix(colour + (uint64_t)i, value_shape(value));
    if (value_holds(value) & (HOLDS_OBJECT | HOLDS_FUTURE))
      value_visit(value, HOLDS_OBJECT | HOLDS_FUTURE, link_to, &(Linker){shape, node, (uint64_t)i});
  }
  shape->nodes.items[node].colour = colour;
}

/* Marks the nodes that share a colour, and returns how many colours there are. */
static int mark_ties(Shape *shape) {
  int capacity = 16, colours = 0;
  while (capacity < 2 * shape->nodes.count)
    capacity *= 2;
  VECTOR_RESIZE(shape->seen, capacity);
  memset(shape->seen.items, 0, (size_t)capacity * sizeof(int));
  Node *nodes = shape->nodes.items;
  for (int i = 0; i < shape->nodes.count; i++) {
    int slot = (int)(nodes[i].colour & (uint64_t)(capacity - 1));
    while (shape->seen.items[slot] && nodes[shape->seen.items[slot] - 1].colour != nodes[i].colour)
      slot = (slot + 1) & (capacity - 1);
    nodes[i].tied = shape->seen.items[slot];
    if (nodes[i].tied) {
      nodes[shape->seen.items[slot] - 1].tied = true;
    } else {
      shape->seen.items[slot] = i + 1;
      colours++;
    }
  }
  return colours;
}

static void refine(Shape *shape) {
  Node *nodes = shape->nodes.items;
  shape->rounds = 0;
  for (int before = 0, colours = mark_ties(shape); colours > before && colours < shape->nodes.count;
       before = colours, colours = mark_ties(shape)) {
    for (int i = 0; i < shape->links.count; i++) {
      const Link *link = &shape->links.items[i];
      nodes[link->from].next += hash_mix(nodes[link->to].colour, link->label);
      nodes[link->to].next += hash_mix(nodes[link->from].colour, ~link->label);
    }
    for (int i = 0; i < shape->nodes.count; i++) {
      nodes[i].colour = hash_mix(nodes[i].colour, nodes[i].next);
      nodes[i].next = 0;
    }
    shape->rounds++;
  }
}

static int group_of(Node *nodes, int node) {
  while (nodes[node].group != node)
    node = nodes[node].group = nodes[nodes[node].group].group;
  return node;
}

/* Like parts (a client with its tasks) must each be put in the same order as a whole. */
static void join_groups(Shape *shape) {
  Node *nodes = shape->nodes.items;
  for (int i = 0; i < shape->links.count; i++) {
    const Link *link = &shape->links.items[i];
    if (!nodes[link->from].tied || !nodes[link->to].tied)
      continue;
    int a = group_of(nodes, link->from), b = group_of(nodes, link->to);
    nodes[a > b ? a : b].group = a > b ? b : a;
  }
  shape->has_likes = false;
  for (int i = 0; i < shape->nodes.count; i++) {
    nodes[i].group = group_of(nodes, i);
    shape->has_likes |= nodes[i].tied && value_tag(nodes[i].who) == TAG_FUTURE;
  }
}

static int compare_ranks(const void *left, const void *right) {
  const Rank *a = left, *b = right;
  if (a->major != b->major)
    return a->major < b->major ? -1 : 1;
  if (a->colour != b->colour)
    return a->colour < b->colour ? -1 : 1;
  return a->group != b->group ? a->group - b->group : a->node - b->node;
}

static void sort_ranks(Rank *ranks, int count) {
  if (count > SHORT_SORT) {
    qsort(ranks, (size_t)count, sizeof *ranks, compare_ranks);
    return;
  }
  for (int i = 1; i < count; i++) {
    Rank rank = ranks[i];
    int j = i;
    for (; j && compare_ranks(&ranks[j - 1], &rank) > 0; j--)
      ranks[j] = ranks[j - 1];
    ranks[j] = rank;
  }
}

/* What never changes in an object. Sorting by it first keeps the numbers alike from state to
   state, so that the lookahead can reuse its work. */
static uint64_t constant_part(const Plan *plan, const World *world, int object) {
  const Class *class = world->objects.items[object].class;
  uint64_t hash = 0;
  for (int i = 0; class && i < class->field_count; i++)
    if (!bits_has(plan->stored_fields, plan_field(plan, class, i)))
      hash = hash_mix(hash, value_shape(object_values(world, object)[OBJECT_FIELDS + i]));
  return (uint64_t)(class ? class->index + 1 : 0) << 40 | hash >> 24;
}

static void rank_nodes(Shape *shape, const Plan *plan, const World *world, Tag tag, bool by_age) {
  shape->ranks.count = 0;
  for (int i = 0; i < shape->nodes.count; i++) {
    const Node *node = &shape->nodes.items[i];
    int index = value_index(node->who);
    if (value_tag(node->who) != tag)
      continue;
    uint64_t major =
        by_age              ? (uint64_t)index
        : tag == TAG_OBJECT ? constant_part(plan, world, index)
        : task_has_ended(world, index)
            ? UINT64_MAX
            : (uint64_t)shape_number(shape, value_object(world->tasks.items[index].object));
    Rank rank = {major, node->colour, node->group, i};
    VECTOR_PUSH(shape->ranks, rank);
  }
  sort_ranks(shape->ranks.items, shape->ranks.count);
}

static void give_number(Shape *shape, int node, IntVector *order) {
  shape->nodes.items[node].number = order->count;
  VECTOR_PUSH(*order, value_index(shape->nodes.items[node].who));
}

/* Follows the fields, which orders a ring of objects that all look alike. */
static void number_from(Shape *shape, int node) {
  give_number(shape, node, &shape->objects);
  for (int i = shape->nodes.items[node].first_link;
       i < shape->links.count && shape->links.items[i].from == node; i++) {
    const Node *next = &shape->nodes.items[shape->links.items[i].to];
    if (value_tag(next->who) == TAG_OBJECT && next->number == NO_INDEX)
      number_from(shape, shape->links.items[i].to);
  }
}

static void number_objects(Shape *shape, bool by_age) {
  for (int i = 0; i < shape->ranks.count; i++) {
    int node = shape->ranks.items[i].node;
    if (by_age)
      give_number(shape, node, &shape->objects);
    else if (shape->nodes.items[node].number == NO_INDEX)
      number_from(shape, node);
  }
}

void shape_analyse(Shape *shape, const Plan *plan, const World *world, unsigned by_age) {
  reset(shape, world);
  for (int i = 0; i < world->setup.count; i++) {
    int node = node_for(shape, world->setup.items[i].who);
    shape->nodes.items[node].colour = hash_mix(1, (uint64_t)i + 1);
  }
  for (int i = 0; i < world->pending.count; i++)
    node_for(shape, value_future(world->pending.items[i]));
  for (int node = 0; node < shape->nodes.count; node++)
    scan(shape, world, node);
  if (by_age & OBJECTS_BY_AGE) {
    rank_nodes(shape, plan, world, TAG_OBJECT, true);
    number_objects(shape, true);
    for (int i = 0; i < shape->ranks.count; i++)
      shape->nodes.items[shape->ranks.items[i].node].colour = hash_mix(2, (uint64_t)i);
  }
  refine(shape);
  join_groups(shape);
  if (!(by_age & OBJECTS_BY_AGE)) {
    rank_nodes(shape, plan, world, TAG_OBJECT, false);
    number_objects(shape, false);
  }
  rank_nodes(shape, plan, world, TAG_FUTURE, by_age & FUTURES_BY_AGE);
  for (int i = 0; i < shape->ranks.count; i++)
    give_number(shape, shape->ranks.items[i].node, &shape->tasks);
}

void shape_free(Shape *shape) {
  VECTOR_FREE(shape->objects);
  VECTOR_FREE(shape->tasks);
  VECTOR_FREE(shape->nodes);
  VECTOR_FREE(shape->links);
  VECTOR_FREE(shape->ranks);
  VECTOR_FREE(shape->node_of[0]);
  VECTOR_FREE(shape->node_of[1]);
  VECTOR_FREE(shape->seen);
}
