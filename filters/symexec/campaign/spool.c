/* Records hold pointers into the program, which stay good as long as the process. */
#include "filters/symexec/campaign/spool.h"

#include <errno.h>

#include "common/temporary.h"

enum { MAX_IN_MEMORY = 4 << 20 };

static _Noreturn void give_up(void) {
  fail("cannot keep the contexts in a temporary file: %s", strerror(errno));
}

static void put(Spool *spool, const void *bytes, size_t size) {
  if (!size)
    return;
  if (spool->memory.count + size <= MAX_IN_MEMORY && !spool->file) {
    text_append(&spool->memory, bytes, size);
    return;
  }
  spool->file = spool->file ? spool->file : temporary_open();
  if (!spool->file || fwrite(bytes, size, 1, spool->file) != 1)
    give_up();
}

static void *take(Spool *spool, Arena *arena, size_t size) {
  void *bytes = arena_alloc(arena, 1, size);
  if (size && spool->position < spool->memory.count) {
    memcpy(bytes, &spool->memory.items[spool->position], size);
    spool->position += (int)size;
  } else if (size && fread(bytes, size, 1, spool->file) != 1) {
    give_up();
  }
  return bytes;
}

void spool_write(Spool *spool, const Entry *entry) {
  const Context *context = &entry->context;
  size_t id_size = strlen(context->id) + 1;
  put(spool, entry, sizeof *entry);
  put(spool, &id_size, sizeof id_size);
  put(spool, context->id, id_size);
  put(spool, context->cycles, (size_t)context->cycle_count * sizeof(Cycle *));
  put(spool, context->locations, (size_t)context->location_count * sizeof(Location));
  for (int i = 0; i < context->location_count; i++)
    put(spool, context->locations[i].tasks,
        (size_t)context->locations[i].task_count * sizeof(Code *));
  spool->count++;
}

void spool_rewind(Spool *spool) {
  spool->position = 0;
  spool->left = spool->count;
  if (spool->file && (fflush(spool->file) || fseek(spool->file, 0, SEEK_SET)))
    give_up();
}

bool spool_read(Spool *spool, Arena *arena, Entry *entry) {
  if (!spool->left)
    return false;
  spool->left--;
  *entry = *(Entry *)take(spool, arena, sizeof *entry);
  Context *context = &entry->context;
  context->id = take(spool, arena, *(size_t *)take(spool, arena, sizeof(size_t)));
  context->cycles = take(spool, arena, (size_t)context->cycle_count * sizeof(Cycle *));
  context->locations = take(spool, arena, (size_t)context->location_count * sizeof(Location));
  for (int i = 0; i < context->location_count; i++)
    context->locations[i].tasks =
        take(spool, arena, (size_t)context->locations[i].task_count * sizeof(Code *));
  return true;
}

void spool_free(Spool *spool) {
  VECTOR_FREE(spool->memory);
  if (spool->file)
    (void)fclose(spool->file);
  *spool = (Spool){0};
}
