/* Definition 5 of the paper, by the worklist of its Figure 3. An event is an instruction of the
   cycle (a wait, or the call that it waits for), or one that modifies a field. */
#include "filters/interfering/reasons.h"
#include "filters/interfering/tasks.h"

typedef struct {
  Selection *selection;
  VECTOR(Cause) events;
  bool *known_fields;
} Worklist;

static void add_modifiers(Worklist *list, const Instruction *access, int index,
                          const Instruction *wait) {
  const Model *model = list->selection->model;
  int field = model_field(model, access->code->class, index);
  for (int i = 0; !list->known_fields[field] && i < model->stores[field].count; i++) {
    const Instruction *store = model->stores[field].items[i];
    VECTOR_PUSH(
        list->events,
        (Cause){.wait = wait, .guards = true, .effect = store, .read = access, .step = store});
  }
  list->known_fields[field] = true;
}

/* mods(f) for each field f that the instruction reads, or with `writes`, that it writes. */
static void add_accessed(Worklist *list, const Instruction *access, bool writes,
                         const Instruction *wait) {
  if (access->op == (writes ? OP_STORE : OP_LOAD))
    add_modifiers(list, access, access->index, wait);
  if (writes || access->op != OP_AWAIT)
    return;
  for (int i = 0; i < access->field_count; i++)
    add_modifiers(list, access, access->fields[i], wait);
  for (int i = 0; access->callee && i < access->callee->instruction_count; i++)
    add_accessed(list, &access->callee->instructions[i], false, wait);
}

static void process(Worklist *list, Cause event) {
  Selection *selection = list->selection;
  const Code *task = event.step->code;
  if (task->kind != CODE_METHOD)
    return;
  Instructions before = {0};
  bool *seen = memory_zeroed(task->instruction_count, sizeof *seen);
  model_before(selection->model, event.step, seen, &before);
  free(seen);
  bool releases = false;
  for (int i = 0; i < before.count; i++)
    releases |= before.items[i]->op == OP_AWAIT;
  bool blocks = event.step == event.wait && event.step->op != OP_AWAIT;
  if (blocks || event.effect || releases)
    selection_add(selection, task, reason_of_cause(&selection->arena, &event),
                  event.step->position);
  /* Reads go first, as they make the better reason. */
  for (int writes = 0; releases && writes <= 1; writes++) {
    for (int i = before.count; i-- > 0;)
      add_accessed(list, before.items[i], writes, event.wait);
    add_accessed(list, event.step, writes, event.wait);
  }
  VECTOR_FREE(before);
}

static void add_calls(Worklist *list, const Instruction *wait, Operand future) {
  Indices definitions = flow_definitions(list->selection->model->flow, wait, future);
  for (int i = 0; i < definitions.count; i++) {
    int at = definitions.items[i];
    if (at < wait->code->instruction_count && wait->code->instructions[at].op == OP_ASYNC)
      VECTOR_PUSH(list->events, (Cause){.wait = wait, .step = &wait->code->instructions[at]});
  }
}

void select_paper(Selection *selection, const Cycle *cycle) {
  const Model *model = selection->model;
  Worklist list = {.selection = selection,
                   .known_fields = ARENA_NEW(&selection->arena, bool,
                                             model->first_field[model->program->class_count])};
  for (int i = 0; i < cycle->wait_count; i++) {
    const Instruction *wait = cycle->waits[i];
    VECTOR_PUSH(list.events, (Cause){.wait = wait, .step = wait});
    if (wait->op == OP_GET)
      add_calls(&list, wait, wait->args[0]);
    for (int k = 0; k < wait->future_count; k++)
      add_calls(&list, wait, wait->futures[k]);
  }
  for (int i = 0; i < list.events.count; i++)
    process(&list, list.events.items[i]);
  VECTOR_FREE(list.events);
  for (int i = 0; i < model->program->code_count; i++)
    selection->tasks[i].min = 1;
}
