# The differential test: impasse against a reference explorer, on random models.

SOAK_SEED ?= 1
SOAK_MODELS ?= 100000

$(eval $(call program,$(BUILD)/tests/differential,tests/differential))

.PHONY: soak
soak: all $(BUILD)/tests/differential
	@mkdir -p $(BUILD)/soak
	$(BUILD)/tests/differential --bin=$(abspath $(BUILD)/bin) --work=$(BUILD)/soak \
	  --seed=$(SOAK_SEED) --count=$(SOAK_MODELS) $(SOAK_FLAGS)

test-programs: $(BUILD)/tests/differential
