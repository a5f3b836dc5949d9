#include "filters/symexec/search/twins.h"

#include "filters/symexec/data/operation.h"

enum { MAX_GROUP = 64 };

static Value image_of(void *context, Value who) {
  const Twins *twins = context;
  int image = twins->images.items[shape_node(&twins->shape, who)];
  return image == NO_INDEX ? who : twins->shape.nodes.items[image].who;
}

static bool values_match(Twins *twins, const Value *a, const Value *b, int count) {
  for (int i = 0; i < count; i++)
    if (value_rewrite(a[i], HOLDS_OBJECT | HOLDS_FUTURE, image_of, twins) != b[i])
      return false;
  return true;
}

static bool objects_match(Twins *twins, int i, int j) {
  const Object *a = &twins->world->objects.items[i], *b = &twins->world->objects.items[j];
  return a->class == b->class && a->interface == b->interface && a->scheduler == b->scheduler &&
         a->dead == b->dead && a->initialising == b->initialising &&
         values_match(twins, object_values(twins->world, i), object_values(twins->world, j),
                      a->count);
}

static bool tasks_match(Twins *twins, int i, int j) {
  const Task *a = &twins->world->tasks.items[i], *b = &twins->world->tasks.items[j];
  return a->status == b->status && a->guard == b->guard && a->age == b->age &&
         a->count == b->count &&
         values_match(twins, task_values(twins->world, i), task_values(twins->world, j), a->count);
}

static bool matches_image(Twins *twins, int node) {
  Value a = twins->shape.nodes.items[node].who, b = image_of(twins, a);
  return a != b && value_tag(a) == value_tag(b) &&
         (value_tag(a) == TAG_OBJECT ? objects_match : tasks_match)(twins, value_index(a),
                                                                    value_index(b));
}

static int first_member(const Twins *twins, int node) {
  return twins->first_members.items[twins->shape.nodes.items[node].group];
}

static void pair(Twins *twins, int a, int b) {
  twins->images.items[a] = b;
  twins->images.items[b] = a;
}

static void pair_by_colour(Twins *twins, int node, int candidates) {
  const Node *nodes = twins->shape.nodes.items;
  for (int i = candidates; i != NO_INDEX && twins->images.items[node] == NO_INDEX;
       i = twins->next_members.items[i])
    if (twins->images.items[i] == NO_INDEX && nodes[i].colour == nodes[node].colour)
      pair(twins, node, i);
}

/* Nothing outside a group refers to it, so only the two groups need to be compared. */
static bool groups_swap(Twins *twins, int a, int b) {
  const int *next = twins->next_members.items;
  int groups[] = {first_member(twins, a), first_member(twins, b)}, size = 0;
  bool swaps = true;
  pair(twins, a, b);
  for (int i = groups[0]; i != NO_INDEX && size++ < MAX_GROUP; i = next[i])
    pair_by_colour(twins, i, groups[1]);
  for (int side = 0; side < 2; side++)
    for (int i = groups[side]; i != NO_INDEX && swaps; i = next[i])
      swaps = matches_image(twins, i);
  for (int side = 0; side < 2; side++)
    for (int i = groups[side]; i != NO_INDEX; i = next[i])
      twins->images.items[i] = NO_INDEX;
  return swaps;
}

static bool are_twins(Twins *twins, int place, int other_place) {
  const int *pending = twins->world->pending.items;
  int a = shape_node(&twins->shape, value_future(pending[place]));
  int b = shape_node(&twins->shape, value_future(pending[other_place]));
  const Node *nodes = twins->shape.nodes.items;
  return nodes[a].colour == nodes[b].colour && nodes[a].group != nodes[b].group &&
         groups_swap(twins, a, b);
}

/* False if something outside a group refers to it, which takes a collision of colours. */
static bool list_groups(Twins *twins) {
  const Shape *shape = &twins->shape;
  twins->first_members.count = twins->next_members.count = twins->images.count = 0;
  for (int i = 0; i < shape->nodes.count; i++) {
    VECTOR_PUSH(twins->images, NO_INDEX);
    VECTOR_PUSH(twins->first_members, NO_INDEX);
    int *first = &twins->first_members.items[shape->nodes.items[i].group];
    VECTOR_PUSH(twins->next_members, *first);
    *first = i;
  }
  for (int i = 0; i < shape->links.count; i++)
    if (!shape->nodes.items[shape->links.items[i].from].tied &&
        shape->nodes.items[shape->links.items[i].to].tied)
      return false;
  return true;
}

void twins_drop(Twins *twins, const Plan *plan, const World *world, unsigned by_age,
                IntVector *ready) {
  if (!world->has_likes || ready->count < 2 || by_age & FUTURES_BY_AGE)
    return;
  twins->world = world;
  shape_analyse(&twins->shape, plan, world, by_age);
  if (!list_groups(twins))
    return;
  int kept = 0;
  for (int i = 0; i < ready->count; i++) {
    int earlier = kept;
    while (earlier && !are_twins(twins, ready->items[earlier - 1], ready->items[i]))
      earlier--;
    if (!earlier)
      ready->items[kept++] = ready->items[i];
  }
  ready->count = kept;
}

void twins_free(Twins *twins) {
  shape_free(&twins->shape);
  VECTOR_FREE(twins->first_members);
  VECTOR_FREE(twins->next_members);
  VECTOR_FREE(twins->images);
}
