/* Runs one frame on abstract values. While every branch is known it follows the one path, loops
   included. After that, paths are joined where they jump, until nothing changes. */
#include "filters/symexec/data/operation.h"
#include "filters/symexec/machine/reach.h"
#include "filters/symexec/search/abstract.h"

/* A loop is unrolled only while it keeps calling something new. */
enum { MAX_EXACT_JUMPS = 24, MAX_EXACT_CALLEES = 1000 };

typedef struct {
  Activations *activations;
  Activation *activation;
  const Plan *plan;
  const Routine *routine;
  Arena arena;
  Value **joins;  /* two for each instruction: after a release, and before */
  IntVector work; /* indexes in `joins` */
  VECTOR(Callee) callees;
  VECTOR(Dependence) waits;

  /* The path being followed. */
  Value *frame;
  bool first;
  int exact_jumps; /* how many more it may take without a join */
} Seer;

static bool is_known(Value value) {
  return value && value_tag(value) != TAG_PRIVATE;
}
static Value operand(const Seer *seer, Value it) {
  return operand_value(seer->frame, it);
}

static Value join_values(Value a, Value b) {
  if (a == b || !a || !b)
    return a ? a : b;
  Value other = a == VALUE_RESOLVED ? b : b == VALUE_RESOLVED ? a : VALUE_ANY;
  AbstractKind kind = abstract_kind(other);
  return kind == ABSTRACT_SENT || kind == ABSTRACT_HELD ? other : VALUE_ANY;
}

static void join_at(Seer *seer, int pc) {
  int index = 2 * (pc - seer->routine->entry) + seer->first;
  bool changed = !seer->joins[index];
  if (changed)
    seer->joins[index] = ARENA_NEW(&seer->arena, Value, (size_t)seer->routine->size);
  Value *joined = seer->joins[index];
  for (int i = SLOT_THIS; i < seer->routine->size; i++)
    if (i == SLOT_THIS || bits_has(seer->plan->codes[pc].live, i)) {
      Value value = join_values(joined[i], seer->frame[i]);
      changed |= value != joined[i];
      joined[i] = value;
    }
  if (changed)
    VECTOR_PUSH(seer->work, index);
}

static void widen(Footprint *footprint, Footprint more) {
  footprint->reads |= more.reads;
  footprint->writes |= more.writes;
  footprint->blocks |= more.blocks;
  footprint->creates |= more.creates;
}

static void touch(Seer *seer, Footprint footprint) {
  widen(&seer->activation->whole, footprint);
  if (seer->first)
    widen(&seer->activation->first, footprint);
}

static void add_callee(Seer *seer, Callee callee) {
  for (int i = 0; i < seer->callees.count; i++) {
    Callee *old = &seer->callees.items[i];
    if (old->activation == callee.activation && old->pc == callee.pc &&
        old->in_place == callee.in_place) {
      old->first |= callee.first;
      return;
    }
  }
  VECTOR_PUSH(seer->callees, callee);
  seer->exact_jumps = seer->exact_jumps > 0 ? MAX_EXACT_JUMPS : 0;
}

static void wait_for(Seer *seer, const Bytecode *code, Value future) {
  if (future == VALUE_RESOLVED || future == VALUE_NULL)
    return;
  AbstractKind kind = abstract_kind(future);
  Dependence wait = {code->source->site, TARGET_ANY, 0, code->op != OP_AWAIT};
  if (kind == ABSTRACT_SENT || kind == ABSTRACT_HELD) {
    wait.kind = kind == ABSTRACT_SENT ? TARGET_SENT : TARGET_HELD;
    wait.index = (int)abstract_detail(future);
  }
  touch(seer, (Footprint){.blocks = wait.blocks});
  for (int i = 0; i < seer->waits.count; i++) {
    const Dependence *old = &seer->waits.items[i];
    if (old->site == wait.site && old->kind == wait.kind && old->index == wait.index)
      return;
  }
  VECTOR_PUSH(seer->waits, wait);
}

static void wait_for_operand(Seer *seer, const Bytecode *code, Value it) {
  wait_for(seer, code, operand(seer, it));
  if (operand_is_slot(it) && value_index(it) != SLOT_THIS)
    seer->frame[value_index(it)] = VALUE_RESOLVED;
}

/* Futures mean nothing in another frame. Numbers and data could grow without end in a recursion. */
static Value argument(Value value, bool recursive) {
  AbstractKind kind = abstract_kind(value);
  bool grows = value_tag(value) == TAG_INTEGER || value_tag(value) == TAG_TERM;
  return kind == ABSTRACT_SENT || kind == ABSTRACT_HELD || (recursive && grows) ? VALUE_ANY : value;
}

static void call_on(Seer *seer, const Bytecode *code, Value receiver) {
  const Routine *method = bytecode_method(code, abstract_class(seer->activations, receiver));
  if (!method)
    return;
  const Bits *reach = reach_from(seer->plan, &seer->plan->codes[method->entry]);
  Value args[code->arg_count];
  for (int i = 1; i < code->arg_count; i++)
    args[i - 1] = argument(operand(seer, code->args[i]), bits_has(reach, code->source->site));
  Activation *callee = activation_of_call(seer->activations, method, receiver, args);
  int here = seer->activation->cog, there = callee->cog;
  bool shares = !code->source->interface || (here == there && here >= 0);
  bool may_share = here == there || here == COG_ANY || there == COG_ANY;
  if (code->op == OP_CALL && may_share)
    add_callee(seer, (Callee){callee, plan_pc(seer->plan, code), true, seer->first});
  if (code->op == OP_CALL && shares)
    return;
  add_callee(seer, (Callee){callee, plan_pc(seer->plan, code), false, false});
  if (code->op == OP_CALL)
    wait_for(seer, code, ABSTRACT(ABSTRACT_SENT, plan_pc(seer->plan, code)));
}

static Value call(Seer *seer, const Bytecode *code) {
  Value receiver = operand(seer, code->args[0]);
  if (value_tag(receiver) == TAG_OBJECT || abstract_kind(receiver) == ABSTRACT_NEW) {
    call_on(seer, code, receiver);
  } else if (receiver != VALUE_NULL) {
    for (int i = 0; i < seer->activations->world->objects.count; i++)
      call_on(seer, code, value_object(i));
    for (int i = 0; i < code->method_count; i++) {
      Value later = abstract_future_objects(seer->activations, code->methods[i]->code->class);
      if (later)
        call_on(seer, code, later);
    }
  }
  return code->op == OP_ASYNC ? ABSTRACT(ABSTRACT_SENT, plan_pc(seer->plan, code)) : VALUE_ANY;
}

static void start(Seer *seer, const Code *code, Value this, bool in_place) {
  Value args[code->parameter_count + 1];
  for (int i = 0; i <= code->parameter_count; i++)
    args[i] = VALUE_ANY;
  Activation *callee =
      activation_of_call(seer->activations, plan_routine(seer->plan, code), this, args);
  add_callee(seer, (Callee){callee, NO_INDEX, in_place, seer->first});
}

static Value create(Seer *seer, const Instruction *source) {
  Value object = abstract_new(source->class, source->local ? seer->activation->cog : COG_NEW);
  touch(seer, (Footprint){.creates = true});
  if (source->class->init)
    start(seer, source->class->init, object, source->local);
  return object;
}

static void pass_guard(Seer *seer, const Bytecode *code) {
  Bits reads = code->callee ? code->callee->loads : 0;
  for (int i = 0; i < code->source->future_count; i++)
    wait_for_operand(seer, code, code->futures[i]);
  for (int i = 0; i < code->source->field_count; i++) {
    reads |= bits_folded(code->source->fields[i]);
    wait_for(seer, code,
             abstract_field(seer->activations, seer->frame[SLOT_THIS], code->source->fields[i]));
  }
  touch(seer, (Footprint){.reads = reads});
}

static Value primitive(Primitive kind, const Value *args, int count) {
  if (kind == PRIM_NOT)
    return value_bool(args[0] == VALUE_FALSE);
  if ((kind == PRIM_EQ || kind == PRIM_NE) && value_sort(args[0]) != SORT_FLOAT)
    return value_bool((args[0] == args[1]) == (kind == PRIM_EQ));
  if (kind == PRIM_GT || kind == PRIM_GE)
    return operation_binary(kind == PRIM_GT ? PRIM_LT : PRIM_LE, args[1], args[0]);
  return kind < PRIM_SHOW ? operation_apply(kind, args, count) : VALUE_NONE;
}

/* VALUE_NONE if the result is not known. */
static Value compute(Seer *seer, const Bytecode *code) {
  Value args[code->arg_count + 2];
  args[0] = args[1] = VALUE_NONE;
  for (int i = 0; i < code->arg_count; i++)
    if (!is_known(args[i] = operand(seer, code->args[i])))
      return VALUE_NONE;
  if (code->op == OP_PRIM)
    return primitive(code->source->primitive, args, code->arg_count);
  if (code->op == OP_APPLY)
    return machine_evaluate(seer->activations->machine, code->callee, args);
  int constructor = code->source->constructor->index;
  if (code->op == OP_MAKE)
    return value_data(constructor, args, code->arg_count);
  bool fits = value_constructor(args[0]) == constructor;
  return code->op == OP_IS ? value_bool(fits)
         : fits            ? value_term(args[0])->parts[code->source->index]
                           : VALUE_NONE;
}

static Value result_of(Seer *seer, const Bytecode *code) {
  switch (code->op) {
  case OP_MOVE:
    return operand(seer, code->args[0]);
  case OP_CONST:
    return code->extra;
  case OP_LOAD:
    touch(seer, (Footprint){.reads = bits_folded(code->source->index)});
    return abstract_field(seer->activations, seer->frame[SLOT_THIS], code->source->index);
  case OP_STORE:
    touch(seer, (Footprint){.writes = bits_folded(code->source->index)});
    return VALUE_NONE;
  case OP_PRIM:
  case OP_MAKE:
  case OP_IS:
  case OP_PART:
  case OP_APPLY:
    return compute(seer, code);
  case OP_NEW:
    return create(seer, code->source);
  case OP_ASYNC:
  case OP_CALL:
    return call(seer, code);
  case OP_GET:
    wait_for_operand(seer, code, code->args[0]);
    return VALUE_NONE;
  case OP_AWAIT:
    seer->first = false;
    pass_guard(seer, code);
    return VALUE_NONE;
  case OP_DELAY:
    touch(seer, (Footprint){.blocks = true});
    return VALUE_NONE;
  default:
    return VALUE_NONE;
  }
}

static void give(Seer *seer, const Bytecode *code, Value result) {
  if (code->to != NO_INDEX)
    seer->frame[code->to] = result && !value_oversized(result) ? result : VALUE_ANY;
}

/* Returns where the path goes on, or NO_INDEX. */
static int jump(Seer *seer, const Bytecode *code) {
  Value condition = code->op == OP_JUMP ? VALUE_FALSE : operand(seer, code->args[0]);
  if (condition == VALUE_TRUE || code->skip)
    return plan_pc(seer->plan, code) + 1;
  if (condition == VALUE_FALSE && seer->exact_jumps-- > 0 &&
      seer->callees.count < MAX_EXACT_CALLEES)
    return code->target;
  seer->exact_jumps = 0;
  join_at(seer, code->target);
  return condition == VALUE_FALSE ? NO_INDEX : plan_pc(seer->plan, code) + 1;
}

static void join_at_handler(Seer *seer, const Bytecode *code) {
  if (code->handler != NO_INDEX)
    join_at(seer, code->handler);
}

static void follow(Seer *seer, int pc) {
  while (pc != NO_INDEX) {
    const Bytecode *code = &seer->plan->codes[pc++];
    join_at_handler(seer, code);
    if (code->op == OP_RETURN || code->op == OP_THROW || code->op == OP_DIE)
      return;
    if (code->op == OP_JUMP || code->op == OP_BRANCH)
      pc = jump(seer, code);
    else
      give(seer, code, code->skip ? VALUE_NONE : result_of(seer, code));
  }
}

static void follow_all(Seer *seer, bool resumes) {
  const Bytecode *code = plan_resting(seer->plan, seer->frame);
  const Class *class = seer->routine->code->class;
  if (class && class->recover)
    start(seer, class->recover, seer->frame[SLOT_THIS], true);
  if (resumes) {
    join_at_handler(seer, code);
    if (code->op == OP_AWAIT)
      pass_guard(seer, code);
    give(seer, code, VALUE_ANY);
  }
  follow(seer, plan_pc(seer->plan, code) + resumes);
  seer->exact_jumps = 0;
  while (seer->work.count) {
    int index = seer->work.items[--seer->work.count];
    memcpy(seer->frame, seer->joins[index], (size_t)seer->routine->size * sizeof(Value));
    seer->first = index % 2;
    follow(seer, seer->routine->entry + index / 2);
  }
}

void activation_analyse(Activations *activations, Activation *activation) {
  if (activation->analysed)
    return;
  const Plan *plan = activations->machine->plan;
  const Value *frame = activation->key + KEY_FRAME;
  const Routine *routine = plan_resting(plan, frame)->routine;
  Seer seer = {activations, activation,    plan,
               routine,     .first = true, .exact_jumps = MAX_EXACT_JUMPS};
  seer.joins = ARENA_NEW(&seer.arena, Value *, 2 * (size_t)routine->code->instruction_count);
  seer.frame = arena_copy(&seer.arena, frame, (size_t)routine->size * sizeof(Value));
  follow_all(&seer, activation->key[KEY_RESUMES]);
  activation->callees = VECTOR_KEEP(&activations->arena, seer.callees);
  activation->callee_count = seer.callees.count;
  activation->waits = VECTOR_KEEP(&activations->arena, seer.waits);
  activation->wait_count = seer.waits.count;
  activation->analysed = true;
  VECTOR_FREE(seer.work);
  VECTOR_FREE(seer.callees);
  VECTOR_FREE(seer.waits);
  arena_free(&seer.arena);
}
