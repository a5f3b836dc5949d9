#include "filters/gencontexts/task_set.h"

#include <ctype.h>

#include "common/canonical.h"

/* A task as it was given. */
typedef struct {
  Task task;
  const char *group;
  Position position;
} Entry;

static int compare_entries(const void *a, const void *b) {
  return canonical_compare_methods(((const Entry *)a)->task.method,
                                   ((const Entry *)b)->task.method);
}

static void check(const Entry *entry, const Entry *previous) {
  const Task *task = &entry->task;
  if (previous && previous->task.method == task->method)
    fail_at(entry->position, "the task '%s' is given twice", task->method->id);
  if (task->min > task->max)
    fail_at(entry->position, "the task '%s' has a minimum above its maximum", task->method->id);
  if (task->max > MAX_INSTANCES)
    fail_at(entry->position, "the task '%s' can have at most %d instances", task->method->id,
            MAX_INSTANCES);
}

static void number_groups(TaskSet *set, Entry *entries, int count) {
  static int satisfied = NO_GROUP;
  Arena arena = {0};
  Names groups = {0};
  for (int i = 0; i < count; i++)
    if (entries[i].group && entries[i].task.min > 0)
      names_add(&groups, &arena, entries[i].group, &satisfied);
  for (int i = 0; i < count; i++) {
    Entry *entry = &entries[i];
    if (!entry->group)
      entry->task.group = NO_GROUP;
    else if (names_add(&groups, &arena, entry->group, &entry->task.group))
      entry->task.group = set->group_count++;
    else
      entry->task.group = *(int *)names_find(&groups, entry->group);
  }
  arena_free(&arena);
}

static TaskSet *make_set(Arena *arena, Entry *entries, int count) {
  TaskSet *set = ARENA_NEW(arena, TaskSet, 1);
  set->tasks = ARENA_NEW(arena, Task, count);
  qsort(entries, (size_t)count, sizeof *entries, compare_entries);
  number_groups(set, entries, count);
  set->least = set->group_count;
  for (int i = 0; i < count; i++) {
    check(&entries[i], i ? &entries[i - 1] : NULL);
    if (entries[i].task.max)
      set->tasks[set->task_count++] = entries[i].task;
    set->least += entries[i].task.min;
    set->most += entries[i].task.max;
    if (set->most > MAX_CONTEXT_SIZE)
      fail_at(entries[i].position, "the maxima of one set of tasks add up to more than %d",
              MAX_CONTEXT_SIZE);
  }
  if (!set->least)
    set->least = 1; /* The empty context is never generated. */
  return set;
}

/* Reads ":DIGITS", and moves past it; -1 if that is not there. */
static int read_cardinality(char **text) {
  if (**text != ':' || !isdigit((unsigned char)(*text)[1]))
    return -1;
  long number = strtol(*text + 1, text, 10);
  return number > MAX_INSTANCES ? MAX_INSTANCES + 1 : (int)number;
}

/* Whether `id` is `rest` with a module before it. */
static bool qualifies(const char *id, const char *rest) {
  size_t length = strlen(id), kept = strlen(rest);
  return length > kept && id[length - kept - 1] == '.' && text_equal(id + length - kept, rest);
}

/* An id names its module only where two classes would clash, which is easy to get wrong. */
_Noreturn static void refuse_method(const Program *program, const char *id) {
  for (const Code *code = program->codes; code < program->codes + program->code_count; code++)
    if (code->kind == CODE_METHOD && (qualifies(code->id, id) || qualifies(id, code->id)))
      fail("--task: the program has no method '%s'; did you mean '%s'?", id, code->id);
  fail("--task: the program has no method '%s'", id);
}

static Entry read_specification(Program *program, const char *specification) {
  size_t length = strcspn(specification, ":");
  char *rest = arena_format(&program->arena, "%s", specification + length);
  int min = read_cardinality(&rest);
  int max = read_cardinality(&rest);
  if (min < 0 || max < 0 || *rest)
    fail("--task takes CLASS.METHOD:MIN:MAX, not '%s'", specification);
  const char *id = arena_string(&program->arena, specification, length);
  const Code *method = names_find(&program->code_ids, id);
  if (!method || method->kind != CODE_METHOD)
    refuse_method(program, id);
  return (Entry){.task = {method, min, max, NO_GROUP}};
}

TaskSets task_sets_from_options(Program *program, StringVector specifications) {
  Entry *entries = ARENA_NEW(&program->arena, Entry, specifications.count);
  for (int i = 0; i < specifications.count; i++)
    entries[i] = read_specification(program, specifications.items[i]);
  TaskSets sets = {0};
  VECTOR_PUSH(sets, make_set(&program->arena, entries, specifications.count));
  return sets;
}

static TaskSet *read_set(Program *program, const Element *element) {
  Entry *entries = memory_zeroed((size_t)element_count(element, "task"), sizeof *entries);
  int count = 0;
  ELEMENT_EACH (task, element) {
    if (!element_is(task, "task"))
      element_refuse(task);
    element_require(task, "min");
    element_require(task, "max");
    entries[count++] = (Entry){{program_method(program, task, "method"),
                                element_number(task, "min", 0), element_number(task, "max", 0), 0},
                               element_find(task, "group"),
                               task->position};
  }
  TaskSet *set = make_set(&program->arena, entries, count);
  free(entries);
  return set;
}

static const char *key_of(Arena *arena, const TaskSet *set) {
  Text text = {0};
  text_format(&text, "%d", set->group_count);
  for (const Task *task = set->tasks; task < set->tasks + set->task_count; task++)
    text_format(&text, " %d:%d:%d:%d", task->method->index, task->min, task->max, task->group);
  const char *key = arena_string(arena, text.items, (size_t)text.count);
  VECTOR_FREE(text);
  return key;
}

TaskSets task_sets_read(Program *program, const Cycles *cycles, const Element *section) {
  Arena *arena = &program->arena;
  TaskSets sets = {0};
  if (element_count(section, "task")) {
    VECTOR_PUSH(sets, read_set(program, section));
    return sets;
  }
  Names by_key = {0};
  ELEMENT_EACH (element, section) {
    if (!element_is(element, "tasks"))
      element_refuse(element);
    TaskSet *set = read_set(program, element);
    const char *cycle = element_find(element, "cycle");
    const char *key = key_of(arena, set);
    if (!cycle || names_add(&by_key, arena, key, set))
      VECTOR_PUSH(sets, set);
    else
      set = names_find(&by_key, key);
    /* The cycles from main alone cannot guide a search from contexts. */
    if (cycle && cycles_require(cycles, element, cycle) && cycles->from != FROM_MAIN)
      VECTOR_PUSH(set->cycles, cycles_require(cycles, element, cycle)->id);
  }
  return sets;
}

void task_sets_free(TaskSets *sets) {
  for (int i = 0; i < sets->count; i++)
    VECTOR_FREE(sets->items[i]->cycles);
  VECTOR_FREE(*sets);
}

int task_set_class_end(const TaskSet *set, int first) {
  int end = first + 1;
  while (end < set->task_count && set->tasks[end].method->class == set->tasks[first].method->class)
    end++;
  return end;
}

int task_set_locations(const TaskSet *set, int index) {
  int locations = 0;
  for (int i = 0; i < set->task_count; i++)
    if (set->tasks[i].method->class == set->tasks[index].method->class)
      locations += set->tasks[i].max;
  return locations;
}
