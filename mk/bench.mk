# The benchmark. Each part prints one table of docs/performance.md.

BENCH_PARTS := safe buggy threads startup scaling largest
BENCH = python3 -B bench/run.py --bin=$(BUILD)/bin $(BENCH_FLAGS)

.PHONY: bench $(BENCH_PARTS:%=bench-%) lint-python
bench: all
	@$(BENCH) $(BENCH_PARTS)

$(BENCH_PARTS:%=bench-%): bench-%: all
	@$(BENCH) $*

lint: lint-python
lint-python:
	@flake8 --max-line-length=100 bench
	@mypy --strict --no-error-summary --cache-dir=$(BUILD)/mypy bench
