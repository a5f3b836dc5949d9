#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/names.h"
#include "filters/parse/bounds.h"
#include "filters/parse/source.h"

enum { CHUNK = 65536 };

typedef struct {
  Arena *arena;
  Sources sources;
  Names seen; /* files and folders, by device and inode */
  size_t bytes;
} Reader;

static _Noreturn void cannot_read(const char *path) {
  fail_at((Position){.file = path}, "cannot read it: %s", strerror(errno));
}

static void read_stream(Reader *reader, const char *name, int descriptor) {
  Text bytes = {0};
  for (;;) {
    VECTOR_RESERVE(bytes, bytes.count + CHUNK);
    ssize_t got = read(descriptor, bytes.items + bytes.count, CHUNK);
    if (got == 0)
      break;
    if (got < 0 && errno == EINTR)
      continue;
    if (got < 0)
      cannot_read(name);
    bytes.count += (int)got;
    reader->bytes += (size_t)got;
    if (reader->bytes > MAX_INPUT_BYTES)
      fail_at((Position){.file = name}, "the model is larger than the limit of %d MB",
              MAX_INPUT_BYTES >> 20);
  }
  Source *source = source_decode(reader->arena, name, bytes.items, (size_t)bytes.count);
  source->index = reader->sources.count;
  PUSH(reader->arena, reader->sources, source);
  VECTOR_FREE(bytes);
}

static int is_visible(const struct dirent *entry) {
  return entry->d_name[0] != '.';
}

static int by_bytes(const struct dirent **a, const struct dirent **b) {
  return strcmp((*a)->d_name, (*b)->d_name);
}

static bool belongs_to_model(const char *path) {
  struct stat status;
  const char *extension = strrchr(path, '.');
  bool named = extension && strcasecmp(extension, ".abs") == 0;
  if (stat(path, &status) != 0)
    return named; /* reading it will say why it fails */
  return S_ISDIR(status.st_mode) || (named && S_ISREG(status.st_mode));
}

static void read_path(Reader *reader, const char *path, int depth);

static void read_folder(Reader *reader, const char *path, int depth) {
  if (depth > MAX_FOLDER_DEPTH)
    fail_at((Position){.file = path}, "folders are nested deeper than the limit of %d",
            MAX_FOLDER_DEPTH);
  struct dirent **entries = NULL;
  int count = scandir(path, &entries, is_visible, by_bytes);
  if (count < 0)
    cannot_read(path);
  const char *separator = path[strlen(path) - 1] == '/' ? "" : "/";
  for (int i = 0; i < count; i++) {
    const char *child = arena_format(reader->arena, "%s%s%s", path, separator, entries[i]->d_name);
    if (belongs_to_model(child))
      read_path(reader, child, depth + 1);
    free(entries[i]);
  }
  free(entries);
}

static void read_path(Reader *reader, const char *path, int depth) {
  bool is_input = text_equal(path, "-");
  const char *name = is_input ? "<stdin>" : path;
  int descriptor = is_input ? STDIN_FILENO : open(path, O_RDONLY);
  struct stat status;
  if (descriptor < 0 || fstat(descriptor, &status) != 0)
    cannot_read(name);
  char *key = arena_format(reader->arena, "%llx:%llx", (unsigned long long)status.st_dev,
                           (unsigned long long)status.st_ino);
  if (names_add(&reader->seen, reader->arena, key, key)) {
    if (S_ISDIR(status.st_mode) && !is_input)
      read_folder(reader, path, depth);
    else
      read_stream(reader, name, descriptor);
  }
  if (!is_input)
    close(descriptor);
}

Sources source_read_all(Arena *arena, Words paths) {
  Reader reader = {.arena = arena};
  if (!paths.count)
    read_path(&reader, "-", 0);
  for (int i = 0; i < paths.count; i++)
    read_path(&reader, paths.items[i], 0);
  if (!reader.sources.count)
    fail_at((Position){.file = paths.items[0]}, "the folder holds no .abs file");
  return reader.sources;
}
