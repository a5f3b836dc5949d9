#include "tests/differential/trial.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/document.h"

enum { PATIENCE_SECONDS = 60, MAX_COMMAND = 256 };

void file_read(const char *path, Text *contents) {
  FILE *file = fopen(path, "r");
  if (!file)
    fail("cannot read %s: %s", path, strerror(errno));
  char chunk[BUFSIZ];
  for (size_t size; (size = fread(chunk, 1, sizeof chunk, file)) > 0;)
    text_append(contents, chunk, size);
  (void)fclose(file);
}

/* A file that is truncated and written again makes ext4 flush it; a new one does not. */
void file_write(const char *path, const char *contents) {
  unlink(path);
  FILE *file = fopen(path, "w");
  if (!file || fputs(contents, file) == EOF || fclose(file) != 0)
    fail("cannot write %s: %s", path, strerror(errno));
}

void trial_complain(Trial *trial, const char *complaint, Sites sites) {
  if (trial->complaint)
    return;
  trial->complaint = complaint;
  sites_print(trial->model, sites, &trial->detail);
}

static void on_alarm(int signal) {
  (void)signal; /* It only interrupts the wait. */
}

/* The wait status; a stage that hangs is killed. */
static int run_process(const char *path, char *const *argv, const char *output) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  unlink(output);
  unlink("errors");
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, output, O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "errors", O_WRONLY | O_CREAT, 0600);
  pid_t child;
  int error = posix_spawn(&child, path, &files, NULL, argv, environ);
  posix_spawn_file_actions_destroy(&files);
  if (error)
    fail("cannot run %s: %s", path, strerror(error));
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
  alarm(PATIENCE_SECONDS);
  int status;
  while (waitpid(child, &status, 0) < 0)
    kill(child, SIGKILL);
  alarm(0);
  return status;
}

void trial_run(Trial *trial, const char *input, const char *output, const char *command, ...) {
  if (trial->complaint)
    return;
  char line[MAX_COMMAND];
  va_list arguments;
  va_start(arguments, command);
  (void)vsnprintf(line, sizeof line, command, arguments);
  va_end(arguments);
  text_format(&trial->commands, "%s %s >%s\n", line, input, output);

  Arena arena = {0};
  Words words = text_words(&arena, arena_format(&arena, "%s %s", line, input));
  char **argv = ARENA_NEW(&arena, char *, (size_t)words.count + 1);
  memcpy(argv, words.items, (size_t)words.count * sizeof *argv);
  int status = run_process(arena_format(&arena, "%s/%s", trial->bin, argv[0]), argv, output);
  arena_free(&arena);
  if (status != 0) {
    trial_complain(trial, WIFEXITED(status) ? "a stage fails" : "a stage crashes or hangs", 0);
    file_read("errors", &trial->detail);
  }
}

void trial_parse(Trial *trial, Style style) {
  if (trial->complaint)
    return;
  trial->source.count = 0;
  model_print(trial->model, style, &trial->source);
  file_write("model.abs", text_string(&trial->source));
  /* Without a `new cog` in it, nothing shows that a model's `new` is the old one. */
  bool ambiguous = style.old_syntax && !strstr(text_string(&trial->source), "new cog");
  trial_run(trial, "model.abs", "program", ambiguous ? "parse --new=local" : "parse");
}

static int count_tasks(const char *context) {
  const char *end = strstr(context, "</context>");
  int count = 0;
  for (const char *at = context; (at = strstr(at + 1, "<task ")) && at < end;)
    count++;
  return count;
}

void trial_keep_small_contexts(Trial *trial, const char *document, int most_tasks) {
  if (trial->complaint)
    return;
  Text whole = {0};
  file_read(document, &whole);
  char *large = strstr(text_string(&whole), "<context ");
  while (large && count_tasks(large) <= most_tasks)
    large = strstr(large + 1, "<context ");
  if (large) {
    text_format(&trial->commands, "(keep the contexts of up to %d tasks)\n", most_tasks);
    whole.count = (int)(large - whole.items);
    text_format(&whole, "<cut tasks=\"%d\"/></contexts></impasse>\n", most_tasks);
    file_write(document, text_string(&whole));
  }
  VECTOR_FREE(whole);
}

/* The element with that id, at any depth. */
static const Element *find_id(const Element *parent, const char *id) {
  ELEMENT_EACH (child, parent) {
    const char *own = element_find(child, "id");
    const Element *found = own && text_equal(own, id) ? child : find_id(child, id);
    if (found)
      return found;
  }
  return NULL;
}

/* The model's wait sites that the `wait` children name. Dead code has sites that it lacks. */
static Sites read_sites(const Model *model, const Element *program, const Element *parent) {
  Sites sites = 0;
  ELEMENT_EACH (wait, parent) {
    const char *id = element_find(wait, "site");
    const Element *site = id ? find_id(program, id) : NULL;
    int line = site ? element_number(site, "line", NONE) : NONE;
    for (int i = 0; i < model->sites.count; i++)
      if (model->sites.items[i]->line == line)
        sites |= (Sites)1 << i;
  }
  return sites;
}

static void read_results(const Model *model, const Element *program, const Element *results,
                         Answer *answer) {
  const char *stopped = element_find(results, "stopped");
  answer->verdict =
      (Verdict)element_choice(results, "verdict", "free|bounded|unknown|deadlock", NONE);
  answer->cut_short = stopped && !text_equal(stopped, "deadlocks");
  answer->has_bound = element_child(results, "bound") || element_child(results, "gap");
  ELEMENT_EACH (child, results)
    if (element_is(child, "deadlock") && text_equal(element_require(child, "kind"), "cycle"))
      VECTOR_PUSH(answer->deadlocks, read_sites(model, program, element_child(child, "waits")));
}

Answer trial_read(Trial *trial, const char *document) {
  Answer answer = {.whole_up_to = INT_MAX};
  if (trial->complaint)
    return answer;
  Document *input = document_open(document);
  const Element *program = document_require(input, SECTION_PROGRAM, NULL);
  const Element *cycles = document_read(input, SECTION_CYCLES, NULL);
  for (const Element *cycle = cycles ? cycles->children : NULL; cycle; cycle = cycle->next)
    if (element_is(cycle, "cycle"))
      VECTOR_PUSH(answer.cycles, (StaticCycle){read_sites(trial->model, program, cycle),
                                               element_flag(cycle, "component")});
  document_read(input, SECTION_INTERFERING, NULL);
  const Element *contexts = document_read(input, SECTION_CONTEXTS, NULL);
  for (const Element *cut = contexts ? contexts->children : NULL; cut; cut = cut->next)
    if (element_is(cut, "cut") && element_number(cut, "tasks", 0) < answer.whole_up_to)
      answer.whole_up_to = element_number(cut, "tasks", 0);
  const Element *results = document_read(input, SECTION_RESULTS, NULL);
  if (results)
    read_results(trial->model, program, results, &answer);
  document_close(input);
  return answer;
}

void answer_free(Answer *answer) {
  VECTOR_FREE(answer->deadlocks);
  VECTOR_FREE(answer->cycles);
}

void trial_free(Trial *trial) {
  VECTOR_FREE(trial->source);
  VECTOR_FREE(trial->commands);
  VECTOR_FREE(trial->detail);
}
