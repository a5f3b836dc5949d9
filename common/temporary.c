#include "common/temporary.h"

#include <unistd.h>

#include "common/text.h"

FILE *temporary_open(void) {
  const char *folder = getenv("TMPDIR");
  Text path = {0};
  text_format(&path, "%s/impasse-XXXXXX", folder && *folder ? folder : "/tmp");
  text_string(&path);
  int descriptor = mkstemp(path.items);
  FILE *file = descriptor < 0 || unlink(path.items) ? NULL : fdopen(descriptor, "w+");
  VECTOR_FREE(path);
  return file;
}
