# parse embeds the standard library.
$(BUILD)/obj/filters/parse/library.o: $(wildcard filters/parse/stdlib/*.abs)
