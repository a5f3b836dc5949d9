#include "driver/keep.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *path_of(Request *request, Stage stage) {
  return arena_format(&request->arena, "%s/%s.%s", request->keep, stage_name(stage),
                      stage == request->last ? request->ending : "xml");
}

static void make_directories(Arena *arena, const char *directory) {
  char *path = arena_format(arena, "%s/", directory);
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
      fail_at((Position){.file = path}, "cannot make the directory: %s", strerror(errno));
    *slash = '/';
  }
}

static bool same_file(const char *a, const char *b) {
  struct stat first;
  struct stat second;
  return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

void keep_prepare(Request *request) {
  if (!*request->keep)
    fail("--keep needs the name of a directory");
  make_directories(&request->arena, request->keep);
  for (Stage stage = 0; stage < STAGE_COUNT; stage++)
    for (int i = 0; i < request->inputs.count; i++)
      if (same_file(path_of(request, stage), request->inputs.items[i]))
        fail_at((Position){.file = request->inputs.items[i]},
                "--keep would overwrite this input; keep to another directory");
  for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
    const char *path = path_of(request, stage);
    if (unlink(path) != 0 && errno != ENOENT)
      fail_at((Position){.file = path}, "cannot replace: %s", strerror(errno));
  }
}

bool keep_open(Kept *kept, Request *request, Stage stage) {
  /* A file without a name vanishes by itself, however the driver ends. */
  *kept = (Kept){path_of(request, stage), NULL,
                 open(request->keep, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666)};
  if (kept->descriptor < 0) {
    kept->draft = arena_format(&request->arena, "%s.%d.part", kept->path, getpid());
    kept->descriptor = open(kept->draft, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  }
  return kept->descriptor >= 0;
}

static void write_all(int descriptor, const char *name, const char *bytes, ssize_t size) {
  while (size > 0) {
    ssize_t written = write(descriptor, bytes, (size_t)size);
    if (written < 0)
      fail("cannot write %s: %s", name, strerror(errno));
    bytes += written;
    size -= written;
  }
}

void keep_copy(const Kept *kept) {
  char bytes[65536];
  for (ssize_t size = 0; (size = read(STDIN_FILENO, bytes, sizeof bytes)) != 0;) {
    if (size < 0)
      fail("cannot read the pipe: %s", strerror(errno));
    write_all(kept->descriptor, kept->path, bytes, size);
    write_all(STDOUT_FILENO, "the output", bytes, size);
  }
  /* A network file system may report a full disk only now. */
  if (close(kept->descriptor) != 0)
    fail("cannot write %s: %s", kept->path, strerror(errno));
  _exit(EXIT_CLEAN);
}

bool keep_commit(Kept *kept) {
  char unnamed[32];
  snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", kept->descriptor);
  if (kept->draft ? rename(kept->draft, kept->path)
                  : linkat(AT_FDCWD, unnamed, AT_FDCWD, kept->path, AT_SYMLINK_FOLLOW))
    return false;
  kept->draft = NULL;
  keep_drop(kept);
  return true;
}

void keep_drop(Kept *kept) {
  if (!kept->path)
    return;
  if (kept->descriptor >= 0 && kept->draft)
    unlink(kept->draft);
  if (kept->descriptor >= 0)
    close(kept->descriptor);
  kept->path = NULL;
}
