# Checks each model in $(MODELS), and keeps every stage in $(CACHE): only what a change touches is
# redone. The search is split into shards, which `make -j` runs side by side.
#
#   make -j2 -k MODELS=path/to/models

MODELS ?= .
CACHE ?= cache
SHARDS ?= 2

names := $(basename $(notdir $(wildcard $(MODELS)/*.abs)))
shards := $(shell seq $(SHARDS))

.PHONY: check clean
.DELETE_ON_ERROR:
.SECONDARY:

# A report is not cached: it prints, and its status is the verdict.
check: $(names:%=check-%)

check-%: $(foreach k,$(shards),$(CACHE)/%.$(k)-of-$(SHARDS).xml)
	impasse report $^

$(CACHE)/%.program.xml: $(MODELS)/%.abs
	@mkdir -p $(@D)
	impasse parse $< >$@

%.cycles.xml: %.program.xml
	impasse cycles $< >$@

%.tasks.xml: %.cycles.xml
	impasse interfering $< >$@

%.contexts.xml: %.tasks.xml
	impasse gencontexts $< >$@

%.normal.xml: %.contexts.xml
	impasse normalize $< >$@

define shard
%.$(1)-of-$(SHARDS).xml: %.normal.xml
	impasse symexec --jobs=1 --shard=$(1)/$(SHARDS) $$< >$$@
endef
$(foreach k,$(shards),$(eval $(call shard,$(k))))

clean:
	$(RM) -r $(CACHE)
