# Installation, the source archive and the Debian package.

.PHONY: install uninstall man dist deb

PREFIX ?= /usr/local
# The driver looks for the filters in ../libexec/impasse, so these two move only together.
installed_bin = $(DESTDIR)$(PREFIX)/bin
installed_filters = $(DESTDIR)$(PREFIX)/libexec/impasse
installed_share = $(DESTDIR)$(PREFIX)/share

MAN_PAGES = impasse.1 $(FILTERS:%=impasse-%.1)
man: $(MAN_PAGES:%=$(BUILD)/man/%)

# The options of a man page come from --help.
manual = $< --help | awk -v page=$(basename $(@F)) -v version=$(VERSION) -f packaging/man.awk - $(1)

$(BUILD)/man/impasse.1: $(BUILD)/bin/impasse packaging/man.awk packaging/impasse.man
	@mkdir -p $(@D)
	$(call manual,packaging/impasse.man) >$@

$(BUILD)/man/impasse-%.1: $(BUILD)/bin/% packaging/man.awk packaging/filter.man
	@mkdir -p $(@D)
	$(call manual,packaging/filter.man) >$@

install: all man
	install -D -t "$(installed_bin)" $(BUILD)/bin/impasse
	install -D -t "$(installed_filters)" $(FILTERS:%=$(BUILD)/bin/%)
	install -D -m 644 -t "$(installed_share)/man/man1" $(MAN_PAGES:%=$(BUILD)/man/%)
	install -D -m 644 packaging/completion.bash "$(installed_share)/bash-completion/completions/impasse"
	install -D -m 644 -t "$(installed_share)/impasse/schemas" schemas/*
	install -d "$(installed_share)/doc/impasse"
	cp -R $(wildcard README.md) docs examples "$(installed_share)/doc/impasse"
	chmod -R u+w,a+rX "$(installed_share)/doc/impasse"

uninstall:
	$(RM) "$(installed_bin)/impasse" "$(installed_share)/bash-completion/completions/impasse"
	$(RM) $(MAN_PAGES:%="$(installed_share)/man/man1/%")
	$(RM) -r "$(installed_filters)" "$(installed_share)/impasse" "$(installed_share)/doc/impasse"

RELEASE = impasse-$(VERSION)
# What git tracks; in an unpacked archive, all but the build.
list_sources = $(if $(wildcard .git),git ls-files -z,\
  find . \( -path ./build -o -samefile $(BUILD) \) -prune -o -type f -printf '%P\0' | sort -z)

dist:
	@mkdir -p $(BUILD)
	$(list_sources) | tar --null --files-from=- --transform='s,^,$(RELEASE)/,S' \
	  --owner=0 --group=0 --numeric-owner -czf $(BUILD)/$(RELEASE).tar.gz

# Built from the archive, by a make that knows nothing of this one's variables.
deb: dist
	$(RM) -r $(BUILD)/$(RELEASE)
	tar -C $(BUILD) -xzf $(BUILD)/$(RELEASE).tar.gz
	cp -R packaging/debian $(BUILD)/$(RELEASE)
	cd $(BUILD)/$(RELEASE) && env -u MAKEFLAGS -u BUILD dpkg-buildpackage --build=binary --no-sign
	$(RM) -r $(BUILD)/$(RELEASE)
