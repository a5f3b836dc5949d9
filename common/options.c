#include "common/options.h"

#include <errno.h>
#include <getopt.h>
#include <stdio.h>

enum { FIRST_CODE = 256, HELP_COLUMN = 28 };

int options_word_index(const char *words, const char *word) {
  for (int index = 0;; index++) {
    size_t length = strcspn(words, "|");
    if (length == strlen(word) && strncmp(words, word, length) == 0)
      return index;
    if (!words[length])
      return -1;
    words += length + 1;
  }
}

const char *options_from_name(From from) {
  return from == FROM_MAIN ? "main" : from == FROM_CONTEXTS ? "contexts" : "all";
}

static void print_option(const char *name, const char *argument, const char *help) {
  int width = printf("  --%s%s%s", name, argument ? "=" : "", argument ? argument : "");
  if (width > HELP_COLUMN - 2) {
    putchar('\n');
    width = 0;
  }
  printf("%*s%s\n", HELP_COLUMN - width, "", help);
}

static void print_help(const Command *command) {
  printf("Usage: %s [OPTION]... %s\n%s\n\n", command->name, command->operands, command->summary);
  for (const Option *option = command->options; option->name; option++)
    print_option(option->name, option->argument, option->help);
  print_option("help", NULL, "print this help and exit");
  print_option("version", NULL, "print the version and exit");
}

static _Noreturn void finish(void) {
  if (fflush(stdout) != 0 || ferror(stdout))
    fail("cannot write the output: %s", strerror(errno));
  exit(EXIT_CLEAN);
}

static long read_number(const Option *option, const char *argument) {
  char *end = NULL;
  errno = 0;
  long number = strtol(argument, &end, 10);
  bool in_range = number >= option->least && (!option->most || number <= option->most);
  if (!errno && end != argument && !*end && in_range)
    return number;
  if (option->most)
    fail("--%s takes a whole number from %ld to %ld, not '%s'", option->name, option->least,
         option->most, argument);
  fail("--%s takes a whole number of at least %ld, not '%s'", option->name, option->least,
       argument);
}

static void apply(const Option *option, const char *argument) {
  if (option->flag) {
    *option->flag = true;
  } else if (option->number) {
    *option->number = read_number(option, argument);
  } else if (option->choice) {
    *option->choice = options_word_index(option->argument, argument);
    if (*option->choice < 0)
      fail("--%s takes %s, not '%s'", option->name, option->argument, argument);
  } else if (option->string) {
    *option->string = argument;
  } else {
    VECTOR_PUSH(*option->strings, argument);
  }
}

Words options_read(const Command *command, int argc, char **argv) {
  int count = 0;
  while (command->options[count].name)
    count++;
  struct option *table = memory_zeroed((size_t)count + 3, sizeof *table);
  for (int i = 0; i < count; i++)
    table[i] = (struct option){command->options[i].name,
                               command->options[i].flag ? no_argument : required_argument, NULL,
                               FIRST_CODE + i};
  table[count] = (struct option){"help", no_argument, NULL, 'h'};
  table[count + 1] = (struct option){"version", no_argument, NULL, 'V'};

  opterr = 0;
  for (int code = 0; (code = getopt_long(argc, argv, ":h", table, NULL)) != -1;) {
    if (code >= FIRST_CODE) {
      apply(&command->options[code - FIRST_CODE], optarg);
    } else if (code == 'h') {
      print_help(command);
      finish();
    } else if (code == 'V') {
      printf("%s (impasse) %s\n", command->name, IMPASSE_VERSION);
      finish();
    } else if (code == ':') {
      fail("option '%s' needs a value; see --help", argv[optind - 1]);
    } else if (optopt >= FIRST_CODE) {
      fail("option '--%s' takes no value", command->options[optopt - FIRST_CODE].name);
    } else if (optopt) {
      fail("unknown option '-%c'; see --help", optopt);
    } else {
      fail("unknown option '%s'; see --help", argv[optind - 1]);
    }
  }
  free(table);
  return (Words){(const char **)argv + optind, argc - optind};
}

const char *options_input(Words operands) {
  if (operands.count > 1)
    fail("expected one document, but got %d; see --help", operands.count);
  return operands.count ? operands.items[0] : NULL;
}
