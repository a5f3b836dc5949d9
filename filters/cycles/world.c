#include "filters/cycles/world.h"

World *world_make(const Program *program, Flow *flow, const Sharing *sharing, From from,
                  Precision precision) {
  World *world = memory_zeroed(1, sizeof *world);
  *world = (World){
      .program = program, .flow = flow, .sharing = sharing, .from = from, .precision = precision};
  return world;
}

/* What the middle part of a key means. */
typedef enum { BY_NOTHING, BY_SITE, BY_FRAME, BY_OBJECT, BY_COG } KeyKind;

static int *key_slot(World *world, Pairs *table, KeyKind kind, int first, int middle, int last) {
  int key = pairs_number(&world->keys, -1 - (int)kind, first);
  return pairs_slot(table, pairs_number(&world->keys, key, middle), last);
}

static Object *add_object(World *world, int *slot, Object object) {
  Object *made = arena_copy(&world->arena, &object, sizeof object);
  made->index = world->objects.count;
  if (!made->cog)
    made->cog = made;
  VECTOR_PUSH(world->objects, made);
  *slot = world->objects.count;
  return made;
}

Object *world_main_object(World *world) {
  int *slot = key_slot(world, &world->object_keys, BY_NOTHING, NO_INDEX, 0, 0);
  return *slot ? world->objects.items[*slot - 1] : add_object(world, slot, (Object){0});
}

Object *world_outside_object(World *world, const Class *class) {
  int *slot = key_slot(world, &world->object_keys, BY_NOTHING, class->index, 0, 0);
  if (*slot)
    return world->objects.items[*slot - 1];
  return add_object(world, slot, (Object){.class = class, .outside = true, .many = true});
}

static bool descends_from(const Object *object, const Instruction *site) {
  for (; object->creator; object = object->creator->object)
    if (object->site == site)
      return true;
  return false;
}

/* Each key fixes the abstract cog, so an abstract object has only one. */
Object *world_new_object(World *world, const Frame *creator, const Instruction *site) {
  const Object *owner = creator->object;
  Object object = {.class = site->class,
                   .cog = site->local ? owner->cog : NULL,
                   .site = site,
                   .creator = creator,
                   .depth = creator->object_depth + 1};
  KeyKind kind = creator->depth < world->precision.calls ? BY_FRAME : BY_OBJECT;
  int context = kind == BY_FRAME ? creator->index : owner->index;
  if (object.depth > world->precision.creators || descends_from(owner, site)) {
    kind = BY_COG;
    context = site->local ? owner->cog->index : NO_INDEX;
    object.depth = world->precision.creators;
  }
  int *slot = key_slot(world, &world->object_keys, kind, site->site, context, 0);
  if (!*slot)
    return add_object(world, slot, object);
  Object *known = world->objects.items[*slot - 1];
  known->many |= known->creator != creator;
  return known;
}

static Frame *find_frame(World *world, int *slot, const Code *code, Object *object) {
  if (!*slot) {
    Frame frame = {.index = world->frames.count,
                   .code = code,
                   .object = object,
                   .depth = code->kind == CODE_MAIN ? 0 : world->precision.calls,
                   .object_depth = object->depth};
    VECTOR_PUSH(world->frames, arena_copy(&world->arena, &frame, sizeof frame));
    *slot = world->frames.count;
  }
  return world->frames.items[*slot - 1];
}

Frame *world_shared_frame(World *world, const Code *code, Object *object) {
  int *slot = key_slot(world, &world->frame_keys, BY_NOTHING, code->index, 0, object->index);
  return find_frame(world, slot, code, object);
}

static Link *find_link(World *world, Frame *from, const Instruction *site, Frame *to) {
  int *slot = key_slot(world, &world->link_keys, BY_FRAME, site->site, from->index, to->index);
  if (*slot)
    return world->links.items[*slot - 1];
  bool calls = site->op != OP_GET && site->op != OP_AWAIT;
  Link **list = calls ? &from->calls : &from->waits;
  Link *link = ARENA_NEW(&world->arena, Link, 1);
  *link = (Link){.site = site, .from = from, .to = to, .next = *list};
  *list = link;
  if (calls) {
    link->next_caller = to->callers;
    to->callers = link;
  }
  VECTOR_PUSH(world->links, link);
  *slot = world->links.count;
  return link;
}

static bool recurs(const Frame *frame, const Instruction *site) {
  for (; frame->origin; frame = frame->origin->from)
    if (frame->origin->site == site)
      return true;
  return false;
}

Link *world_call(World *world, Frame *caller, const Instruction *site, const Code *code,
                 Object *object) {
  if (!world->precision.sites)
    return find_link(world, caller, site, world_shared_frame(world, code, object));
  bool own = caller->depth < world->precision.calls && !recurs(caller, site);
  int *slot = key_slot(world, &world->frame_keys, own ? BY_FRAME : BY_SITE, site->site,
                       own ? caller->index : 0, object->index);
  Frame *callee = find_frame(world, slot, code, object);
  Link *link = find_link(world, caller, site, callee);
  if (own) {
    callee->origin = link;
    callee->depth = caller->depth + 1;
    if (caller->object_depth > callee->object_depth)
      callee->object_depth = caller->object_depth;
  }
  return link;
}

Link *world_wait(World *world, Frame *waiter, const Instruction *site, Frame *task) {
  return find_link(world, waiter, site, task);
}

/* Recursion needs no case of its own: where it is entered, a frame has two callers. */
void world_count(World *world) {
  VECTOR(Frame *) pending = {0};
  for (int i = 0; i < world->frames.count; i++) {
    Frame *frame = world->frames.items[i];
    const Link *call = frame->callers;
    frame->many =
        frame->root || (call && (call->next_caller || flow_repeats(world->flow, call->site)));
    if (frame->many)
      VECTOR_PUSH(pending, frame);
  }
  while (pending.count)
    for (Link *call = pending.items[--pending.count]->calls; call; call = call->next)
      if (!call->to->many) {
        call->to->many = true;
        VECTOR_PUSH(pending, call->to);
      }
  VECTOR_FREE(pending);
  for (int i = 0; i < world->objects.count; i++) {
    Object *object = world->objects.items[i];
    if (object->creator)
      object->many |= object->creator->many || flow_repeats(world->flow, object->site);
  }
}

/* The objects of a context are all there before any `new` runs. An unknown value from main may
   turn up later, in any cog that can hold its class. */
bool world_cogs_meet(const World *world, const Object *a, const Object *b) {
  if (a == b)
    return true;
  if (world->from == FROM_MAIN ? !a->outside && !b->outside : !a->outside || !b->outside)
    return false;
  return !a->class || !b->class || sharing_possible(world->sharing, a->class, b->class);
}

Ages world_link_ages(const Link *link, Ages ages) {
  const Object *cog = link->from->object->cog;
  return cog == link->to->object->cog && !cog->many ? ages & AGE_SAME : ages;
}

void world_free(World *world) {
  VECTOR_FREE(world->objects);
  VECTOR_FREE(world->frames);
  VECTOR_FREE(world->links);
  pairs_free(&world->keys);
  pairs_free(&world->object_keys);
  pairs_free(&world->frame_keys);
  pairs_free(&world->link_keys);
  arena_free(&world->arena);
  free(world);
}
