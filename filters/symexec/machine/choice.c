/* Forks: the list of choices that picks one outcome of a step, and the path condition. */
#include "filters/symexec/data/number.h"
#include "filters/symexec/data/operation.h"
#include "filters/symexec/machine/internal.h"
enum { UNBOUNDED_FORKS = 256, FORKS_PER_DEPTH = 8, MAX_RANGE = 1000 };

void machine_first_choices(Machine *machine) {
  machine->choices.count = machine->choices_used = 0;
  machine->remark = (Remark){0};
}

bool machine_next_choices(Machine *machine) {
  int count = machine->choices_used;
  while (count && machine->choices.items[count - 1].value == machine->choices.items[count - 1].last)
    count--;
  machine_first_choices(machine);
  machine->choices.count = count;
  if (count)
    machine->choices.items[count - 1].value++;
  return count;
}

static bool is_replaying(const Machine *machine) {
  return machine->choices_used < machine->choices.count;
}

/* An instruction that keeps forking is a loop over unknown data, which need not end. And each fork
   may double the outcomes of a step, so a shallow search allows only a few in all. */
static void check_forks(Machine *machine) {
  int here = 0, all = 0, depth = machine->rules.depth;
  for (int i = 0; machine->bases.count && i < machine->choices.count; i++) {
    all += machine->choices.items[i].forks;
    here += machine->choices.items[i].forks && machine->choices.items[i].pc == machine->pc;
  }
  if (depth && (here > depth || all >= FORKS_PER_DEPTH * depth))
    machine_abandon(machine, OUTCOME_BOUND, NULL);
  if (!depth && here >= UNBOUNDED_FORKS)
    machine_abandon(machine, OUTCOME_BOUND, "a loop over unknown data runs 256 rounds");
}

static void open_choice(Machine *machine, int first, int last) {
  if (first < last)
    check_forks(machine);
  Choice choice = {first, last, first < last, machine->pc};
  if (machine->random) {
    *machine->random = hash_mix(*machine->random, 1);
    choice.value += (int)((*machine->random >> 8) % (uint64_t)(last - first + 1));
  }
  VECTOR_PUSH(machine->choices, choice);
}

int choice_make(Machine *machine, int count) {
  if (count < 1)
    machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
  if (count == 1)
    return 0;
  if (!is_replaying(machine))
    open_choice(machine, 0, count - 1);
  return machine->choices.items[machine->choices_used++].value;
}

/* Two bounds on the same term from the same side, where `bound` is known to be the tighter. */
static bool supersedes(const Term *bound, const Term *old) {
  if (bound->index < PRIM_LT || old->index < PRIM_LT)
    return false;
  int constant = number_is(bound->parts[1]);
  return number_is(bound->parts[constant]) && number_is(old->parts[constant]) &&
         bound->parts[!constant] == old->parts[!constant];
}

/* The least or greatest value that a constraint leaves to an integer symbol, or VALUE_NONE. */
static Value limit_of(const Term *bound, Value symbol, bool greatest) {
  Value constant = bound->parts[greatest];
  if (bound->index < PRIM_LT || bound->parts[!greatest] != symbol ||
      value_tag(constant) != TAG_INTEGER)
    return VALUE_NONE;
  return bound->index == PRIM_LE
             ? constant
             : number_apply(greatest ? PRIM_SUB : PRIM_ADD, constant, value_small(1));
}

/* Once the bounds of an integer meet, all that was computed from it folds, products included. */
static void bind_if_pinned(Machine *machine, const Term *bound) {
  bool greatest = number_is(bound->parts[1]);
  Value symbol = bound->parts[!greatest], limit = limit_of(bound, symbol, greatest);
  const ValueVector *path = &machine->world->path;
  for (int i = 0; limit && value_tag(symbol) == TAG_SYMBOL && value_sort(symbol) == SORT_INT &&
                  i < path->count;
       i++)
    if (limit_of(value_term(path->items[i]), symbol, !greatest) == limit) {
      lazy_bind(machine, symbol, limit);
      return;
    }
}

static void enumerate_symbol(void *context, Value symbol) {
  Machine *machine = context;
  const World *world = machine->world;
  Value limits[2] = {VALUE_NONE, VALUE_NONE};
  for (int i = 0; value_sort(symbol) == SORT_INT && i < 2 * world->path.count; i++)
    limits[i % 2] = limits[i % 2] ? limits[i % 2]
                                  : limit_of(value_term(world->path.items[i / 2]), symbol, i % 2);
  if (value_tag(limits[0]) != TAG_INTEGER || value_tag(limits[1]) != TAG_INTEGER)
    return;
  int64_t least = value_as_small(limits[0]), count = value_as_small(limits[1]) - least + 1;
  if (count <= MAX_RANGE)
    lazy_bind(machine, symbol,
              value_small(least + choice_make(machine, count > 0 ? (int)count : 0)));
}

Value choice_enumerate(Machine *machine, Value value) {
  value_visit(value, HOLDS_SYMBOL, enumerate_symbol, machine);
  return lazy_resolve(machine->world, value);
}

/* The path condition did not imply the constraint, or the solver could not tell. */
static void assume(Machine *machine, Value constraint) {
  const Term *term = value_term(constraint);
  ValueVector *path = &machine->world->path;
  Value definition = VALUE_NONE, symbol = constraint_defines(constraint, &definition);
  if (symbol) {
    lazy_bind(machine, symbol, definition);
    return;
  }
  int kept = 0;
  for (int i = 0; i < path->count; i++)
    if (!supersedes(term, value_term(path->items[i])))
      path->items[kept++] = path->items[i];
  path->count = kept;
  VECTOR_PUSH(*path, constraint);
  bind_if_pinned(machine, term);
}

/* Where the solver gives up, both ways are taken: that can only add executions, and a witness is
   replayed before it counts. */
static bool is_possible(Machine *machine, Value constraint) {
  machine_check_time(machine);
  return solver_check(&machine->solver, &machine->world->path, constraint, &machine->work) !=
         ANSWER_NO;
}

bool choice_compare(Machine *machine, Primitive comparison, Value a, Value b) {
  a = lazy_resolve(machine->world, a);
  b = lazy_resolve(machine->world, b);
  bool holds = false;
  if (value_sort(a) == SORT_STRING && spell_compare(machine, comparison, &a, &b, &holds))
    return holds;
  Value constraint = operation_binary(comparison, a, b);
  if (!constraint)
    machine_ill_typed(machine);
  if (!value_holds(constraint))
    return constraint == VALUE_TRUE;
  Value opposite = constraint_negate(constraint);
  if (!is_replaying(machine)) {
    bool can_hold = is_possible(machine, constraint);
    open_choice(machine, !can_hold, !can_hold || is_possible(machine, opposite));
  }
  Choice choice = machine->choices.items[machine->choices_used++];
  if (choice.forks)
    assume(machine, choice.value ? opposite : constraint);
  return !choice.value;
}
