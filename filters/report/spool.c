#include "filters/report/spool.h"

#include <errno.h>

#include "common/temporary.h"

enum { MEMORY_LIMIT = 1 << 20 };

static void spill(Spool *spool) {
  size_t size = (size_t)spool->pending.count;
  spool->pending.count = 0;
  if (spool->error)
    return;
  if (!spool->file)
    spool->file = temporary_open();
  if (!spool->file || fwrite(spool->pending.items, 1, size, spool->file) != size ||
      fflush(spool->file) != 0)
    spool->error = errno;
}

/* Seven bits a byte, the lowest first; the eighth says that more follow. */
static void put_number(Spool *spool, int number) {
  for (; number >= 0x80; number >>= 7)
    VECTOR_PUSH(spool->pending, (char)(number | 0x80));
  VECTOR_PUSH(spool->pending, (char)number);
}

static int get_number(const Spool *spool) {
  int byte = getc_unlocked(spool->file);
  if (byte == EOF)
    fail("cannot read the contexts back from a temporary file");
  return byte < 0x80 ? byte : (byte & 0x7f) | get_number(spool) << 7;
}

void spool_add(Spool *spool, const Context *context) {
  put_number(spool, context->location_count);
  for (int i = 0; i < context->location_count; i++) {
    const Location *location = &context->locations[i];
    put_number(spool, location->class->index);
    put_number(spool, location->task_count);
    for (int k = 0; k < location->task_count; k++)
      put_number(spool, location->tasks[k]->index);
  }
  if (spool->pending.count > MEMORY_LIMIT)
    spill(spool);
}

void spool_rewind(Spool *spool) {
  if (spool->file || spool->error) {
    spill(spool);
  } else if (spool->pending.count) {
    spool->file = fmemopen(spool->pending.items, (size_t)spool->pending.count, "r");
    spool->error = spool->file ? 0 : errno;
  }
  if (spool->error)
    fail("cannot hold the contexts in a temporary file: %s", strerror(spool->error));
  if (spool->file)
    rewind(spool->file);
}

Context spool_next(const Spool *spool, Arena *arena, const Program *program) {
  Context context = {.location_count = get_number(spool)};
  context.locations = ARENA_NEW(arena, Location, context.location_count);
  for (int i = 0; i < context.location_count; i++) {
    Location *location = &context.locations[i];
    location->class = &program->classes[get_number(spool)];
    location->task_count = get_number(spool);
    location->tasks = ARENA_NEW(arena, const Code *, location->task_count);
    for (int k = 0; k < location->task_count; k++)
      location->tasks[k] = &program->codes[get_number(spool)];
    context.task_count += location->task_count;
  }
  return context;
}

void spool_free(Spool *spool) {
  if (spool->file)
    fclose(spool->file);
  VECTOR_FREE(spool->pending);
}
