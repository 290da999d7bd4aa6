# Installs and packs the built files, for the Makefile above.

export PREFIX LIBDIR INCLUDEDIR DESTDIR
INSTALLER = VERSION=$(VERSION) SONAME=$(SONAME) BUILT=$(LIB) sh packaging/install.sh
DIST = kmpx-$(VERSION)-$(shell $(CC) -dumpmachine)

.PHONY: install uninstall dist

install: all
	$(INSTALLER) install

uninstall:
	$(INSTALLER) uninstall

dist: all
	rm -rf $(BUILD)/$(DIST)
	DESTDIR=$(BUILD)/$(DIST) PREFIX=/ LIBDIR= INCLUDEDIR= RELOCATABLE=yes $(INSTALLER) install
	mkdir -p $(BUILD)/$(DIST)/share/doc/kmpx
	cp -R README.md LICENSE-APACHE LICENSE-MIT docs $(BUILD)/$(DIST)/share/doc/kmpx
	tar -C $(BUILD) --owner=0 --group=0 -czf $(BUILD)/$(DIST).tar.gz $(DIST)
