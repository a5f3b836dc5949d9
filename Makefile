# Builds each directory under filters/, and driver/, into one program in $(BUILD)/bin.
# Further targets (test, lint, install, bench, ...) stand in mk/, a file for each subject.

VERSION := 1.0.0
BUILD ?= build
CFLAGS ?= -O2 -g

FILTERS := $(notdir $(wildcard filters/*))
PROGRAMS := $(FILTERS) $(if $(wildcard driver),impasse)

ALL_CPPFLAGS = -I. -D_GNU_SOURCE -DIMPASSE_VERSION='"$(VERSION)"' $(XML_CPPFLAGS) $(CPPFLAGS)
ALL_CFLAGS = -std=c11 -Wall -Wextra -Wshadow -Wstrict-prototypes $(WERROR) $(CFLAGS)
XML_CPPFLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags libxml-2.0))
# A program loads only the libraries that it calls: start-up is most of a small run.
ALL_LDLIBS = -Wl,--as-needed -lxml2 -lgmp -lm -ldl -pthread $(LDLIBS)

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(1)/*.c $(1)/*/*.c))

.PHONY: all clean
.DELETE_ON_ERROR:
.SECONDARY:
all: $(PROGRAMS:%=$(BUILD)/bin/%)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libcommon.a: $(call objects,common)
	$(RM) $@
	$(AR) rcs $@ $^

# $(call program,PATH,DIRECTORY) links the sources of DIRECTORY into PATH.
define program
$(1): $(call objects,$(2)) $(BUILD)/libcommon.a
	@mkdir -p $$(@D)
	$$(CC) $$(ALL_CFLAGS) $$(LDFLAGS) $$^ $$(ALL_LDLIBS) -o $$@
endef
$(foreach name,$(FILTERS),$(eval $(call program,$(BUILD)/bin/$(name),filters/$(name))))
$(eval $(call program,$(BUILD)/bin/impasse,driver))

clean:
	$(RM) -r $(BUILD)

include $(wildcard mk/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
