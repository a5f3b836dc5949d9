/* The default task set: the entries that lead to a wait of the cycle, of which a context needs
   some, and the helpers that the slice finds, of which it needs none. */
#include "filters/interfering/reasons.h"
#include "filters/interfering/tasks.h"

/* The codes from which some waits can be reached. */
typedef struct {
  const char *name;
  Codes codes;
  bool *leads;   /* the same, as a flag for each code */
  Codes members; /* the selected methods that can serve to reach them */
} Leaders;

static void select_cause(Selection *selection, const Code *code, const Cause *cause) {
  if (selection->entries[code->index] && !selection->tasks[code->index].reason)
    selection_add(selection, code, reason_of_cause(&selection->arena, cause),
                  cause->step->position);
}

static void add_leader(Selection *selection, Leaders *leaders, Cause cause) {
  const Code *code = cause.step->code;
  if (!leaders->leads[code->index]) {
    leaders->leads[code->index] = true;
    VECTOR_PUSH(leaders->codes, code);
    select_cause(selection, code, &cause);
  }
}

/* Walks up the calls from a wait. Any method can stand for the init or the recovery of its class.
   An init that only sends `run` needs none: `run` stands for itself. */
static void find_leaders(Selection *selection, Leaders *leaders, const Instruction *wait) {
  const Model *model = selection->model;
  if (!leaders->leads)
    leaders->leads = ARENA_NEW(&selection->arena, bool, model->program->code_count);
  int next = leaders->codes.count;
  add_leader(selection, leaders, (Cause){.wait = wait, .step = wait});
  for (; next < leaders->codes.count; next++) {
    const Code *code = leaders->codes.items[next];
    const Instructions *callers = &model->callers[code->index];
    for (int i = 0; i < callers->count; i++) {
      const Instruction *site = callers->items[i];
      const Instructions *makers = &model->makers[site->code->class->index];
      if (!model_sends_run(site) || !selection->entries[code->index])
        add_leader(selection, leaders, (Cause){.wait = wait, .step = site});
      for (int k = 0; model_sends_run(site) && k < makers->count; k++)
        add_leader(selection, leaders, (Cause){.wait = wait, .step = makers->items[k]});
    }
    for (int i = 0; code->kind == CODE_RECOVER && i < code->class->method_count; i++)
      add_leader(selection, leaders,
                 (Cause){.wait = wait,
                         .guards = true,
                         .effect = code->instructions,
                         .step = code->class->methods[i]->instructions});
  }
}

/* A location needs a task, and one that is never scheduled does no harm. */
static void select_object(Selection *selection, const Class *class, const Cause *cause) {
  const Code *first = NULL;
  for (int i = class->method_count; i-- > 0;) {
    if (selection->tasks[class->methods[i]->index].reason)
      return;
    first = selection->entries[class->methods[i]->index] ? class->methods[i] : first;
  }
  if (first)
    selection_add(selection, first,
                  arena_format(&selection->arena, "stands for an object whose init %s",
                               reason_of_cause(&selection->arena, cause)),
                  cause->step->position);
}

static bool shares_wait(const Cycle *cycle, const bool *sites) {
  for (int i = 0; i < cycle->wait_count; i++)
    if (sites[cycle->waits[i]->site])
      return true;
  return false;
}

static void select_helpers(Selection *selection, const Cycle *const *cycles, int count) {
  const Program *program = selection->model->program;
  Slice *slice = slice_make(selection->model);
  for (int i = 0; i < count; i++)
    slice_extend(slice, cycles[i]->waits, cycles[i]->wait_count);
  for (int i = 0; i < program->code_count; i++)
    if (slice_start(slice, &program->codes[i]))
      select_cause(selection, &program->codes[i], slice_start(slice, &program->codes[i]));
  for (int i = 0; i < program->class_count; i++) {
    const Class *class = &program->classes[i];
    if (slice_needs_object(slice, class))
      select_object(selection, class, slice_start(slice, class->init));
  }
  slice_free(slice);
}

/* One method for each class and result type serves as well as all. */
static void select_pending(Selection *selection, const Code *method, const Instruction *wait,
                           Names *served) {
  if (!selection->entries[method->index] || selection->tasks[method->index].reason)
    return;
  char *kind = arena_format(&selection->arena, "%s %s", method->class->id, method->result->name);
  if (names_add(served, &selection->arena, kind, kind))
    selection_add(selection, method,
                  reason_about_wait(&selection->arena, "its future may be that of", wait),
                  method->position);
}

/* The future in a parameter or field may be that of a task which only has to be pending. A wait
   that lists no callee may have any. */
static void select_awaited(Selection *selection, const Cycle *cycle, Names *served) {
  const Program *program = selection->model->program;
  const Instruction *open = NULL;
  ELEMENT_EACH (element, cycle->element) {
    const Instruction *wait = program_site(program, element, "site");
    if (flow_future_sources(selection->model->flow, wait) == SOURCE_SENT)
      continue;
    ELEMENT_EACH (callee, element)
      select_pending(selection, program_method(program, callee, "method"), wait, served);
    open = element->children ? open : wait;
  }
  for (int i = 0; open && i < program->code_count; i++)
    select_pending(selection, &program->codes[i], open, served);
}

static bool shares_knot(const Cycle *a, const Cycle *b) {
  const char *knot = element_find(a->element, "knot");
  const char *other = element_find(b->element, "knot");
  return knot && other && text_equal(knot, other);
}

/* A deadlock may run through several cycles that share a wait or a knot, where none closes alone.
   So the helpers of a cycle are those of all that it touches, directly or not. */
static void select_for_touching(Selection *selection, const Cycles *cycles, const Cycle *cycle) {
  bool *sites = ARENA_NEW(&selection->arena, bool, selection->model->program->site_count);
  bool *taken = ARENA_NEW(&selection->arena, bool, cycles->count);
  const Cycle **touching = ARENA_NEW(&selection->arena, const Cycle *, cycles->count);
  int count = 0;
  touching[count++] = cycle;
  taken[cycle->index] = true;
  for (int next = 0; next < count; next++) {
    for (int i = 0; i < touching[next]->wait_count; i++)
      sites[touching[next]->waits[i]->site] = true;
    for (int i = 0; i < cycles->count; i++) {
      const Cycle *other = &cycles->items[i];
      if (!taken[i] && cycles_seed_contexts(cycles, other) &&
          (shares_wait(other, sites) || shares_knot(other, touching[next]))) {
        taken[i] = true;
        touching[count++] = other;
      }
    }
  }
  select_helpers(selection, touching, count);
  Names served = {0};
  for (int i = 0; i < count; i++)
    select_awaited(selection, touching[i], &served);
}

static void find_members(const Selection *selection, Leaders *leaders) {
  const Program *program = selection->model->program;
  const bool *leads = leaders->leads;
  for (int i = 0; i < program->code_count; i++) {
    const Code *code = &program->codes[i];
    if (selection->tasks[i].reason &&
        (leads[i] || (code->class->init && leads[code->class->init->index])))
      VECTOR_PUSH(leaders->members, code);
  }
}

static int by_member_count(const void *a, const void *b) {
  const Leaders *x = a;
  const Leaders *y = b;
  int difference = x->members.count - y->members.count;
  return difference ? difference : strcmp(x->name, y->name);
}

/* A task is in one group at most. To leave a group out only admits more contexts. */
static void require_one(Selection *selection, const Leaders *leaders) {
  const Codes *members = &leaders->members;
  for (int i = 0; i < members->count; i++)
    if (selection->tasks[members->items[i]->index].min ||
        selection->tasks[members->items[i]->index].group)
      return;
  if (members->count == 1)
    selection->tasks[members->items[0]->index].min = 1;
  for (int i = 0; members->count > 1 && i < members->count; i++)
    selection->tasks[members->items[i]->index].group = leaders->name;
}

void select_sound(Selection *selection, const Cycles *cycles, const Cycle *cycle) {
  /* A cycle needs each of its waits; a component needs some. */
  int count = cycle->component ? 1 : cycle->wait_count;
  Leaders *groups = ARENA_NEW(&selection->arena, Leaders, count);
  for (int i = 0; i < cycle->wait_count; i++)
    select_cause(selection, cycle->waits[i]->code,
                 &(Cause){.wait = cycle->waits[i], .step = cycle->waits[i]});
  for (int i = 0; i < cycle->wait_count; i++) {
    groups[i % count].name = cycle->component ? "waits" : cycle->waits[i]->id;
    find_leaders(selection, &groups[i % count], cycle->waits[i]);
  }
  select_for_touching(selection, cycles, cycle);
  for (int i = 0; i < count; i++)
    find_members(selection, &groups[i]);
  qsort(groups, count, sizeof *groups, by_member_count);
  for (int i = 0; i < count; i++)
    require_one(selection, &groups[i]);
  /* No context can close a cycle with a wait that no entry reaches. */
  if (!groups[0].members.count)
    memset(selection->tasks, 0, selection->model->program->code_count * sizeof(Task));
  for (int i = 0; i < count; i++) {
    VECTOR_FREE(groups[i].codes);
    VECTOR_FREE(groups[i].members);
  }
}
