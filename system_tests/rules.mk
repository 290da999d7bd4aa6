# The checks that need more than Rust, a C compiler and make, for the Makefile above. .ci/install has their tools.

export KMPX_TOOLS ?= $(HOME)/.cache/kmpx-tools
PYTHON := $(KMPX_TOOLS)/python/bin/python
SUBMAKE = MAKEFLAGS= $(MAKE) --no-print-directory

.PHONY: test-all test-release test-system-then-pythons lint test-memory test-cpus test-fuzz test-system test-platforms test-pythons test-miri

# The slow checks each use about one core, and the longest start first. `test` has built the programs that they share.
test-all:
	$(SUBMAKE) lint
	$(SUBMAKE) test
	$(SUBMAKE) -j2 --output-sync=recurse test-system-then-pythons test-fuzz test-cpus test-platforms test-memory

# Both build the wheel, in one folder.
test-system-then-pythons:
	$(SUBMAKE) test-system
	$(SUBMAKE) test-pythons

# C and C++ are linted as they are compiled, with WARNINGS. Building rewrites a stale header, which git then shows.
lint:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets --features kmpx/std -- -D warnings
	git diff --exit-code include/kmpx.h
	cd fuzz && $(CARGO) fmt --check && $(CARGO) clippy --locked -- -D warnings
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	MYPYPATH=bindings/python $(PYTHON) -m mypy --strict --untyped-calls-exclude=distributed --no-incremental \
	    bindings/python examples/python bench
	shellcheck .ci/run .ci/install packaging/*.sh
	test -z "$$(gofmt -l examples/go)"

test-memory:
	$(SUBMAKE) test-api test-preload-heap RUNNER='valgrind --quiet --error-exitcode=1 --leak-check=full --partial-loads-ok=no'
	$(SUBMAKE) test-api test-preload-heap BUILD=$(BUILD)/asan CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all'

# $(call cross,GNU architecture,qemu's name for it)
cross = PATH="$(KMPX_TOOLS)/cross-rust/bin:$$PATH" CARGO_TARGET_DIR=target/cross $(SUBMAKE) test-api test-process \
    BUILD=$(BUILD)/$(1) CARGO=cargo RUST_TARGET=$(1)-unknown-linux-gnu RUNNER='qemu-$(2) -L /usr/$(1)-linux-gnu'
ARM_LIBBSD := $(KMPX_TOOLS)/arm64/usr/lib/aarch64-linux-gnu

# The library test takes the backend that must be chosen. Without XSAVE, no OS saves the AVX registers.
# On Arm, only a CPU with no memory tagging loads past a NUL, and the drop-in's one constructor must be the C runtime's.
test-cpus: $(BUILD)/c_tests/library
	qemu-x86_64 -cpu qemu64,-sse3 $< sse2
	qemu-x86_64 -cpu max,-xsave $< sse2
	qemu-x86_64 -cpu max,-avx512f $< avx2
	$(SUBMAKE) test-api RUNNER='qemu-x86_64 -cpu qemu64,-sse3'
	$(SUBMAKE) test-api RUNNER='qemu-x86_64 -cpu max,-avx512f'
	$(call cross,aarch64,aarch64) $(BUILD)/aarch64/lib/libkmpx_preload.so CARGO_FLAGS=--no-default-features \
	    CPPFLAGS=-DWITH_LIBBSD LDLIBS='$(ARM_LIBBSD)/libbsd.so.0 -Wl,--disable-new-dtags,-rpath,$(ARM_LIBBSD),-rpath-link,$(ARM_LIBBSD)'
	qemu-aarch64 -L /usr/aarch64-linux-gnu $(BUILD)/aarch64/c_tests/library neon
	qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu $(BUILD)/aarch64/c_tests/differential
	qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu $(BUILD)/aarch64/c_tests/endless
	test $$(readelf -d $(BUILD)/aarch64/lib/libkmpx_preload.so | awk '/INIT_ARRAYSZ/ { print $$3 }') = 8
	RUSTC_BOOTSTRAP=1 $(call cross,powerpc,ppc) CARGO_FLAGS='--no-default-features -Zbuild-std=core,alloc'

# RUSTC_BOOTSTRAP lets a stable Rust use AddressSanitizer. Inputs seed a generator, so tracing comparisons would
# guide little, and take much of the time.
FUZZ_FLAGS ?= -seed=1977 -runs=8000
FUZZ_TARGETS ?= buffers streams strings sets saved
test-fuzz:
	@for target in $(FUZZ_TARGETS); do \
	    RUSTC_BOOTSTRAP=1 $(CARGO) fuzz run --release --debug-assertions --no-trace-compares $$target -- \
	        -max_len=400 -len_control=0 -timeout=20 -verbosity=0 -print_final_stats=1 $(FUZZ_FLAGS) || exit; \
	done

test-system: all
	$(PYTHON) -m pytest --durations=10 system_tests --ignore system_tests/test_platforms.py

test-platforms:
	$(PYTHON) -m pytest -p no:cacheprovider system_tests/test_platforms.py

# The checks that only link, or that repeat another by a second route. Run them before a release.
test-release: all
	$(PYTHON) -m pytest -m release system_tests

# The oldest Python that the package supports, the newest, and one with no GIL.
test-pythons:
	@for python in $(KMPX_TOOLS)/pythons/*/bin/python; do \
	    $$python -m pytest -p no:cacheprovider \
	        $(addprefix system_tests/test_python_,str.py sets.py files.py saving.py threads.py) || exit; \
	done

# This needs a nightly Rust with Miri, so it is no part of test-all. Miri is slow, and runs no assembly.
test-miri:
	$(CARGO) +nightly miri test -p kmpx --features internals,std --lib small_cases
