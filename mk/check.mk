# The test suite, the linters, and the suite again under the sanitizers.

.PHONY: test lint lint-format lint-shell format sanitize sanitize-threads test-programs

TESTS ?= tests

# Whatever else the tests run is a prerequisite of this target.
test-programs: all

test: test-programs
	IMPASSE_BUILD=$(abspath $(BUILD)) tests/run $(TESTS)

SOURCE_FOLDERS = $(wildcard common driver filters tests bench examples)
C_FILES := $(shell find $(SOURCE_FOLDERS) -name '*.[ch]')
SHELL_FILES = $(shell find $(SOURCE_FOLDERS) $(wildcard packaging) -name '*.bats' -o -name '*.bash') \
  $(shell grep -rlE '^.!.*(/| )(ba)?sh$$' .ci setup check $(SOURCE_FOLDERS))

# One stamp a file, so that `make -j lint` uses every core and checks only what changed.
$(BUILD)/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(ALL_CPPFLAGS) -std=c11 >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint: lint-shell lint-format $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-shell:
	@shellcheck --external-sources --source-path=SCRIPTDIR $(sort $(SHELL_FILES))

format:
	@clang-format -i $(C_FILES)

# A finding ends the program with status 99, which no test expects. Leaks are not findings: a
# filter leaves what lives as long as it does to the exit.
sanitize:
	ASAN_OPTIONS=exitcode=99:detect_leaks=0:allocator_may_return_null=1 \
	UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 IMPASSE_SANITIZER=address \
	$(MAKE) test BUILD=$(BUILD)/address \
	  CFLAGS='-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all'

# ThreadSanitizer cannot run with the wide address randomisation of recent kernels.
sanitize-threads:
	TSAN_OPTIONS=exitcode=99:halt_on_error=1 IMPASSE_SANITIZER=thread \
	$(shell setarch -R true 2>/dev/null && echo setarch -R) \
	$(MAKE) test BUILD=$(BUILD)/thread TESTS=tests/threads.bats CFLAGS='-O1 -g1 -fsanitize=thread'
