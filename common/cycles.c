#include "common/cycles.h"

static void read_waits(Program *program, Cycle *cycle, int *last_cycle) {
  cycle->waits =
      ARENA_NEW(&program->arena, const Instruction *, element_count(cycle->element, "wait"));
  ELEMENT_EACH (wait, cycle->element) {
    if (!element_is(wait, "wait"))
      element_refuse(wait);
    const Instruction *site = program_site(program, wait, "site");
    if (!instruction_waits(site))
      fail_at(wait->position, "no task can wait for another at '%s'", site->id);
    if (last_cycle[site->site] != cycle->index + 1)
      cycle->waits[cycle->wait_count++] = site;
    last_cycle[site->site] = cycle->index + 1;
  }
  if (!cycle->wait_count)
    fail_at(cycle->element->position, "a <cycle> needs a <wait>");
}

const Cycles *cycles_read(Program *program, const Element *section) {
  Arena *arena = &program->arena;
  Cycles *cycles = ARENA_NEW(arena, Cycles, 1);
  int *last_cycle = ARENA_NEW(arena, int, program->site_count);
  cycles->from = (From)element_choice(section, "from", FROM_WORDS, FROM_ALL);
  cycles->items = ARENA_NEW(arena, Cycle, element_count(section, "cycle"));
  ELEMENT_EACH (element, section) {
    if (element_is(element, "discarded"))
      continue;
    if (!element_is(element, "cycle"))
      element_refuse(element);
    Cycle *cycle = &cycles->items[cycles->count];
    *cycle = (Cycle){.id = element_require(element, "id"),
                     .index = cycles->count++,
                     .from = (From)element_choice(element, "from", FROM_WORDS, (int)cycles->from),
                     .component = element_flag(element, "component"),
                     .element = element};
    if (!names_add(&cycles->ids, arena, cycle->id, cycle))
      fail_at(element->position, "the cycle '%s' is declared twice", cycle->id);
    read_waits(program, cycle, last_cycle);
  }
  return cycles;
}

const Cycle *cycles_require(const Cycles *cycles, const Element *element, const char *id) {
  const Cycle *cycle = cycles ? names_find(&cycles->ids, id) : NULL;
  if (!cycle)
    fail_at(element->position, "the document has no cycle '%s'", id);
  return cycle;
}
