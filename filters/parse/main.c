/* parse: reads a model, checks it, and writes it as a core program. */
#include "common/options.h"
#include "filters/parse/front.h"

int main(int argc, char **argv) {
  FrontOptions options = {.messages = stderr};
  bool stats = false;
  const Option table[] = {
      {"product", "NAME", "apply the deltas of this product", .string = &options.product},
      {"new", "auto|cog|local", "what a plain 'new' makes (default: auto)",
       .choice = &options.new_meaning},
      {"uncaught", "survive|kill", "fate of an object with no recover block (default: survive)",
       .choice = &options.uncaught},
      {"stats", NULL, "print counters on standard error", .flag = &stats},
      {0}};
  const Command command = {
      "parse", "[FILE|FOLDER]...",
      "Check an ABS model and write it as a core program: the first section of the\n"
      "document. With no FILE, or with -, read standard input.",
      table};
  Words paths = options_read(&command, argc, argv);

  Arena arena = {0};
  Sources sources = source_read_all(&arena, paths);
  int instructions = front_translate(&arena, sources, &options, stdout);

  if (stats)
    fprintf(stderr, "parse: files %d\nparse: instructions %d\n", sources.count, instructions);
  arena_free(&arena);
  return EXIT_CLEAN;
}
