/* normalize: puts the contexts of a document of any stage in canonical form. */
#include "common/document.h"
#include "filters/normalize/merge.h"
#include "filters/normalize/review.h"

typedef struct {
  const char *input;
  bool for_review;
  bool stats;
} Options;

static Options read_options(int argc, char **argv) {
  Options options = {0};
  const Option table[] = {
      {"for-review", NULL, "drop the source text and all positions", .flag = &options.for_review},
      {"stats", NULL, "print counters to standard error", .flag = &options.stats},
      {0}};
  const Command command = {
      "normalize", "[FILE]",
      "Put the contexts in canonical form, and merge those that differ only by the\n"
      "names of their objects. Takes a document of any stage.",
      table};
  options.input = options_input(options_read(&command, argc, argv));
  return options;
}

typedef struct {
  void (*begin)(Writer *writer, const Element *element);
  void (*whole)(Writer *writer, const Element *element);
} Copier;

static void check_cut(const Cycles *cycles, const Element *cut) {
  element_allow(cut, "cycle|tasks");
  element_require(cut, "tasks");
  element_number(cut, "tasks", 0);
  if (element_find(cut, "cycle"))
    cycles_require(cycles, cut, element_find(cut, "cycle"));
}

static void merge_contexts(Document *document, Merger *merger) {
  const Element *section = document_enter(document, SECTION_CONTEXTS);
  if (!section)
    return;
  writer_begin_copy(merger->writer, section);
  const Element *element = document_next(document);
  for (; element && !element_is(element, "cut"); element = document_next(document))
    merger_add(merger, element);
  merger_flush(merger);
  for (; element; element = document_next(document)) {
    if (!element_is(element, "cut"))
      fail_at(element->position, "<%s> cannot follow a <cut>", element->name);
    check_cut(merger->cycles, element);
    writer_copy(merger->writer, element);
  }
  writer_end(merger->writer);
}

static void copy_results(Document *document, Writer *writer, Copier copy) {
  const Element *section = document_enter(document, SECTION_RESULTS);
  if (!section)
    return;
  copy.begin(writer, section);
  for (const Element *element = NULL; (element = document_next(document));)
    copy.whole(writer, element);
  writer_end(writer);
}

int main(int argc, char **argv) {
  Options options = read_options(argc, argv);
  Copier copy = options.for_review ? (Copier){review_begin_copy, review_copy}
                                   : (Copier){writer_begin_copy, writer_copy};
  Document *document = document_open(options.input);
  Writer *writer = writer_open(stdout);

  const Element *section = document_require(document, SECTION_PROGRAM, NULL);
  Program *program = program_read(section);
  Merger merger = {.writer = writer, .program = program};
  copy.whole(writer, section);
  if ((section = document_read(document, SECTION_CYCLES, NULL))) {
    merger.cycles = cycles_read(program, section);
    copy.whole(writer, section);
  }
  if ((section = document_read(document, SECTION_INTERFERING, NULL)))
    copy.whole(writer, section);
  merge_contexts(document, &merger);
  copy_results(document, writer, copy);
  document_skip_rest(document);
  writer_close(writer);

  if (options.stats)
    fprintf(stderr, "normalize: contexts %ld\nnormalize: merged %ld\n", merger.written,
            merger.read - merger.written);
  program_free(program);
  document_close(document);
  return EXIT_CLEAN;
}
