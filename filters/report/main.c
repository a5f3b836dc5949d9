/* report: turns the document into something to read, and the verdict into an exit status. */
#include <errno.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "filters/report/baseline.h"
#include "filters/report/formats.h"

#define FORMAT_WORDS "text|json|html|sarif|junit|dot|abs"
static const struct Format {
  void (*write)(const Out *out, const Report *report);
  Medium medium;
  bool needs_results;
} formats[] = {
    {text_write, MEDIUM_TERMINAL, false}, {json_write, MEDIUM_JSON, false},
    {html_write, MEDIUM_MARKUP, true},    {sarif_write, MEDIUM_JSON, true},
    {junit_write, MEDIUM_MARKUP, true},   {dot_write, MEDIUM_DOT, false},
    {abs_write, MEDIUM_TERMINAL, true},
};

enum { COLOR_AUTO, COLOR_ALWAYS, COLOR_NEVER };

typedef struct {
  int format;
  int color;
  bool strict;
  bool stats;
  const char *baseline;
  Words inputs;
} Options;

static Options read_options(int argc, char **argv) {
  Options options = {0};
  const Option table[] = {
      {"format", FORMAT_WORDS, "what to write; default text", .choice = &options.format},
      {"strict", NULL, "exit 3 on the verdict 'bounded' too", .flag = &options.strict},
      {"baseline", "FILE", "fail only on deadlocks that FILE (XML, JSON, SARIF) lacks",
       .string = &options.baseline},
      {"color", "auto|always|never", "default auto: on a terminal, unless NO_COLOR is set",
       .choice = &options.color},
      {"stats", NULL, "print counters on standard error", .flag = &options.stats},
      {0}};
  const Command command = {
      "report", "[FILE]...",
      "Report the results of symexec, or explain a document of an earlier stage.\n"
      "Several files must be all the shards of one run, and are merged.\n"
      "Exits 0 for free or bounded, 1 for deadlock, 2 for an error, 3 for unknown.",
      table};
  options.inputs = options_read(&command, argc, argv);
  return options;
}

static bool wants_color(int choice) {
  const char *refusal = getenv("NO_COLOR");
  const char *terminal = getenv("TERM");
  if (choice != COLOR_AUTO)
    return choice == COLOR_ALWAYS;
  return isatty(STDOUT_FILENO) && !(refusal && *refusal) &&
         !(terminal && text_equal(terminal, "dumb"));
}

static void on_interrupt(int number) {
  (void)number;
}

/* Ctrl-C reaches every stage of a pipe, and makes symexec hand over what it has found. So the
   first one is outlived here. */
static Report *read_input(Words inputs) {
  struct stat input;
  struct sigaction before;
  sigaction(SIGINT, NULL, &before);
  if (!inputs.count && fstat(STDIN_FILENO, &input) == 0 && S_ISFIFO(input.st_mode) &&
      before.sa_handler != SIG_IGN)
    sigaction(
        SIGINT,
        &(struct sigaction){.sa_handler = on_interrupt, .sa_flags = SA_RESTART | SA_RESETHAND},
        NULL);
  Report *report = report_read(inputs);
  sigaction(SIGINT, &before, NULL);
  return report;
}

int main(int argc, char **argv) {
  Options options = read_options(argc, argv);
  const struct Format *format = &formats[options.format];
  Baseline baseline = options.baseline ? baseline_read(options.baseline) : (Baseline){0};
  Report *report = read_input(options.inputs);
  report->strict = options.strict;
  if (options.baseline)
    baseline_apply(&baseline, report);
  if (format->needs_results && report->stage != SECTION_RESULTS)
    fail("--format=%s needs a document with <results>; run 'symexec' first",
         phrase_word(report, FORMAT_WORDS, options.format));

  format->write(&(Out){stdout, format->medium, wants_color(options.color)}, report);
  if (fflush(stdout) != 0 || ferror(stdout))
    fail("cannot write the output: %s", strerror(errno));

  if (options.stats)
    fprintf(stderr, "report: contexts %ld\nreport: deadlocks %d\n", report->context_count,
            report->results.deadlocks.count);
  int status = report_exit_status(report);
  report_free(report);
  return status;
}
