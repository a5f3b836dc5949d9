#include "filters/symexec/notes.h"

#include <stdarg.h>

void note_write(Writer *writer, const char *element, Position position, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *what = NULL;
  int length = vasprintf(&what, format, arguments);
  va_end(arguments);
  if (length < 0)
    fail("out of memory");
  writer_begin(writer, element);
  writer_attribute(writer, "what", what);
  writer_position(writer, position);
  writer_end(writer);
  free(what);
}

void notes_write_remarks(Writer *writer, const char *element, const RemarkVector *remarks) {
  for (int i = 0; i < remarks->count; i++)
    note_write(writer, element, remarks->items[i].position, "%s", remarks->items[i].what);
}

/* The least `max` of the tasks that may stand at all, or 0. */
static int least_instances(const Element *element) {
  int least = element_is(element, "task") ? element_number(element, "max", 0) : 0;
  ELEMENT_EACH (child, element)
    least = tighter(least, least_instances(child));
  return least;
}

/* The size from which some context was left out, or 0. */
static int first_size_left_out(const Tally *tally, bool guided) {
  int size = 0, whole = 0;
  for (int i = 0; i < tally->count; i++) {
    const Score *score = &tally->scores[i];
    if ((score->cut || score->unsearched) && (guided || score->largest) &&
        score_verdict(score, &whole) == VERDICT_BOUNDED)
      size = tighter(size, whole + 1);
  }
  return size;
}

void notes_write_context_bounds(const Source *source, const Campaign *campaign, const Tally *tally,
                                int depth) {
  Writer *writer = source->writer;
  bool guided = source->interfering && !tally->scores[tally->count - 1].largest;
  int instances = guided ? least_instances(source->interfering) : 0,
      size = first_size_left_out(tally, guided);
  if (!instances || size == 1)
    note_write(writer, "bound", (Position){0}, "only the contexts that are listed");
  else
    note_write(writer, "bound", (Position){0}, "contexts with at most %d instance%s of a method",
               instances, instances == 1 ? "" : "s");
  if (size > 1)
    note_write(writer, "bound", (Position){0}, "contexts of up to %d task%s", size - 1,
               size == 2 ? "" : "s");
  if (depth)
    note_write(writer, "bound", (Position){0},
               "in contexts, calls, loops and unknown data to depth %d", depth);
  if (campaign->settings->stuck && campaign->plan->effects & EFFECT_CONDITION)
    note_write(writer, "bound", (Position){0},
               "contexts that were made for wait cycles, not for guards");
}

static bool calls_environment(const Instruction *call) {
  bool foreign = !call->interface->class_count;
  for (int i = 0; i < call->interface->class_count; i++)
    foreign |= call->interface->classes[i]->foreign;
  return foreign;
}

static void write_unknowns(Writer *writer, const Plan *plan) {
  Arena arena = {0};
  Names named = {0};
  for (int pc = 0; pc < plan->code_count; pc++) {
    const Instruction *it = plan->codes[pc].source;
    const char *what = NULL;
    if (it->op == OP_UNKNOWN)
      what = arena_format(&arena, "%s may be any value of its type", it->text);
    else if ((it->op == OP_ASYNC || it->op == OP_CALL) && it->interface && calls_environment(it))
      what = arena_format(
          &arena, "%s is the environment: its methods return unknown values and never call back",
          it->interface->id);
    if (what && names_add(&named, &arena, what, &named))
      note_write(writer, "assumption", it->position, "%s", what);
  }
  arena_free(&arena);
}

void notes_write_assumptions(const Source *source, const Campaign *campaign) {
  ELEMENT_EACH (child, source->program_section)
    if (element_is(child, "assumption"))
      note_write(source->writer, "assumption", element_source_position(child, NULL), "%s",
                 element_require(child, "what"));
  write_unknowns(source->writer, campaign->plan);
  if (source->interfering && element_flag(source->interfering, "restricted"))
    note_write(source->writer, "assumption", (Position){0},
               "callers use only the entries that --entry and --exclude leave");
  if (watch_counted(COUNT_CONTEXTS) &&
      campaign->plan->effects & (EFFECT_NOW | EFFECT_DURATION | EFFECT_DEADLINE | EFFECT_HOST))
    note_write(source->writer, "assumption", (Position){0},
               "the calls of a context are all sent at time 0, without deadlines, on a host with "
               "no limits");
  if (campaign->seen & (SEEN_OBJECT_ORDER | SEEN_FUTURE_ORDER))
    note_write(source->writer, "assumption", (Position){0},
               "objects and futures are ordered by age, in a set as by '<'");
  if (!source->contexts && campaign->settings->from == FROM_ALL && !campaign->settings->replay)
    note_write(source->writer, "assumption", (Position){0},
               "main is the only start: the document has no contexts");
}

void notes_add_unsearched_gaps(Campaign *campaign) {
  const Plan *plan = campaign->plan;
  for (int pc = 0; pc < plan->code_count && !watch_counted(COUNT_CONTEXTS); pc++) {
    const Instruction *it = plan->codes[pc].source;
    if (it->op == OP_UNSUPPORTED && it->code->kind != CODE_MAIN)
      findings_remark(&campaign->findings.gaps, (Remark){it->text, it->position});
  }
}
