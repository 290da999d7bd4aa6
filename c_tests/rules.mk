# Builds and runs the C tests, for the Makefile above. RUNNER goes in front of each: valgrind or qemu, say.

RUNNER ?=
test_programs = $(patsubst c_tests/%.c,$(BUILD)/c_tests/%,$(wildcard $(1:%=c_tests/%.c)))
API_TESTS := $(call test_programs,*)
PROCESS_TESTS := $(call test_programs,process/*)
EXAMPLE_TESTS := $(call test_programs,examples/*)
PRELOAD_TESTS := $(call test_programs,preload/*)
SUPPORT := $(addsuffix .o,$(call test_programs,support/*))
TEST_HEADERS := $(wildcard c_tests/*/*.h) $(BUILT)

# Without builtins, calls to libc's searches stay calls. Binding them at start-up keeps the loader off a measured stack.
COMPILE_TEST = $(CC) -std=c99 -D_GNU_SOURCE -fno-builtin -pthread $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -Iinclude
LINK_TEST = $(COMPILE_TEST) -o $@ $< $(SUPPORT) $(LDFLAGS) -Wl,-z,now -L$(LIB) -Wl,-rpath,'$(abspath $(LIB))'

$(SUPPORT): $(BUILD)/%.o: %.c $(TEST_HEADERS)
	@mkdir -p $(@D)
	@$(COMPILE_TEST) -c -o $@ $<

$(API_TESTS) $(PROCESS_TESTS) $(EXAMPLE_TESTS) $(PRELOAD_TESTS): $(BUILD)/%: %.c $(SUPPORT) $(LIB)/libkmpx.so
	@mkdir -p $(@D)
	@$(LINK_TEST) -lkmpx -ldl $(LDLIBS)

# These take the drop-in by linking, which also works under a memory checker.
$(BUILD)/c_tests/preload/linked-%: c_tests/preload/%.c $(SUPPORT) all
	@mkdir -p $(@D)
	@$(LINK_TEST) -Wl,--no-as-needed -lkmpx_preload -lkmpx -ldl

.PHONY: test-c test-api test-process test-examples test-preload test-preload-heap test-preload-anywhere

test-c: test-api test-process test-examples test-preload

test-api: $(API_TESTS)
# These replace the allocator or the stack, or cap or fill the address space, which memory checkers do too.
test-process: $(PROCESS_TESTS)
test-api test-process:
	@for program in $^; do $(RUNNER) $$program || exit; done

test-examples: $(EXAMPLE_TESTS) | $(EXAMPLES:%=$(BUILD)/bin/%)
	@for program in $^; do LC_ALL=C PATH="$(abspath $(BUILD))/bin:$$PATH" $$program || exit; done

test-preload-heap: $(BUILD)/c_tests/preload/linked-heap
	@$(RUNNER) $<

test-preload-anywhere: $(addprefix $(BUILD)/c_tests/preload/,linked-contexts contexts endless) test-preload-heap
	@$(RUNNER) $<
	@LD_PRELOAD=$(LIB)/libkmpx_preload.so $(BUILD)/c_tests/preload/contexts
	@LD_PRELOAD=$(LIB)/libkmpx_preload.so $(BUILD)/c_tests/preload/endless

# This part needs glibc.
test-preload: test-preload-anywhere $(BUILD)/c_tests/preload/locales
	@LD_PRELOAD=$(LIB)/libkmpx_preload.so $(BUILD)/c_tests/preload/locales C
