/* cycles: adds the abstract deadlock cycles (section 4.1 of the paper). See docs/analysis.md. */
#include "common/cycles.h"
#include "common/document.h"
#include "filters/cycles/circuits.h"
#include "filters/cycles/points_to.h"

typedef struct {
  const char *input;
  int from;
  long max_cycles;
  bool stats;
} Options;

static Options read_options(int argc, char **argv) {
  Options options = {.from = FROM_ALL, .max_cycles = 64};
  const Option table[] = {
      {"from", FROM_WORDS, "where executions start (default: all)", .choice = &options.from},
      {"max-cycles", "N", "past N cycles for a start, list components (default: 64)",
       .number = &options.max_cycles},
      {"stats", NULL, "print counters to standard error", .flag = &options.stats},
      {0}};
  Command command = {"cycles", "[FILE]",
                     "Adds to a document the cycles of waits that may close into a deadlock.",
                     table};
  options.input = options_input(options_read(&command, argc, argv));
  return options;
}

static void print_stats(const World *world, const Listing *listing) {
  (void)fprintf(stderr, "cycles: from %s: objects %d, frames %d, call depth %d, cycles %d\n",
                options_from_name(world->from), world->objects.count, world->frames.count,
                world->precision.calls, listing_count(listing, world->from));
}

int main(int argc, char **argv) {
  Options options = read_options(argc, argv);
  Document *document = document_open(options.input);
  Writer *writer = writer_open(stdout);
  Program *program = program_read(document_require(document, SECTION_PROGRAM, writer));
  writer_flush(writer);

  Flow *flow = flow_analyse(program);
  Futures *futures = futures_analyse(program, flow);
  Listing *listing = listing_make(program);
  for (From start = FROM_MAIN; start <= FROM_CONTEXTS; start++) {
    if (!from_includes((From)options.from, start))
      continue;
    World *world = points_to_analyse(program, flow, futures, start);
    circuits_list(listing, world, futures, options.max_cycles);
    if (options.stats)
      print_stats(world, listing);
    world_free(world);
  }
  listing_write(listing, writer, (From)options.from, options.max_cycles);

  document_skip_rest(document);
  writer_close(writer);
  listing_free(listing);
  program_free(program);
  document_close(document);
  return EXIT_CLEAN;
}
