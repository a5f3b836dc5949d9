/* Lazy initialisation: an unknown value is a symbol until a step needs to know its form. */
#include "filters/symexec/data/operation.h"
#include "filters/symexec/data/types.h"
#include "filters/symexec/machine/concrete.h"
#include "filters/symexec/machine/internal.h"

Value lazy_fresh(Machine *machine, const Type *type, int owner) {
  if (type->kind == TYPE_UNIT)
    return VALUE_UNIT;
  World *world = machine->world;
  VECTOR_PUSH(world->symbols, (Symbol){.type = type, .owner = owner});
  return value_symbol(world->symbols.count - 1, type_sort(type));
}

static Label running_label(const Machine *machine) {
  return machine->task < 0 ? LABEL_TICK : machine->world->tasks.items[machine->task].label;
}

void lazy_record_input(Machine *machine, Value value) {
  machine->drew_input = true;
  machine_record(machine, EVENT_INPUT, 0, value);
  if (machine->world->recorded)
    VECTOR_PUSH(machine->world->inputs, (Input){running_label(machine), machine->pc, value});
}

Value lazy_scripted(Machine *machine) {
  Script *script = machine->script;
  for (int i = script->first_unused; i < script->inputs.count; i++) {
    Input *input = &script->inputs.items[i];
    Value value = input->value;
    script->first_unused += !value && i == script->first_unused;
    if (value &&
        (!input->task || (input->task == running_label(machine) && input->pc == machine->pc))) {
      input->value = VALUE_NONE;
      return value;
    }
  }
  return VALUE_NONE;
}

Value lazy_input(Machine *machine, const Type *type) {
  if (type->kind == TYPE_UNIT)
    return VALUE_UNIT;
  Value value = machine->script ? lazy_scripted(machine) : lazy_fresh(machine, type, NO_INDEX);
  value = value ? value : concrete_plainest(type);
  if (!value)
    machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
  lazy_record_input(machine, value);
  return value;
}

static Value resolve_symbol(void *context, Value symbol) {
  const World *world = context;
  Value binding = world->symbols.items[symbol_index(symbol)].binding;
  return binding ? lazy_resolve(world, binding) : symbol;
}

Value lazy_resolve(const World *world, Value value) {
  return value_holds(value) & HOLDS_SYMBOL
             ? value_rewrite(value, HOLDS_SYMBOL, resolve_symbol, (void *)world)
             : value;
}

void lazy_bind(Machine *machine, Value symbol, Value value) {
  World *world = machine->world;
  world->symbols.items[symbol_index(symbol)].binding = value;
  machine->bound_symbols = true;
  if (value_sort(symbol) == SORT_OTHER)
    return;
  int kept = 0;
  for (int i = 0; i < world->path.count; i++) {
    Value constraint = lazy_resolve(world, world->path.items[i]);
    if (!constraint || constraint == VALUE_FALSE)
      machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
    if (constraint != VALUE_TRUE)
      world->path.items[kept++] = constraint;
  }
  world->path.count = kept;
}

void lazy_substitute(Machine *machine) {
  World *world = machine->world;
  for (int i = 0; i < world->slots.count; i++)
    world->slots.items[i] = lazy_resolve(world, world->slots.items[i]);
  world->clock = lazy_resolve(world, world->clock);
  machine->work += world->slots.count / 8;
}

static Value choose_data(Machine *machine, Value value, Symbol symbol) {
  const Data *data = symbol.type->data;
  if (!data->constructor_count)
    machine_abandon(machine, OUTCOME_GAP, "an unknown value of a data type without constructors");
  const Constructor *constructor =
      &data->constructors[choice_make(machine, data->constructor_count)];
  Value parts[constructor->part_count + 1];
  for (int i = 0; i < constructor->part_count; i++) {
    const Type *type = type_intern(constructor->parts[i], symbol.type);
    parts[i] = lazy_fresh(machine, type, symbol.owner);
    if (type == symbol.type && data->invariant)
      machine->world->symbols.items[symbol_index(parts[i])].trusted = true;
  }
  Value chosen = value_data(constructor->index, parts, constructor->part_count);
  if (data->invariant && !symbol.trusted) {
    lazy_bind(machine, value, chosen);
    Value holds =
        interpret_pure(machine, plan_routine(machine->plan, data->invariant), VALUE_NULL, &chosen);
    if (!holds || lazy_force(machine, holds) != VALUE_TRUE)
      machine_abandon(machine, OUTCOME_IMPOSSIBLE, NULL);
  }
  return chosen;
}

static Value choose(Machine *machine, Value value, Symbol symbol) {
  switch (symbol.type->kind) {
  case TYPE_BOOL:
    return value_bool(choice_make(machine, 2));
  case TYPE_DATA:
    return choose_data(machine, value, symbol);
  case TYPE_OBJECT:
    return lazy_is_null(machine, value) ? VALUE_NULL : setup_choose_object(machine, &symbol);
  case TYPE_FUTURE:
    return lazy_is_null(machine, value) ? VALUE_NULL : setup_choose_future(machine, &symbol);
  default:
    machine_abandon(machine, OUTCOME_GAP, "an unknown value of type Any");
  }
}

Value lazy_force(Machine *machine, Value value) {
  if (value_tag(value) != TAG_SYMBOL || value_sort(value) != SORT_OTHER)
    return value;
  Symbol symbol = machine->world->symbols.items[symbol_index(value)];
  if (symbol.binding)
    return symbol.binding;
  Value chosen = choose(machine, value, symbol);
  lazy_bind(machine, value, chosen);
  return chosen;
}

bool lazy_is_null(Machine *machine, Value value) {
  if (value_tag(value) != TAG_SYMBOL)
    return value == VALUE_NULL;
  Symbol *symbol = &machine->world->symbols.items[symbol_index(value)];
  if (symbol->binding || (symbol->type->kind != TYPE_OBJECT && symbol->type->kind != TYPE_FUTURE))
    return lazy_force(machine, value) == VALUE_NULL;
  symbol->not_null = symbol->not_null || !choice_make(machine, 2);
  if (!symbol->not_null)
    lazy_bind(machine, value, VALUE_NULL);
  return !symbol->not_null;
}
