# Installs and packs the built files, for the Makefile above.

export PREFIX LIBDIR INCLUDEDIR DESTDIR
POINTER_SIZE = $(shell echo __SIZEOF_POINTER__ | $(CC) $(CFLAGS) -E -P -)
INSTALLER = VERSION=$(VERSION) SONAME=$(SONAME) BUILT=$(LIB) POINTER_SIZE=$(POINTER_SIZE) sh packaging/install.sh
DIST = kmpx-$(VERSION)-$(or $(RUST_TARGET),$(shell $(CC) -dumpmachine))
MATURIN ?= maturin

# The targets that are not ELF are built by CMake, with CC or else with the toolchain file TOOLCHAIN.
CMAKE_SYSTEM := $(strip $(if $(findstring windows,$(RUST_TARGET)),Windows) $(if $(findstring darwin,$(RUST_TARGET)),Darwin) \
    $(if $(findstring wasi,$(RUST_TARGET)),WASI))
empty :=
as_list = $(subst $(empty) $(empty),;,$(strip $(1)))
CMAKE_TOOLS = $(if $(TOOLCHAIN),--toolchain $(abspath $(TOOLCHAIN)),\
    -DCMAKE_SYSTEM_NAME=$(CMAKE_SYSTEM) '-DCMAKE_C_COMPILER=$(call as_list,$(CC))')

.PHONY: install uninstall dist wheel notices

install: all
	$(INSTALLER) install

uninstall:
	$(INSTALLER) uninstall

dist: $(if $(CMAKE_SYSTEM),,all)
	rm -rf $(BUILD)/$(DIST)
ifeq ($(CMAKE_SYSTEM),)
	DESTDIR=$(BUILD)/$(DIST) PREFIX=/ LIBDIR= INCLUDEDIR= RELOCATABLE=yes $(INSTALLER) install
else
	cmake -S . -B $(BUILD)/$(RUST_TARGET) $(CMAKE_TOOLS) -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_LIBDIR=lib \
	    -DKMPX_RUST_TARGET=$(RUST_TARGET) '-DKMPX_CARGO_FLAGS=$(call as_list,$(CARGO_FLAGS))'
	MAKEFLAGS= cmake --build $(BUILD)/$(RUST_TARGET)
	DESTDIR= cmake --install $(BUILD)/$(RUST_TARGET) --prefix $(abspath $(BUILD)/$(DIST))
endif
	cp -R README.md docs $(BUILD)/$(DIST)/share/doc/kmpx
	tar -C $(BUILD) --owner=0 --group=0 -czf $(BUILD)/$(DIST).tar.gz $(DIST)

# pip's own wheel is for this machine alone. This one is audited, and tagged for every Linux that it suits.
wheel:
	$(MATURIN) sdist --manifest-path bindings/python/Cargo.toml --out $(BUILD)/wheels
	$(MATURIN) build --locked --manifest-path bindings/python/Cargo.toml --out $(BUILD)/wheels

# The notices that the licences of Unicode's data and of the linked crates ask for. It needs cargo-about.
ABOUT = $(CARGO) about generate --locked --config packaging/about.toml packaging/notices.hbs
notices:
	$(ABOUT) --manifest-path engine/Cargo.toml --features internals --output-file THIRD-PARTY-NOTICES
	$(ABOUT) --manifest-path bindings/python/Cargo.toml --output-file bindings/python/THIRD-PARTY-NOTICES
