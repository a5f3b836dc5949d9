#include "filters/symexec/source.h"

#include "common/canonical.h"

static uint64_t digest_text(uint64_t digest, const char *text) {
  return hash_mix(digest, text ? text_hash(text, strlen(text)) : 0);
}

static uint64_t digest_element(uint64_t digest, const Element *element) {
  digest = digest_text(digest_text(digest, element->name), element->text);
  for (int i = 0; i < element->attribute_count; i++)
    digest =
        digest_text(digest_text(digest, element->attributes[i].name), element->attributes[i].value);
  ELEMENT_EACH (child, element)
    digest = digest_element(digest, child);
  return hash_mix(digest, 0);
}

static void add_to_digest(Source *source, const Settings *settings, const Element *element) {
  if (settings->shards && element)
    source->digest = digest_element(source->digest, element);
}

Source source_open(const Settings *settings) {
  Source source = {.document = document_open(settings->input), .writer = writer_open(stdout)};
  long options[] = {settings->from, settings->initial_fields, settings->stuck, settings->max_depth};
  for (size_t i = 0; i < COUNT_OF(options); i++)
    source.digest = hash_mix(source.digest, (uint64_t)options[i]);
  source.program_section = document_require(source.document, SECTION_PROGRAM, source.writer);
  source.program = program_read(source.program_section);
  const Element *cycles = document_read(source.document, SECTION_CYCLES, source.writer);
  source.cycles = cycles ? cycles_read(source.program, cycles) : NULL;
  source.interfering = document_read(source.document, SECTION_INTERFERING, source.writer);
  add_to_digest(&source, settings, source.program_section);
  add_to_digest(&source, settings, cycles);
  source.contexts = document_enter(source.document, SECTION_CONTEXTS);
  if (source.contexts)
    writer_begin_copy(source.writer, source.contexts);
  else if (settings->from == FROM_CONTEXTS && !settings->replay)
    document_require(source.document, SECTION_CONTEXTS, NULL);
  return source;
}

static void read_cut(const Source *source, const Element *cut, Tally *tally) {
  element_allow(cut, "cycle|tasks");
  element_require(cut, "tasks");
  const char *id = element_find(cut, "cycle");
  int tasks = element_number(cut, "tasks", 0);
  tally_add_cut(tally, id ? cycles_require(source->cycles, cut, id) : NULL,
                tasks < INT32_MAX ? tasks : tasks - 1);
}

static void name_context(Arena *arena, Context *context) {
  Text id = {0};
  canonical_id(&id, context);
  context->id = arena_string(arena, id.items, (size_t)id.count);
  VECTOR_FREE(id);
}

void source_read_contexts(Source *source, const Settings *settings, ContextSearch *search,
                          Tally *tally) {
  long number = 0;
  for (const Element *element; source->contexts && (element = document_next(source->document));) {
    writer_copy(source->writer, element);
    add_to_digest(source, settings, element);
    if (element_is(element, "cut")) {
      read_cut(source, element, tally);
      continue;
    }
    Arena scratch = {0};
    bool is_ours =
        search && (!settings->shards || number++ % settings->shards == settings->shard - 1);
    Arena *arena = is_ours ? &search->arena : &scratch;
    Context context = context_read(arena, source->program, source->cycles, element);
    if (!context.id)
      name_context(arena, &context);
    tally_add_context(tally, &context);
    if (is_ours)
      context_search_add(search, &context);
    arena_free(&scratch);
  }
  if (source->contexts)
    writer_end(source->writer);
  document_skip_rest(source->document);
}

void source_close(Source *source) {
  writer_close(source->writer);
  program_free(source->program);
  document_close(source->document);
}
