#include "filters/symexec/witness/replay.h"

#include "common/document.h"
#include "filters/symexec/machine/concrete.h"
#include "filters/symexec/witness/expression.h"

typedef struct {
  Machine machine;
  const Program *program;
  Witness *witness;
  World *world;
  Cast cast;
  Arena *arena;
  int step;
  Departure departure; /* the first difference from the saved run */
} Replay;

/* Returns false, for the caller to pass on. The format takes up to two strings. */
static bool depart(Replay *replay, const char *format, const char *first, const char *second) {
  if (!replay->departure.what) {
    replay->departure.what = arena_format(replay->arena, format, first, second);
    replay->departure.step = replay->step;
  }
  return false;
}

static int find_object(const Replay *replay, const char *name) {
  Value who = name ? cast_find(&replay->cast, name) : VALUE_NONE;
  return value_tag(who) == TAG_OBJECT ? value_index(who) : NO_INDEX;
}

static bool add_object(Replay *replay, const Element *element) {
  const char *class_id = element_find(element, "class");
  const char *type = class_id ? class_id : element_require(element, "interface");
  const void *found =
      names_find(class_id ? &replay->program->class_ids : &replay->program->interface_ids, type);
  if (!found)
    return depart(replay, "the model has no %s %s", class_id ? "class" : "interface", type);
  int cog = find_object(replay, element_find(element, "cog"));
  if (cog != NO_INDEX && class_id && replay->witness->constructed &&
      !concrete_can_join(replay->machine.plan, found))
    return depart(replay, "the init block of %s now does more than set fields", type, NULL);
  concrete_add_object(replay->world, class_id ? found : NULL, class_id ? NULL : found,
                      cog == NO_INDEX ? cog : replay->world->objects.items[cog].cog);
  cast_name_object(&replay->cast, element_require(element, "id"));
  return true;
}

static bool add_call(Replay *replay, const Element *element) {
  const char *id = element_require(element, "method"), *name = element_require(element, "object");
  const Code *method = names_find(&replay->program->code_ids, id);
  int object = find_object(replay, name);
  if (!method || method->kind != CODE_METHOD || object == NO_INDEX ||
      replay->world->objects.items[object].class != method->class)
    return depart(replay, "%s has no method %s", name, id);
  const char *task = element_require(element, "task"), *future = element_find(element, "future");
  concrete_add_task(replay->machine.plan, replay->world, method, object);
  cast_name_task(&replay->cast, task, future ? future : task);
  return true;
}

static bool add_member(Replay *replay, const Element *element) {
  if (replay->world->setup.count == MAX_MEMBERS)
    fail_at(element->position, "a setup has more than %d objects, calls and futures", MAX_MEMBERS);
  if (element_is(element, "object"))
    return add_object(replay, element);
  if (element_is(element, "call"))
    return add_call(replay, element);
  if (!element_is(element, "future"))
    element_refuse(element);
  const char *name = element_find(element, "type");
  Type *type = ARENA_NEW(&replay->witness->arena, Type, 1); /* only ever printed */
  type->name = arena_format(&replay->witness->arena, "%s", name ? name : "Any");
  concrete_add_future(replay->world, type, element_flag(element, "thrown"));
  cast_name_task(&replay->cast, NULL, element_require(element, "id"));
  return true;
}

static bool read_value(Replay *replay, const Element *element, Value *value) {
  const char *text = element_require(element, "is");
  *value = expression_read(replay->program, &replay->cast, text);
  return *value || depart(replay, "the model has no value %s", text, NULL);
}

/* A field or parameter that the saved run did not have gets the plainest value of its type. */
static bool read_variable(Replay *replay, const Element *element, const Variable *variable,
                          Value *value) {
  ELEMENT_EACH (child, element)
    if (text_equal(element_require(child, "name"), variable->name))
      return read_value(replay, child, value);
  *value = concrete_plainest(variable->type);
  return *value || depart(replay, "there is no value for %s", variable->name, NULL);
}

static bool set_values(Replay *replay, const Element *element, int number) {
  const Member *member = &replay->world->setup.items[number];
  const Class *class =
      member->type ? NULL : replay->world->objects.items[value_index(member->who)].class;
  const Variable *variables = member->method ? member->method->variables
                              : class        ? class->fields
                                             : NULL;
  int count = member->method                 ? member->method->parameter_count
              : !class                       ? member->type != NULL
              : replay->witness->constructed ? class->parameter_count
                                             : class->field_count;
  Value *values = ARENA_NEW(&replay->cast.arena, Value, (size_t)count);
  for (int i = 0; i < count; i++)
    if (!(variables ? read_variable(replay, element, &variables[i], &values[i])
                    : read_value(replay, element, &values[i])))
      return false;
  concrete_set_values(replay->world, number, values, count);

  return true;
}

/* Those are made first, wherever they stand, so that the others can join them. */
static bool founds_cog(const Element *element) {
  const char *cog = element_find(element, "cog");
  return element_is(element, "object") && (!cog || text_equal(cog, element_require(element, "id")));
}

static bool is_constructed(const Element *saved) {
  const Element *setup = element_child(saved, "setup");
  for (const Element *member = setup ? setup->children : NULL; member; member = member->next)
    if (element_is(member, "object") && text_equal(element_require(member, "made"), "constructor"))
      return true;
  return false;
}

static bool set_up(Replay *replay, const Element *setup, bool from_main) {
  if (from_main && !replay->program->main)
    return depart(replay, "the model has no main block", NULL, NULL);
  if (from_main)
    concrete_start_main(replay->machine.plan, replay->world);
  cast_extend(&replay->cast, replay->world);
  const Element *members[MAX_MEMBERS];
  int count = 0;
  for (int turn = 0; turn < 2; turn++)
    ELEMENT_EACH (element, setup) {
      if (founds_cog(element) == turn)
        continue;
      if (!add_member(replay, element))
        return false;
      members[count++] = element;
    }
  for (int i = 0; i < count; i++)
    if (!set_values(replay, members[i], i))
      return false;
  return concrete_start_members(&replay->machine, replay->world) ||
         depart(replay, "an object cannot be constructed", NULL, NULL);
}

static bool find_task(Replay *replay, const char *name, int *task) {
  Value who = cast_find(&replay->cast, name);
  *task = value_index(who);
  if (value_tag(who) != TAG_FUTURE)
    return depart(replay, "there is no task %s", name, NULL);
  return task_is_ready(replay->world, *task) ||
         depart(replay, "%s %s", name,
                task_has_ended(replay->world, *task) ? "has ended" : "is not ready to run");
}

static bool can_tick(Replay *replay) {
  for (int i = 0; i < replay->world->pending.count; i++)
    if (task_is_ready(replay->world, replay->world->pending.items[i]))
      return depart(replay, "the clock cannot advance while %s is ready",
                    replay->cast.tasks.items[replay->world->pending.items[i]], NULL);
  return machine_can_tick(replay->world) ||
         depart(replay, "no task waits for the clock", NULL, NULL);
}

static bool load_inputs(Replay *replay, const Element *step) {
  Script *script = &replay->witness->script;
  script->inputs.count = script->first_unused = 0;
  ELEMENT_EACH (child, step) {
    Input input = {0};
    if (element_is(child, "input") && !read_value(replay, child, &input.value))
      return false;
    VECTOR_PUSH(script->inputs, input);
  }
  return true;
}

/* A step that ends otherwise is a departure only if the deadlock then fails to happen. */
static void compare_ending(Replay *replay, const Element *step, int task) {
  static const char *const endings[] = {[TASK_SUSPENDED] = "await",
                                        [TASK_BLOCKED] = "get",
                                        [TASK_DELAYED] = "delay",
                                        [TASK_RETURNED] = "return",
                                        [TASK_THREW] = "throw"};
  const char *ending = endings[replay->world->tasks.items[task].status];
  if (ending && !text_equal(ending, element_require(step, "end")))
    depart(replay, "the step of %s now ends in %s", replay->cast.tasks.items[task], ending);
}

static bool take_step(Replay *replay, const Element *step) {
  int move = MOVE_TICK;
  cast_extend(&replay->cast, replay->world);
  if (!element_is(step, "step") && !element_is(step, "tick"))
    element_refuse(step);
  replay->step += element_is(step, "step");
  if (element_is(step, "tick") ? !can_tick(replay)
                               : !find_task(replay, element_require(step, "task"), &move))
    return false;
  machine_first_choices(&replay->machine);
  if (!load_inputs(replay, step))
    return false;
  if (machine_step(&replay->machine, replay->world, move) != OUTCOME_DONE) {
    const char *what = replay->machine.remark.what;
    return depart(replay, "the step cannot be run: %s",
                  what ? what : "its scheduler picks another task", NULL);
  }
  if (move != MOVE_TICK)
    compare_ending(replay, step, move);
  return true;
}

static bool find_deadlock(Replay *replay, bool stuck) {
  Waits waits = {0};
  waits_analyse(&waits, replay->machine.plan, replay->world, stuck);
  int found = waits.deadlocks.count;
  if (found)
    replay->witness->deadlock =
        deadlock_copy(&replay->witness->arena, &waits.deadlocks.items[stuck ? found - 1 : 0]);
  waits_free(&waits);
  return found || depart(replay, "the schedule ends without a deadlock", NULL, NULL);
}

static bool run(Replay *replay, const Element *saved, Weight weight) {
  const Element *setup = element_child(saved, "setup"),
                *schedule = element_child(saved, "schedule");
  if (!schedule)
    fail_at(saved->position, "<deadlock> has no <schedule>");
  world_clear(replay->world, true);
  if (!set_up(replay, setup ? setup : &(Element){0}, weight == WEIGHT_MAIN))
    return false;
  ELEMENT_EACH (step, schedule)
    if (!take_step(replay, step))
      return false;
  return find_deadlock(replay, element_choice(saved, "kind", "cycle|stuck", 0));
}

static void replay_deadlock(const Plan *plan, const Element *saved, Findings *findings,
                            Departures *departures) {
  Weight weight = (Weight)element_choice(saved, "start", WEIGHT_WORDS, -1);
  Witness *witness = memory_zeroed(1, sizeof *witness);
  witness->constructed = is_constructed(saved);
  Replay replay = {
      {.plan = plan, .rules.constructed = witness->constructed, .script = &witness->script},
      plan->program,
      witness,
      &witness->world,
      .arena = &departures->arena};
  replay.departure.deadlock = arena_format(replay.arena, "%s", element_require(saved, "id"));
  if (run(&replay, saved, weight)) {
    findings_add(findings, witness, weight, element_find(saved, "context"));
  } else {
    VECTOR_PUSH(departures->items, replay.departure);
    witness_free(witness);
  }
  machine_free(&replay.machine);
  cast_free(&replay.cast);
}

void replay_file(const Plan *plan, const char *path, Findings *findings, Departures *departures) {
  Document *document = document_open(path);
  for (Section section = SECTION_PROGRAM; section < SECTION_RESULTS; section++)
    if (document_enter(document, section))
      while (document_next(document))
        continue;
  const Element *results = document_require(document, SECTION_RESULTS, NULL);
  document_skip_rest(document);
  if (!element_child(results, "deadlock"))
    fail_at(results->position, "these results hold no deadlock to replay");
  ELEMENT_EACH (child, results)
    if (element_is(child, "deadlock"))
      replay_deadlock(plan, child, findings, departures);
  document_close(document);
}

void departures_free(Departures *departures) {
  VECTOR_FREE(departures->items);
  arena_free(&departures->arena);
}
