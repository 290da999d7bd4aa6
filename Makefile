# make            the libraries, in build/lib
# make demo       search a real file; NEEDLE=... FILE=... choose your own
# make test       the Rust and C tests
# make test-all   those, and the checks that need more tools (.ci/install has them)
# make test-release  the checks that only link, or repeat another by a second route
# make bench      the benchmark; FILE=... and NEEDLE=... choose your own, and docs/performance.md has more
# make install    honours PREFIX, LIBDIR, INCLUDEDIR and DESTDIR, as does uninstall
# make dist       a tarball of the built files, for machines without Rust
# make wheel      the Python package's wheel and sdist

CARGO ?= cargo
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Werror -pedantic
BUILD ?= build
# A Rust target triple, to cross-compile. CC is then the GNU compiler of that name, unless you set it.
RUST_TARGET ?=
ifeq ($(origin CC),default)
CC = $(or $(if $(RUST_TARGET),$(shell command -v $(subst -unknown,,$(RUST_TARGET))-gcc)),cc)
endif
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)
STRIP ?= $(shell $(CC) -print-prog-name=strip)

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SONAME := libkmpx.so.0
LIB := $(BUILD)/lib
# Its name has the target, so that another target's libraries are never taken to be up to date.
BUILT := $(BUILD)/cargo/done-$(RUST_TARGET)
CARGO_OUTPUT := $(or $(CARGO_TARGET_DIR),target)/$(if $(RUST_TARGET),$(RUST_TARGET)/)release
CROSS := $(if $(RUST_TARGET),--target $(RUST_TARGET) --config 'target.$(RUST_TARGET).linker="$(CC)"')
RUST_SOURCES := Cargo.lock Cargo.toml build.rs cbindgen.toml packaging/link.rs $(shell find src engine preload -type f)

.PHONY: all demo bench test clean
.DELETE_ON_ERROR:

all: $(LIB)/libkmpx.so $(LIB)/libkmpx.a $(LIB)/libkmpx_preload.so

# Cargo runs only when a source has changed, so `sudo make install` does not need it.
$(BUILT): $(RUST_SOURCES)
ifeq ($(shell uname -s)$(RUST_TARGET),Darwin)
	@printf '%s\n' 'On macOS, kmpx is built with CMake. For the demo, run:' '  cmake -B out && cmake --build out' \
	    '  cc -Iinclude examples/c/search.c out/libkmpx.a -o out/search' \
	    '  out/search --compare copyright LICENSE-APACHE' >&2; exit 1
endif
	$(CARGO) build --release --locked $(CROSS) $(CARGO_FLAGS)
	@mkdir -p $(@D) $(LIB) && rm -f $(@D)/done-*
	cp $(addprefix $(CARGO_OUTPUT)/,libkmpx.so libkmpx.a libkmpx_preload.so) $(@D)
	@touch $@

$(LIB)/libkmpx.so: $(BUILT)
	$(STRIP) -o $@.$(VERSION) $(<D)/$(@F)
	ln -sf libkmpx.so.$(VERSION) $(LIB)/$(SONAME)
	ln -sf $(SONAME) $@

$(LIB)/libkmpx_preload.so: $(BUILT)
	$(STRIP) -o $@ $(<D)/$(@F)

$(LIB)/libkmpx.a: $(BUILT) packaging/archive.sh
	sh packaging/archive.sh $(<D)/$(@F) $@ '$(OBJCOPY)' '$(AR)' $(CC)

LINK_KMPX = -L$(LIB) -Wl,-rpath,'$$ORIGIN/../lib' -lkmpx
EXAMPLES := search redact tag_names blocklist saved_set stop_sequence multipart $(basename $(notdir $(wildcard examples/c/classic/*.c)))
vpath %.c examples/c examples/c/classic

$(EXAMPLES:%=$(BUILD)/bin/%): $(BUILD)/bin/%: %.c $(wildcard examples/c/*.h) $(LIB)/libkmpx.so
	@mkdir -p $(@D)
	$(CC) $(WARNINGS) $(CFLAGS) -Iinclude -o $@ $< $(LDFLAGS) $(LINK_KMPX)

# These two reach the recipes through the environment, so that quotes and dollar signs in them stay as typed.
unexport NEEDLE FILE
demo bench: export KMPX_NEEDLE := $(value NEEDLE)
demo bench: export KMPX_FILE := $(if $(filter ~/%,$(firstword $(value FILE))),$(subst ^~,$(HOME),^$(value FILE)),$(value FILE))
DEFAULT_FILE := $(firstword $(wildcard /usr/share/dict/words) LICENSE-APACHE)

# Exit status 1 only means that there is no match.
demo: $(BUILD)/bin/search
	@$< --compare -- "$${KMPX_NEEDLE:-copyright}" "$${KMPX_FILE:-$(DEFAULT_FILE)}" || [ $$? = 1 ]

bench: $(LIB)/libkmpx.so
	KMPX_LIB='$(abspath $(LIB))' KMPX_WORDS='$(WORDS)' KMPX_BACKEND='$(BACKEND)' \
	    KMPX_FILE="$${KMPX_FILE:+$$(realpath -- "$$KMPX_FILE")}" \
	    $(CARGO) bench --locked -p kmpx-bench -- $(BENCH_FLAGS)

# One of the Rust tests runs `make test-c`.
test:
	$(CARGO) test --locked --features kmpx/std

clean:
	rm -rf $(BUILD)
	$(CARGO) clean

include c_tests/rules.mk packaging/rules.mk system_tests/rules.mk
