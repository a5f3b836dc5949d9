#include "tests/fuzz/harness.h"

#include <fcntl.h>
#include <getopt.h>
#include <libxml/parser.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "common/text.h"

/* The linker sends the filters' calls of each NAME to __wrap_NAME; __real_NAME is the original. */
void *__real_calloc(size_t count, size_t size);
void *__real_reallocarray(void *block, size_t count, size_t size);
void __real_free(void *block);
xmlParserCtxtPtr __real_xmlCreatePushParserCtxt(xmlSAXHandlerPtr handler, void *data,
                                                const char *chunk, int size, const char *name);
void __real_xmlFreeParserCtxt(xmlParserCtxtPtr parser);

typedef struct {
  void *address;
  bool is_parser;
} Held;

/* The newest is last, and mostly the first to be freed. */
static Held *held;
static size_t held_count, held_capacity;
static int input = -1;

static void *hold(void *address, bool is_parser) {
  if (held_count == held_capacity) {
    held_capacity = 2 * held_capacity + 1024;
    held = __real_reallocarray(held, held_capacity, sizeof *held);
    if (!held)
      abort();
  }
  held[held_count++] = (Held){address, is_parser};
  return address;
}

__attribute__((no_sanitize("coverage"))) static void forget(const void *address) {
  for (size_t i = held_count; address && i-- > 0;)
    if (held[i].address == address) {
      held[i] = held[--held_count];
      return;
    }
}

void *__wrap_calloc(size_t count, size_t size) {
  return hold(__real_calloc(count, size), false);
}

void *__wrap_reallocarray(void *block, size_t count, size_t size) {
  forget(block);
  return hold(__real_reallocarray(block, count, size), false);
}

void __wrap_free(void *block) {
  forget(block);
  __real_free(block);
}

xmlParserCtxtPtr __wrap_xmlCreatePushParserCtxt(xmlSAXHandlerPtr handler, void *data,
                                                const char *chunk, int size, const char *name) {
  return hold(__real_xmlCreatePushParserCtxt(handler, data, chunk, size, name), true);
}

void __wrap_xmlFreeParserCtxt(xmlParserCtxtPtr parser) {
  forget(parser);
  __real_xmlFreeParserCtxt(parser);
}

static void release_held(void) {
  for (; held_count; held_count--) {
    Held last = held[held_count - 1];
    if (last.is_parser)
      __real_xmlFreeParserCtxt(last.address);
    else
      __real_free(last.address);
  }
}

static void require(bool success) {
  if (!success)
    fail_internal("the fuzzer cannot use its files in memory");
}

static void empty(int file) {
  require(ftruncate(file, 0) == 0 && lseek(file, 0, SEEK_SET) == 0);
}

void harness_set_input(const uint8_t *data, size_t size) {
  if (input < 0) {
    require(dup2(memfd_create("output", 0), STDOUT_FILENO) >= 0);
    input = memfd_create("input", 0);
  }
  empty(input);
  require(write(input, data, size) == (ssize_t)size);
}

void harness_pipe(void) {
  off_t start = 0;
  off_t size = lseek(STDOUT_FILENO, 0, SEEK_CUR);
  empty(input);
  require(sendfile(input, STDOUT_FILENO, &start, (size_t)size) == size);
}

static int run_caught(Main *filter, int argc, char **argv) {
  static jmp_buf refusal;
  if (setjmp(refusal))
    return EXIT_ERROR;
  fail_catch(&refusal);
  optind = 0;
  return filter(argc, argv);
}

int harness_run(Main *filter, const char *option) {
  char path[32];
  (void)snprintf(path, sizeof path, "/dev/fd/%d", input);
  char *argv[] = {"filter", path, (char *)option, NULL};
  int first_free = dup(input);
  close(first_free);
  empty(STDOUT_FILENO);
  int status = run_caught(filter, option ? 3 : 2, argv);
  fail_catch(NULL);
  (void)fflush(stdout);
  release_held();
  close(first_free);
  return status;
}
