/* impasse: runs the pipeline on a model, or one of its stages. */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "driver/pipeline.h"

static _Noreturn void run_stage(Stage stage, char **argv) {
  Arena arena = {0};
  const char *program = stage_program(&arena, stage);
  execv(program, argv);
  fail("cannot run %s: %s", program, strerror(errno));
}

/* A pipe must not take the number of a standard stream that the caller has closed. What fills the
   gap is opened the wrong way round, so that using it still fails. */
static void reserve_standard_streams(void) {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
    if (fcntl(stream, F_GETFD) < 0 &&
        open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
      fail("cannot open /dev/null: %s", strerror(errno));
}

int main(int argc, char **argv) {
  reserve_standard_streams();
  int stage = argc > 1 ? options_word_index(STAGE_WORDS, argv[1]) : -1;
  if (stage >= 0)
    run_stage((Stage)stage, argv + 1);

  Request request = request_read(argc, argv);
  int status = pipeline_run(&request);
  request_free(&request);
  return status;
}
