/* Fuzzes the ABS reader. Whatever `parse` accepts, the next filter must accept too. */
#include "common/fail.h"
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  harness_set_input(data, size);
  if (harness_run(parse_main, NULL) != EXIT_CLEAN)
    return 0;
  harness_pipe();
  if (harness_run(cycles_main, NULL) != EXIT_CLEAN)
    fail_internal("cycles refuses a document that parse wrote");
  return 0;
}
