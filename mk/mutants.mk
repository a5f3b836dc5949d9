# Breaks each reduction and analysis on purpose; MUTANTS is a pattern that selects some by name.

.PHONY: mutants
mutants:
	tests/mutants/run $(abspath $(BUILD))/mutants '$(MUTANTS)'
