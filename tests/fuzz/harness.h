/* Runs a filter's real `main` inside a fuzzer. The build renames each to FILTER_main. */
#ifndef FUZZ_HARNESS_H
#define FUZZ_HARNESS_H

#include <stddef.h>
#include <stdint.h>

typedef int Main(int argc, char **argv);
Main parse_main, cycles_main, interfering_main, gencontexts_main, normalize_main, report_main;

/* Makes the bytes the input of the following runs. */
void harness_set_input(const uint8_t *data, size_t size);

/* Makes the last run's output the input. */
void harness_pipe(void);

/* Runs the filter with one option, or NULL, and gives its exit status. What a process would leave
   to its exit is released: memory, parsers and descriptors. */
int harness_run(Main *filter, const char *option);

#endif
