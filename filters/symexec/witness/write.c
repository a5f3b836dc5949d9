#include "filters/symexec/witness/write.h"

#include "filters/symexec/witness/cast.h"

typedef struct {
  Writer *writer;
  const Program *program;
  const Witness *witness;
  const World *world;
  Cast cast;
  Text text;
  Bits written, mentioned; /* members of the setup */
  Bits found;              /* by find_member */
} Author;

static void write_value(Author *author, const char *attribute, Value value) {
  author->text.count = 0;
  print_value(&author->text, author->program, value, &author->cast.naming);
  writer_attribute(author->writer, attribute, text_string(&author->text));
}

static const char *object_name(const Author *author, int object) {
  return author->cast.naming.objects.items[object];
}

static void write_cog(const Author *author, int object) {
  writer_attribute(author->writer, "cog",
                   object_name(author, author->world->objects.items[object].cog));
}

static void write_values(Author *author, const Member *member, const Variable *variables) {
  for (int i = 0; i < member->count; i++) {
    writer_begin(author->writer, "value");
    writer_attribute(author->writer, "name", variables[i].name);
    write_value(author, "is", author->world->origins.items[member->first + i]);
    writer_end(author->writer);
  }
}

static void write_object(Author *author, const Member *member) {
  int index = value_index(member->who);
  const Object *object = &author->world->objects.items[index];
  writer_begin(author->writer, "object");
  writer_attribute(author->writer, "id", object_name(author, index));
  writer_attribute(author->writer, object->class ? "class" : "interface",
                   object->class ? object->class->id : object->interface->id);
  write_cog(author, index);
  writer_attribute(author->writer, "made",
                   !object->class                 ? "environment"
                   : author->witness->constructed ? "constructor"
                                                  : "fields");
  if (object->class)
    write_values(author, member, object->class->fields);
  writer_end(author->writer);
}

static void write_future(Author *author, const Member *member) {
  writer_begin(author->writer, "future");
  write_value(author, "id", member->who);
  writer_attribute(author->writer, "type", member->type->name);
  write_value(author, "is", author->world->origins.items[member->first]);
  writer_flag(author->writer, "thrown",
              author->world->tasks.items[value_index(member->who)].status == TASK_THREW);
  writer_end(author->writer);
}

static void write_call(Author *author, const Member *member, bool mentioned) {
  int task = value_index(member->who);
  writer_begin(author->writer, "call");
  writer_attribute(author->writer, "task", author->cast.tasks.items[task]);
  writer_attribute(author->writer, "object",
                   object_name(author, author->world->tasks.items[task].object));
  writer_attribute(author->writer, "method", member->method->id);
  if (mentioned)
    write_value(author, "future", member->who);
  write_values(author, member, member->method->variables);
  writer_end(author->writer);
}

static void find_member(void *context, Value who) {
  Author *author = context;
  for (int i = 0; i < author->world->setup.count; i++)
    if (author->world->setup.items[i].who == who)
      author->found |= bits_folded(i);
}

static Bits members_in(Author *author, const Value *values, int count) {
  author->found = 0;
  for (int i = 0; i < count; i++)
    value_visit(values[i], HOLDS_ANY, find_member, author);
  return author->found;
}

/* Objects, then futures, then calls. */
static int member_kind(const Member *member) {
  return (member->type != NULL) + (member->method != NULL);
}

/* Writes first those of its kind that its values refer to; unknown fields need no such order. */
static void write_member(Author *author, int number, int kind) {
  const World *world = author->world;
  const Member *member = &world->setup.items[number];
  if (member_kind(member) != kind || author->written & bits_folded(number))
    return;
  author->written |= bits_folded(number);
  Bits needed = member->count && (kind || author->witness->constructed)
                    ? members_in(author, &world->origins.items[member->first], member->count)
                    : 0;
  for (; needed; needed &= needed - 1)
    write_member(author, __builtin_ctzll(needed), kind);
  if (member->method)
    write_call(author, member, author->mentioned & bits_folded(number));
  else if (member->type)
    write_future(author, member);
  else
    write_object(author, member);
}

static void write_setup(Author *author) {
  const World *world = author->world;
  author->mentioned = members_in(author, world->origins.items, world->origins.count);
  for (int i = 0; i < world->inputs.count; i++)
    author->mentioned |= members_in(author, &world->inputs.items[i].value, 1);
  writer_begin(author->writer, "setup");
  for (int kind = 0; kind < 3; kind++)
    for (int i = 0; i < world->setup.count; i++)
      write_member(author, i, kind);
  writer_end(author->writer);
}

static void begin_task(const Author *author, const char *element, int index) {
  const Task *task = &author->world->tasks.items[index];
  writer_begin(author->writer, element);
  writer_attribute(author->writer, "task", author->cast.tasks.items[index]);
  if (task->method->class)
    writer_attribute(author->writer, "object", object_name(author, task->object));
  write_cog(author, task->object);
  writer_attribute(author->writer, "method", task->method->id);
}

static const char *input_name(const Instruction *source) {
  return source->op == OP_PRIM         ? "random"
         : source->op == OP_IMPLEMENTS ? "implements"
                                       : source->text;
}

static void write_event(Author *author, const Event *event) {
  if (event->kind == EVENT_CREATE) {
    writer_begin(author->writer, "create");
    writer_attribute(author->writer, "object", object_name(author, event->subject));
    writer_attribute(author->writer, "class", event->code->source->class->id);
    write_cog(author, event->subject);
  } else if (event->kind == EVENT_SEND) {
    begin_task(author, "send", event->subject);
  } else if (event->kind == EVENT_INPUT) {
    writer_begin(author->writer, "input");
    writer_attribute(author->writer, "what", input_name(event->code->source));
    write_value(author, "is", event->value);
  } else {
    return;
  }
  writer_position(author->writer, event->position);
  writer_end(author->writer);
}

/* Returns the event after those of the step. A recovery block ends a step a second time. */
static const Event *write_step(Author *author, const Event *step, const Event *limit) {
  static const char *const endings[] = {"return", "throw", "await", "get", "delay"};
  Event ending = {0};
  const Event *after = step + 1;
  for (; after < limit && after->kind != EVENT_STEP && after->kind != EVENT_TICK; after++)
    if (after->kind == EVENT_END) {
      ending.subject = after->subject;
      ending.position = after->position.line ? after->position : ending.position;
    }
  begin_task(author, "step", step->subject);
  writer_attribute(author->writer, "end", endings[ending.subject]);
  writer_flag(author->writer, "resumes", step->value == VALUE_TRUE);
  writer_position(author->writer, ending.position);
  while (++step < after)
    write_event(author, step);
  writer_end(author->writer);
  return after;
}

static void write_schedule(Author *author) {
  const Event *event = author->witness->script.events.items;
  const Event *limit = event + author->witness->script.events.count;
  writer_begin(author->writer, "schedule");
  while (event < limit) {
    if (event->kind == EVENT_TICK) {
      writer_begin(author->writer, "tick");
      write_value(author, "time", event->value);
      writer_end(author->writer);
    }
    event = event->kind == EVENT_STEP ? write_step(author, event, limit) : event + 1;
  }
  writer_end(author->writer);
}

/* Where the task last stopped, which is in the user's model even if the site is in the library;
   else where its method starts. */
static Position task_position(const Author *author, int task) {
  const Script *script = &author->witness->script;
  Position position = author->world->tasks.items[task].method->position;
  for (int i = 0, running = NO_INDEX; i < script->events.count; i++) {
    const Event *event = &script->events.items[i];
    running = event->kind == EVENT_STEP ? event->subject : running;
    if (event->kind == EVENT_END && running == task)
      position = event->position;
  }
  return position;
}

static void write_wait(const Author *author, const Wait *wait) {
  const Instruction *site = wait->site;
  begin_task(author, "wait", wait->task);
  writer_attribute(author->writer, "kind",
                   !site                      ? "cog"
                   : wait->target == NO_INDEX ? "guard"
                   : site->op == OP_GET       ? "get"
                   : site->op == OP_CALL      ? "call"
                                              : "await");
  writer_attribute(author->writer, "site", site ? site->id : NULL);
  writer_attribute(author->writer, "for",
                   wait->target == NO_INDEX ? NULL : author->cast.tasks.items[wait->target]);
  writer_position(author->writer,
                  site && site->position.line ? site->position : task_position(author, wait->task));
  writer_end(author->writer);
}

/* The cycle is told from the oldest task that waits for a future. */
static void write_waits(const Author *author) {
  const Deadlock *deadlock = &author->witness->deadlock;
  int first = 0, oldest = author->world->tasks.count;
  for (int i = 0; i < deadlock->wait_count; i++)
    if (deadlock->waits[i].site && deadlock->waits[i].task < oldest)
      oldest = deadlock->waits[first = i].task;
  writer_begin(author->writer, "waits");
  for (int i = 0; i < deadlock->wait_count; i++)
    write_wait(author, &deadlock->waits[(first + i) % deadlock->wait_count]);
  writer_end(author->writer);
}

void witness_write(Writer *writer, const Program *program, const Witness *witness) {
  Author author = {writer, program, witness, &witness->world, .written = 0};
  cast_extend(&author.cast, author.world);
  write_setup(&author);
  write_schedule(&author);
  write_waits(&author);
  cast_free(&author.cast);
  VECTOR_FREE(author.text);
}
