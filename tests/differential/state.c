#include "tests/differential/state.h"

#include "tests/differential/dice.h"

Task *state_task(State *state, Value name) {
  for (int i = 0; i < state->task_count; i++)
    if (state->tasks[i].name == name)
      return &state->tasks[i];
  return NULL;
}

static size_t task_size(const Task *task) {
  return offsetof(Task, frames) + (size_t)task->depth * sizeof(Frame);
}

void state_copy(State *to, const State *from) {
  memcpy(to, from, offsetof(State, objects) + (size_t)from->object_count * sizeof(Object));
  for (int i = 0; i < from->task_count; i++)
    memcpy(&to->tasks[i], &from->tasks[i], task_size(&from->tasks[i]));
}

static bool box_holds(Value box, Value future) {
  return box == future * BOX_TAGS + TAG_LATER;
}

static bool task_holds(const Task *task, Value future) {
  for (int d = 0; d < task->depth; d++) {
    const Value *locals = task->frames[d].locals;
    if (locals[VAR_G] == future || locals[VAR_F] == future || locals[VAR_H] == future ||
        box_holds(locals[VAR_BOX], future))
      return true;
  }
  return task->future == future;
}

static bool is_held(const State *state, Value future) {
  for (int i = 1; i < state->object_count; i++) {
    const Value *fields = state->objects[i].fields;
    if (fields[VAR_PENDING - FIRST_FIELD] == future || fields[VAR_OWNER - FIRST_FIELD] == future ||
        box_holds(fields[VAR_SLOT - FIRST_FIELD], future))
      return true;
  }
  for (int i = 0; i < state->task_count; i++)
    if (task_holds(&state->tasks[i], future))
      return true;
  return false;
}

void state_collect(State *state) {
  for (int i = state->task_count - 1; i >= 0; i--)
    if (task_ended(&state->tasks[i]) && !is_held(state, state->tasks[i].name)) {
      const Task *last = &state->tasks[--state->task_count];
      memmove(&state->tasks[i], last, task_size(last));
    }
}

static uint64_t hash_bytes(const void *data, size_t size) {
  uint64_t hash = size;
  uint64_t word;
  /* The last word may overlap the one before it. */
  for (size_t at = 0; at < size; at += sizeof word) {
    memcpy(&word, (const char *)data + (at + sizeof word < size ? at : size - sizeof word),
           sizeof word);
    hash = ((hash << 29 | hash >> 35) ^ word) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 32;
  }
  return scramble(hash);
}

uint64_t state_hash(const State *state) {
  uint64_t hash =
      hash_bytes(state, offsetof(State, objects) + (size_t)state->object_count * sizeof(Object));
  for (int i = 0; i < state->task_count; i++)
    hash += hash_bytes(&state->tasks[i], task_size(&state->tasks[i]));
  return hash;
}
