#include "driver/pipeline.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "driver/keep.h"

enum { NONE = -1, PIPE_SIZE = 1 << 18 };

/* A filter, or the process that copies its output for --keep. */
typedef struct {
  Stage stage;
  pid_t pid;  /* 0 once it has ended */
  int output; /* our end of the pipe that it writes, or NONE */
  bool copies;
  Kept kept;
} Process;

typedef struct {
  Request *request;
  Process processes[2 * STAGE_COUNT];
  int count;
  int running;
  int status;
  bool broken_pipe;
  double interrupted_at; /* 0 before the first SIGINT */
  sigset_t watched;
  sigset_t inherited;
} Pipeline;

static void stop_all(Pipeline *pipeline) {
  for (int i = 0; i < pipeline->count; i++)
    if (pipeline->processes[i].pid > 0)
      kill(pipeline->processes[i].pid, SIGKILL);
  for (int i = 0; i < pipeline->count; i++) {
    if (pipeline->processes[i].pid > 0)
      waitpid(pipeline->processes[i].pid, NULL, 0);
    keep_drop(&pipeline->processes[i].kept);
  }
}

static _Noreturn void give_up(Pipeline *pipeline, const char *action, const char *object) {
  int error = errno;
  stop_all(pipeline);
  fail("cannot %s %s: %s", action, object, strerror(error));
}

/* A shell stops its script only if the command died of the signal. */
static _Noreturn void die_of(Pipeline *pipeline, int number) {
  stop_all(pipeline);
  signal(number, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, number);
  sigprocmask(SIG_UNBLOCK, &only, NULL);
  raise(number);
  fail_exit();
}

static void set_signals(const Pipeline *pipeline, const Process *process) {
  sigset_t blocked = pipeline->inherited;
  signal(SIGPIPE, SIG_DFL);
  signal(SIGXFSZ, SIG_IGN); /* The write then fails, with a message. */
  /* A terminal sends Ctrl-C to all of them, but the others must carry the results out. */
  if (process->copies || process->stage != STAGE_SYMEXEC)
    signal(SIGINT, SIG_IGN);
  if (process->stage == STAGE_GENCONTEXTS)
    sigaddset(&blocked, SIGUSR1); /* until it is ready for it */
  sigprocmask(SIG_SETMASK, &blocked, NULL);
}

static _Noreturn void become(const Pipeline *pipeline, const Process *process, int input) {
  if ((input != NONE && dup2(input, STDIN_FILENO) < 0) ||
      (process->output != NONE && dup2(process->output, STDOUT_FILENO) < 0))
    fail("cannot join the pipes: %s", strerror(errno));
  set_signals(pipeline, process);
  if (process->copies) {
    for (int i = 0; i < pipeline->count; i++)
      if (pipeline->processes[i].output != NONE)
        close(pipeline->processes[i].output);
    keep_copy(&process->kept);
  }
  const char **command = pipeline->request->commands[process->stage].items;
  execv(command[0], (char *const *)command);
  fail("cannot run %s: %s", command[0], strerror(errno));
}

/* Takes over `input`, and returns the input of the next process. */
static int start(Pipeline *pipeline, Stage stage, bool copies, int input) {
  Request *request = pipeline->request;
  bool last = stage == request->last && (copies || !request->keep);
  int ends[2] = {NONE, NONE};
  if (!last && pipe2(ends, O_CLOEXEC) != 0)
    give_up(pipeline, "make a pipe for", stage_name(stage));
  if (!last)
    fcntl(ends[1], F_SETPIPE_SZ, PIPE_SIZE); /* only a matter of speed */
  Process *process = &pipeline->processes[pipeline->count++];
  *process = (Process){.stage = stage, .output = ends[1], .copies = copies};
  if (copies && !keep_open(&process->kept, request, stage))
    give_up(pipeline, "write", process->kept.path);

  pid_t driver = getpid();
  process->pid = fork();
  if (process->pid < 0)
    give_up(pipeline, "start", stage_name(stage));
  if (process->pid == 0) {
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() != driver)
      fail_exit();
    if (!last)
      close(ends[0]);
    become(pipeline, process, input);
  }
  pipeline->running++;
  if (input != NONE)
    close(input);
  return ends[0];
}

static bool ended_well(const Process *process, int status) {
  if (!WIFEXITED(status))
    return false;
  int code = WEXITSTATUS(status);
  bool gives_verdict = process->stage == STAGE_REPORT && !process->copies;
  return code == EXIT_CLEAN || (gives_verdict && (code == EXIT_DEADLOCK || code == EXIT_UNKNOWN));
}

static _Noreturn void report_failure(Pipeline *pipeline, const Process *process, int status) {
  const char *name = process->copies ? "the copy for --keep" : stage_name(process->stage);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGINT)
    die_of(pipeline, SIGINT);
  stop_all(pipeline);
  if (WIFSIGNALED(status))
    fail("%s was ended by signal %d (%s)", name, WTERMSIG(status), strsignal(WTERMSIG(status)));
  if (WEXITSTATUS(status) != EXIT_ERROR)
    fail("%s failed with status %d", name, WEXITSTATUS(status));
  fail_exit(); /* It has given its own message. */
}

static void on_end(Pipeline *pipeline, Process *process, int status) {
  process->pid = 0;
  pipeline->running--;
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPIPE && process->output == NONE)
    die_of(pipeline, SIGPIPE);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPIPE) {
    /* A later process has ended, or is about to: the cause is with that one. */
    pipeline->broken_pipe = true;
  } else if (!ended_well(process, status)) {
    report_failure(pipeline, process, status);
  } else if (process->copies && !pipeline->broken_pipe && !keep_commit(&process->kept)) {
    give_up(pipeline, "write", process->kept.path);
  } else if (!process->copies && process->stage == pipeline->request->last) {
    pipeline->status = WEXITSTATUS(status);
  }
  if (process->output != NONE)
    close(process->output);
}

static void reap(Pipeline *pipeline) {
  for (int i = pipeline->count - 1; i >= 0; i--) {
    Process *process = &pipeline->processes[i];
    int status = 0;
    if (process->pid && waitpid(process->pid, &status, WNOHANG) > 0)
      on_end(pipeline, process, status);
  }
}

static void signal_stage(const Pipeline *pipeline, Stage stage, int number) {
  for (int i = 0; i < pipeline->count; i++) {
    const Process *process = &pipeline->processes[i];
    if (process->pid && process->stage == stage && !process->copies)
      kill(process->pid, number);
  }
}

static bool search_has_begun(const Pipeline *pipeline) {
  for (int i = 0; i < pipeline->count; i++)
    if (pipeline->processes[i].pid && pipeline->processes[i].stage < STAGE_GENCONTEXTS)
      return false;
  return pipeline->request->last >= STAGE_SYMEXEC;
}

/* The first Ctrl-C asks for the results so far, and a second for the end. One may arrive twice,
   as from `timeout`, which signals both the process and its group. */
static void on_interrupt(Pipeline *pipeline) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  double now = (double)clock.tv_sec + (double)clock.tv_nsec / 1e9;
  reap(pipeline);
  if (pipeline->interrupted_at > 0) {
    if (now - pipeline->interrupted_at > 0.5)
      die_of(pipeline, SIGINT);
    return;
  }
  if (!search_has_begun(pipeline))
    die_of(pipeline, SIGINT);
  pipeline->interrupted_at = now;
  signal_stage(pipeline, STAGE_SYMEXEC, SIGINT);
  signal_stage(pipeline, STAGE_GENCONTEXTS, SIGUSR1);
}

/* Signals are blocked and taken one at a time, so none can fall between two steps. */
static void watch_signals(Pipeline *pipeline) {
  static const int ending[] = {SIGHUP, SIGQUIT, SIGTERM};
  signal(SIGCHLD, SIG_DFL);
  sigemptyset(&pipeline->watched);
  sigaddset(&pipeline->watched, SIGCHLD);
  sigaddset(&pipeline->watched, SIGALRM);
  sigaddset(&pipeline->watched, SIGINT);
  for (size_t i = 0; i < COUNT_OF(ending); i++) {
    struct sigaction action;
    if (sigaction(ending[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) /* nohup */
      sigaddset(&pipeline->watched, ending[i]);
  }
  sigprocmask(SIG_BLOCK, &pipeline->watched, &pipeline->inherited);
}

static void supervise(Pipeline *pipeline) {
  /* A search that is out of time still reads its input to the end, so the list must end too. */
  alarm(pipeline->request->timeout);
  while (pipeline->running) {
    int number = sigwaitinfo(&pipeline->watched, NULL);
    if (number == SIGCHLD)
      reap(pipeline);
    else if (number == SIGINT)
      on_interrupt(pipeline);
    else if (number == SIGALRM && search_has_begun(pipeline))
      signal_stage(pipeline, STAGE_GENCONTEXTS, SIGUSR1);
    else if (number == SIGALRM)
      alarm(1);
    else if (number > 0)
      die_of(pipeline, number);
  }
}

int pipeline_run(Request *request) {
  Pipeline pipeline = {.request = request, .status = EXIT_ERROR};
  if (request->keep)
    keep_prepare(request);
  watch_signals(&pipeline);
  int input = NONE;
  for (Stage stage = 0; stage <= request->last; stage++) {
    input = start(&pipeline, stage, false, input);
    if (request->keep)
      input = start(&pipeline, stage, true, input);
  }
  supervise(&pipeline);
  if (pipeline.broken_pipe) {
    stop_all(&pipeline);
    fail("a stage ended before it had read its input");
  }
  return pipeline.status;
}
