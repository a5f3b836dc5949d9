# The shared libxml2 loads ICU and the C++ library, which takes longer than a filter works on a
# small model. So the filters take the system's static libxml2 where there is one, without ICU
# (common/without_icu.c). XML_LINK=shared turns that off, for packages that must follow the
# system's updates.

found = $(filter /%,$(shell $(CC) -print-file-name=$(1)))
STATIC_XML = libxml2.a libz.so.1 liblzma.so.5
XML_LINK ?= $(if $(word 3,$(foreach file,$(STATIC_XML),$(call found,$(file)))),static,shared)

ifeq ($(XML_LINK),static)
$(FILTERS:%=$(BUILD)/bin/%): ALL_LDLIBS := -Wl,--as-needed,--gc-sections $(STATIC_XML:%=-l:%) \
  $(BUILD)/libcommon.a $(ALL_LDLIBS)
endif
