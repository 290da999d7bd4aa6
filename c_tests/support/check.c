#include "check.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "kmpx.h"
#include "portable.h"

#ifdef HAS_FORK
#include <sys/wait.h>
#include <unistd.h>
#endif

const char *const BACKENDS[6] = {"portable", "simd128", "neon", "sse2", "avx2", "avx512"};

static const char *running = "main";
static int passed;

void check_equal(int64_t actual, int64_t expected, const char *expression, const char *file, int line) {
    if (actual == expected) return;
    fprintf(stderr, "%s:%d: %s, on %s: %s is %" PRId64 ", expected %" PRId64 "\n", file, line, running, kmpx_backend(),
            expression, actual, expected);
    exit(EXIT_FAILURE);
}

void run_on_each_backend(void (*test)(void), const char *name) {
    int passed_before = passed;
    running = name;
    for (size_t i = 0; i < COUNT_OF(BACKENDS); i++) {
        if (kmpx_set_backend(BACKENDS[i]) != KMPX_OK) continue;
        test();
        passed++;
    }
    CHECK(passed > passed_before);
    CHECK_EQ(kmpx_set_backend(NULL), KMPX_OK);
}

void run_in_child(void (*test)(void)) {
#ifdef HAS_FORK
    int status = -1;
    pid_t child = fork();
    if (child == 0) {
        test();
        _exit(EXIT_SUCCESS);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    CHECK_EQ(status, 0);
#else
    test();
#endif
    passed++;
}

int finish(const char *program) {
    printf("%s: %d passed, 0 failed\n", program, passed);
    return passed > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

ptrdiff_t offset_in(const void *haystack, const void *found) {
    return found ? (const char *)found - (const char *)haystack : -1;
}
