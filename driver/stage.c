#include "driver/stage.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

const char *stage_name(Stage stage) {
  static const char *const names[STAGE_COUNT] = {
      "parse", "cycles", "interfering", "gencontexts", "normalize", "symexec", "report"};
  return names[stage];
}

static const char *own_directory(Arena *arena) {
  char path[PATH_MAX];
  ssize_t length = readlink("/proc/self/exe", path, sizeof path);
  const char *slash = length > 0 ? memrchr(path, '/', (size_t)length) : NULL;
  if (!slash)
    fail("cannot find the filters: /proc/self/exe: %s", strerror(errno));
  return arena_string(arena, path, (size_t)(slash - path));
}

const char *stage_program(Arena *arena, Stage stage) {
  static const char *const places[] = {"../libexec/impasse/", ""};
  const char *directory = own_directory(arena);
  for (size_t i = 0; i < COUNT_OF(places); i++) {
    const char *path = arena_format(arena, "%s/%s%s", directory, places[i], stage_name(stage));
    if (access(path, X_OK) == 0)
      return path;
  }
  fail("cannot find the filter '%s' in %s or in %s/%s", stage_name(stage), directory, directory,
       places[0]);
}
