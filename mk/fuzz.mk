# Fuzzing with libFuzzer, which needs clang. A finding is saved in $(BUILD)/fuzz.

FUZZ_SECONDS ?= 1800
FUZZERS := source document
FUZZED_FILTERS := parse cycles interfering gencontexts normalize report
FUZZ_WRAPPED := calloc reallocarray free xmlCreatePushParserCtxt xmlFreeParserCtxt
FUZZ_CFLAGS := -O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
  -fno-sanitize-coverage=stack-depth

.PHONY: fuzz fuzzers fuzz-seeds $(FUZZERS:%=fuzz-%)
fuzz: $(FUZZERS:%=fuzz-%)
	tests/fuzz/search $(BUILD)/bin $(BUILD)/fuzz

fuzzers:
	$(MAKE) $(FUZZERS:%=$(BUILD)/fuzz/%-fuzzer) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(FUZZ_CFLAGS)'

fuzz-seeds: all
	tests/fuzz/seed $(BUILD)/bin $(BUILD)/fuzz

# Standard error is closed for the filters' diagnostics; libFuzzer keeps a copy for its own.
$(FUZZERS:%=fuzz-%): fuzz-%: fuzzers fuzz-seeds
	cd $(BUILD)/fuzz && ASAN_OPTIONS=detect_leaks=0 ./$*-fuzzer $*-corpus -dict=$*.dict \
	  -max_total_time=$(FUZZ_SECONDS) -max_len=24000 -timeout=60 -close_fd_mask=2 \
	  -artifact_prefix=$*- -print_final_stats=1

# Filters may use the same names, so each becomes one object that exports only its renamed main.
define fuzzed_filter
$(BUILD)/mains/$(1).o: $(call objects,filters/$(1))
	@mkdir -p $$(@D)
	$$(LD) -r --force-group-allocation $$^ -o $$@
	objcopy --redefine-sym main=$(1)_main --keep-global-symbol=$(1)_main $$@
endef
$(foreach name,$(FUZZED_FILTERS),$(eval $(call fuzzed_filter,$(name))))

$(BUILD)/%-fuzzer: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/obj/tests/fuzz/harness.o \
  $(FUZZED_FILTERS:%=$(BUILD)/mains/%.o) $(BUILD)/libcommon.a
	$(CC) $(ALL_CFLAGS) -fsanitize=fuzzer $(FUZZ_WRAPPED:%=-Wl,--wrap=%) $^ $(ALL_LDLIBS) -o $@
