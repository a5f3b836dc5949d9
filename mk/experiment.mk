# The three task sets side by side: the table of docs/analysis.md.

EXPERIMENT_MODELS ?= $(sort $(wildcard examples/*.abs)) $(sort $(wildcard tests/cases/*.abs))

.PHONY: experiment
experiment: all
	@bench/experiment $(BUILD)/bin $(EXPERIMENT_MODELS)
