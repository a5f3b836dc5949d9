#include "filters/report/witness.h"

#include <inttypes.h>

#include "filters/report/keep.h"

typedef struct {
  Arena *arena;
  const Program *program;
  Deadlock *deadlock;
  Names pieces;  /* by id */
  Names started; /* the tasks that have taken a step */
} Reader;

static size_t count_children(const Element *parent) {
  size_t count = 0;
  ELEMENT_EACH (child, parent)
    count++;
  return count;
}

static void read_values(Reader *reader, Piece *piece, const Element *element) {
  piece->values = ARENA_NEW(reader->arena, Value, count_children(element));
  ELEMENT_EACH (value, element) {
    if (!element_is(value, "value"))
      element_refuse(value);
    piece->values[piece->value_count++] = (Value){keep_required(reader->arena, value, "name"),
                                                  keep_required(reader->arena, value, "is")};
  }
}

static void require_values(const Piece *piece, const Element *element, int count) {
  if (piece->value_count != count)
    fail_at(element->position, "this <%s> needs %d values, but has %d", element->name, count,
            piece->value_count);
}

static void read_object(Reader *reader, Piece *piece, const Element *element) {
  piece->made = (Made)element_choice(element, "made", MADE_WORDS, -1);
  piece->id = keep_required(reader->arena, element, "id");
  piece->cog =
      element_find(element, "cog") ? keep_required(reader->arena, element, "cog") : piece->id;
  if (piece->made == MADE_ENVIRONMENT) {
    const char *id = element_require(element, "interface");
    piece->interface = names_find(&reader->program->interface_ids, id);
    if (!piece->interface)
      fail_at(element->position, "the program has no interface '%s'", id);
    return;
  }
  piece->class = program_class(reader->program, element, "class");
  if (piece->made == MADE_CONSTRUCTOR)
    require_values(piece, element, piece->class->parameter_count);
}

static void read_call(Reader *reader, Piece *piece, const Element *element) {
  piece->made = MADE_CALL;
  piece->id = keep_optional(reader->arena, element, "future");
  piece->task = keep_required(reader->arena, element, "task");
  piece->object = keep_required(reader->arena, element, "object");
  piece->method = program_method(reader->program, element, "method");
  const Piece *object = names_find(&reader->pieces, piece->object);
  if (!object || object->class != piece->method->class)
    fail_at(element->position, "the setup has no object '%s' with the method '%s'", piece->object,
            piece->method->id);
  require_values(piece, element, piece->method->parameter_count);
}

static void read_setup(Reader *reader, const Element *setup) {
  Deadlock *deadlock = reader->deadlock;
  deadlock->pieces = ARENA_NEW(reader->arena, Piece, count_children(setup));
  ELEMENT_EACH (element, setup) {
    Piece *piece = &deadlock->pieces[deadlock->piece_count++];
    read_values(reader, piece, element);
    if (element_is(element, "object")) {
      read_object(reader, piece, element);
    } else if (element_is(element, "call")) {
      read_call(reader, piece, element);
    } else if (element_is(element, "future")) {
      piece->made = MADE_FUTURE;
      piece->id = keep_required(reader->arena, element, "id");
      piece->is = keep_required(reader->arena, element, "is");
      piece->type = keep_optional(reader->arena, element, "type");
      piece->thrown = element_flag(element, "thrown");
    } else {
      element_refuse(element);
    }
    if (piece->id && !names_add(&reader->pieces, reader->arena, piece->id, piece))
      fail_at(element->position, "'%s' stands twice in the setup", piece->id);
  }
}

static Task read_task(Reader *reader, const Element *element) {
  const char *name = keep_required(reader->arena, element, "task");
  const char *id = element_find(element, "method");
  const Code *code = id ? names_find(&reader->program->code_ids, id) : reader->program->main;
  if (!code)
    fail_at(element->position, "the program has no method '%s'", id ? id : "main");
  return (Task){name, keep_optional(reader->arena, element, "object"),
                keep_required(reader->arena, element, "cog"), code};
}

static Event read_event(Arena *arena, const Element *element, const char *file) {
  static const struct {
    const char *name, *subject, *detail;
  } forms[] = {{"create", "object", "class"}, {"send", "task", "method"}, {"input", "what", "is"}};
  for (size_t i = 0; i < COUNT_OF(forms); i++) {
    if (!element_is(element, forms[i].name))
      continue;
    EventKind kind = (EventKind)(EVENT_CREATE + i);
    return (Event){kind, keep_required(arena, element, forms[i].subject),
                   keep_required(arena, element, forms[i].detail),
                   kind == EVENT_INPUT ? NULL : keep_required(arena, element, "cog"),
                   keep_position(arena, element, file)};
  }
  element_refuse(element);
}

static Step read_step(Reader *reader, const Element *element) {
  Arena *arena = reader->arena;
  Step step = {.events = ARENA_NEW(arena, Event, count_children(element) + 1)};
  if (element_is(element, "tick")) {
    step.events[step.event_count++] =
        (Event){.kind = EVENT_TICK, .subject = keep_required(arena, element, "time")};
    return step;
  }
  if (!element_is(element, "step"))
    element_refuse(element);
  step.task = read_task(reader, element);
  step.resumes = element_flag(element, "resumes");
  Position end = keep_position(arena, element, step.task.code->position.file);
  ELEMENT_EACH (child, element)
    step.events[step.event_count++] = read_event(arena, child, end.file);
  step.events[step.event_count++] =
      (Event){.kind = (EventKind)element_choice(element, "end", END_WORDS, -1), .position = end};
  names_add(&reader->started, arena, step.task.name, reader->deadlock);
  return step;
}

static Wait read_wait(Reader *reader, const Element *element) {
  if (!element_is(element, "wait"))
    element_refuse(element);
  Wait wait = {.task = read_task(reader, element),
               .kind = (WaitKind)element_choice(element, "kind", WAIT_WORDS, -1)};
  if ((wait.kind == WAIT_GUARD) != reader->deadlock->stuck)
    fail_at(element->position, "a wait has the kind 'guard' just if its deadlock is 'stuck'");
  if (wait.kind != WAIT_COG)
    wait.site = program_site(reader->program, element, "site");
  if (wait.kind != WAIT_GUARD)
    wait.target = keep_required(reader->arena, element, "for");
  wait.started = names_find(&reader->started, wait.task.name) != NULL;
  Position known = wait.site ? wait.site->position : wait.task.code->position;
  wait.position = keep_position(reader->arena, element, known.file);
  if (!wait.position.line)
    wait.position = known;
  return wait;
}

static void read_waits(Reader *reader, const Element *waits) {
  Deadlock *deadlock = reader->deadlock;
  deadlock->waits = ARENA_NEW(reader->arena, Wait, count_children(waits));
  ELEMENT_EACH (element, waits)
    deadlock->waits[deadlock->wait_count++] = read_wait(reader, element);
  if (!witness_head(deadlock))
    fail_at(waits->position, "a deadlock needs a <wait> at a site");
  for (int i = 0; !deadlock->stuck && i < deadlock->wait_count; i++) {
    const Wait *wait = &deadlock->waits[i];
    const char *next = deadlock->waits[(i + 1) % deadlock->wait_count].task.name;
    if (!text_equal(wait->target, next))
      fail_at(waits->position, "the waits form no cycle: '%s' waits for '%s', but '%s' comes next",
              wait->task.name, wait->target, next);
  }
}

static const Element *require_child(const Element *parent, const char *name) {
  if (element_count(parent, name) != 1)
    fail_at(parent->position, "<%s> needs one <%s>", parent->name, name);
  return element_child(parent, name);
}

static bool is_stuck(const Element *deadlock) {
  return element_choice(deadlock, "kind", "cycle|stuck", 0) == 1;
}

const char *witness_fingerprint(Arena *arena, const Element *deadlock) {
  const char *key = arena_format(arena, "%s %s", is_stuck(deadlock) ? "stuck" : "cycle",
                                 element_require(deadlock, "id"));
  return arena_format(arena, "%016" PRIx64, text_hash(key, strlen(key)));
}

Deadlock witness_read(Arena *arena, const Program *program, const Cycles *cycles,
                      const Element *element) {
  Deadlock deadlock = {.id = keep_required(arena, element, "id"),
                       .fingerprint = witness_fingerprint(arena, element),
                       .stuck = is_stuck(element),
                       .weight = (Weight)element_choice(element, "start", WEIGHT_WORDS, -1),
                       .context = keep_optional(arena, element, "context"),
                       .cycles = text_words(arena, element_find(element, "cycles"))};
  bool from_main = element_choice(element, "from", "main|context", -1) == 0;
  if (from_main != (deadlock.weight == WEIGHT_MAIN))
    fail_at(element->position, "'from' and 'start' of this <deadlock> disagree");
  for (int i = 0; i < deadlock.cycles.count; i++)
    cycles_require(cycles, element, deadlock.cycles.items[i]);
  ELEMENT_EACH (child, element)
    if (options_word_index("setup|schedule|waits", child->name) < 0)
      element_refuse(child);

  Reader reader = {.arena = arena, .program = program, .deadlock = &deadlock};
  if (!from_main || element_child(element, "setup"))
    read_setup(&reader, require_child(element, "setup"));
  const Element *schedule = require_child(element, "schedule");
  deadlock.steps = ARENA_NEW(arena, Step, count_children(schedule));
  ELEMENT_EACH (step, schedule)
    deadlock.steps[deadlock.step_count++] = read_step(&reader, step);
  read_waits(&reader, require_child(element, "waits"));
  return deadlock;
}

const Wait *witness_head(const Deadlock *deadlock) {
  for (int i = 0; i < deadlock->wait_count; i++)
    if (deadlock->waits[i].site)
      return &deadlock->waits[i];
  return NULL;
}

int witness_site_share(const Deadlock *deadlock, const Wait *wait) {
  int count = 0;
  for (int i = 0; wait->site && i < deadlock->wait_count; i++) {
    if (deadlock->waits[i].site != wait->site)
      continue;
    if (&deadlock->waits[i] < wait)
      return 0;
    count++;
  }
  return count;
}

bool witness_waits_at(const Deadlock *deadlock, const Instruction *site) {
  for (int i = 0; i < deadlock->wait_count; i++)
    if (deadlock->waits[i].site == site)
      return true;
  return false;
}
