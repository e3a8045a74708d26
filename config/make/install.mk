PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
DEB_DIR ?= $(BUILD)

VERSION := $(shell sed -n 's/.*define PLATEN_VERSION "\(.*\)"/\1/p' engine/include/platen.h)
FILL_IN = sed -e 's|@PREFIX@|$(PREFIX)|g' -e 's|@LIBDIR@|$(LIBDIR)|g' \
	-e 's|@VERSION@|$(VERSION)|g' -e 's|@REQUIRES@|$(ENGINE_LIBRARIES)|g'
INSTALLED = $(DESTDIR)$(PREFIX)
INSTALLED_DOCS = $(INSTALLED)/share/doc/platen
INSTALL_DATA := install -D -m 644

.PHONY: install uninstall deb

$(BUILD)/platen.1.in: docs/platen.1.in config/make/man_page.py $(BUILD)/platen
	$(BUILD)/platen --help | $(PYTHON) config/make/man_page.py $< > $@

install: all $(BUILD)/platen.1.in ## install below PREFIX [PREFIX=/usr/local]
	install -D $(BUILD)/platen "$(INSTALLED)/bin/platen"
	$(INSTALL_DATA) $(BUILD)/libplaten.a "$(DESTDIR)$(LIBDIR)/libplaten.a"
	$(INSTALL_DATA) engine/include/platen.h "$(INSTALLED)/include/platen.h"
	$(FILL_IN) config/make/platen.pc.in | $(INSTALL_DATA) /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/platen.pc"
	$(FILL_IN) $(BUILD)/platen.1.in | $(INSTALL_DATA) /dev/stdin "$(INSTALLED)/share/man/man1/platen.1"
	find templates -type f -exec $(INSTALL_DATA) {} "$(INSTALLED)/share/platen/{}" \;
	find $(wildcard *.md) docs -type f ! -name '*.in' -exec $(INSTALL_DATA) {} "$(INSTALLED_DOCS)/{}" \;
	sed -i 's|\.\./engine/include/|../../../../include/|' "$(INSTALLED_DOCS)/docs/c-api.md"
	for example in config/*.json config/*.service; do \
		sed -e 's|/usr/bin/platen|$(PREFIX)/bin/platen|' -e 's|/usr/share/|$(PREFIX)/share/|' $$example | \
			$(INSTALL_DATA) /dev/stdin "$(INSTALLED_DOCS)/$$example" || exit; \
	done

uninstall: ## undo that
	rm -f "$(INSTALLED)/bin/platen" "$(INSTALLED)/include/platen.h" "$(DESTDIR)$(LIBDIR)/libplaten.a" \
		"$(DESTDIR)$(LIBDIR)/pkgconfig/platen.pc" "$(INSTALLED)/share/man/man1/platen.1"
	rm -rf "$(INSTALLED)/share/platen" "$(INSTALLED_DOCS)"

deb: ## build the Debian package
	@$(NEED) build deb
	@$(MAKE) -s -j$(JOBS) all
	@rm -rf "$(DEB_DIR)/package"
	@$(MAKE) -s install PREFIX=/usr LIBDIR=/usr/lib DESTDIR="$(DEB_DIR)/package"
	config/debian/build.sh "$(DEB_DIR)/package" $(VERSION) "$(DEB_DIR)"
	@rm -rf "$(DEB_DIR)/package"
