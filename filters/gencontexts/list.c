#include "filters/gencontexts/list.h"

#include <limits.h>
#include <signal.h>

#include "common/canonical.h"
#include "filters/gencontexts/budget.h"

enum { NOT_CUT = -1, LARGEST_CROWD = 12 };

typedef struct {
  const TaskSet *set;
  const char *cycles; /* the attribute */
  long left;          /* of its quota */
  int cut;            /* the size up to which it is whole, or NOT_CUT */
} Source;

typedef struct {
  Writer *writer;
  Limits limits;
  Source *sources;
  int source_count;
  Source *current;
  long written;
  bool stopped;
  Text id;
} List;

static volatile sig_atomic_t signalled;

static void on_signal(int number) {
  signalled = number;
}

void list_stop_on_signal(void) {
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGUSR1);
  sigprocmask(SIG_UNBLOCK, &set, NULL);
}

static const char *join_cycles(Arena *arena, const TaskSet *set) {
  Text text = {0};
  for (int i = 0; i < set->cycles.count; i++)
    text_format(&text, "%s%s", i ? " " : "", set->cycles.items[i]);
  const char *joined = text.count ? arena_string(arena, text.items, (size_t)text.count) : NULL;
  VECTOR_FREE(text);
  return joined;
}

static bool write_context(const Context *context, void *data) {
  List *list = data;
  if (!list->current->left)
    return false;
  list->stopped = list->written == list->limits.most || signalled;
  if (list->stopped)
    return false;
  Context named = *context;
  named.id = canonical_id(&list->id, context);
  canonical_write(list->writer, &named, list->current->cycles);
  list->current->left--;
  list->written++;
  return true;
}

/* A deadlock that needs many helpers lies beyond the cut, but mostly needs just one object of each
   class. So a list that the budget cut ends with that context, with every task in it once: the
   first of its size. False once its size has passed. */
static bool write_crowd(List *list, int size) {
  Source *source = list->current;
  TaskSet crowd = *source->set;
  if (size > crowd.task_count || crowd.task_count > LARGEST_CROWD ||
      crowd.task_count <= crowd.least)
    return false;
  if (size < crowd.task_count)
    return true;
  Task tasks[LARGEST_CROWD];
  for (int i = 0; i < size; i++) {
    if (crowd.tasks[i].min > 1)
      return false;
    tasks[i] = (Task){crowd.tasks[i].method, 1, 1, NO_GROUP};
  }
  crowd = (TaskSet){tasks, size, .least = size, .most = size};
  source->left = 1;
  minimal_generate(&crowd, size, write_context, list);
  return false;
}

/* False if no set has a larger context to give. */
static bool write_size(List *list, int size) {
  bool more = false;
  for (int i = 0; i < list->source_count && !list->stopped; i++) {
    Source *source = list->current = &list->sources[i];
    if (size > source->set->most)
      continue;
    if (source->cut == NOT_CUT) {
      if (size < source->set->least ||
          list->limits.generate(source->set, size, write_context, list))
        more = true;
      else if (!list->stopped)
        source->cut = size - 1;
    }
    if (source->cut != NOT_CUT)
      more |= write_crowd(list, size);
  }
  return more;
}

static void write_cut(Writer *writer, const char *cycle, int tasks) {
  writer_begin(writer, "cut");
  writer_attribute(writer, "cycle", cycle);
  writer_number(writer, "tasks", tasks);
  writer_end(writer);
}

static void write_cuts(Writer *writer, const Source *source) {
  if (source->cut == NOT_CUT)
    return;
  if (!source->cycles)
    write_cut(writer, NULL, source->cut);
  for (int i = 0; i < source->set->cycles.count; i++)
    write_cut(writer, source->set->cycles.items[i], source->cut);
}

long list_write(Writer *writer, TaskSets sets, Limits limits) {
  Arena arena = {0};
  List list = {writer, limits, ARENA_NEW(&arena, Source, sets.count), .source_count = sets.count};
  long *quotas = ARENA_NEW(&arena, long, sets.count);
  if (limits.budget)
    budget_share(sets, limits.generate, limits.budget, quotas);
  for (int i = 0; i < sets.count; i++)
    list.sources[i] = (Source){sets.items[i], join_cycles(&arena, sets.items[i]),
                               limits.budget ? quotas[i] : LONG_MAX, NOT_CUT};

  writer_begin(writer, "contexts");
  int size = 1;
  while (write_size(&list, size) && !list.stopped)
    size++;
  for (int i = 0; i < sets.count; i++)
    write_cuts(writer, &list.sources[i]);
  if (list.stopped)
    write_cut(writer, NULL, size - 1);
  writer_end(writer);

  VECTOR_FREE(list.id);
  arena_free(&arena);
  return list.written;
}
