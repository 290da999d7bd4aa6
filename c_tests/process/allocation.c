/* For one needle, only kmpx_pattern_new allocates, within its bound. */
#include "../support/check.h"
#include "../support/inputs.h"
#include "../support/workout.h"
#include "counting_allocator.h"

static workout work;

static void searching_allocates_nothing(void) {
    size_t calls_before = calls;
    run_workout(&work);
    CHECK_EQ(calls, calls_before);
}

static void a_pattern_stays_within_its_bound(void) {
    for (size_t len = 0; len < work.haystack_len; len = 2 * len + 1) {
        size_t blocks_before = live_blocks, bytes_before = bytes_asked;
        errno = EDOM;
        kmpx_pattern *pattern = compile(work.haystack, len, 0);
        CHECK(live_blocks > blocks_before && bytes_asked - bytes_before <= 5 * len + 9 * 1024);
        kmpx_pattern_free(pattern);
        CHECK_EQ(live_blocks, blocks_before);
        CHECK_EQ(errno, EDOM);
    }
}

static void check_refused(const char *needle, size_t len, int code) {
    size_t blocks_before = live_blocks;
    kmpx_pattern *pattern = work.patterns[0];
    errno = EDOM;
    CHECK_EQ(kmpx_pattern_new(needle, len, 0, &pattern), code);
    CHECK(pattern == work.patterns[0] && live_blocks == blocks_before && errno == EDOM);
}

static void a_failed_allocation_leaks_nothing(void) {
    refusing = true;
    check_refused(work.needle, 0, KMPX_ERROR_NO_MEMORY);
    check_refused(work.needle, work.needle_len, KMPX_ERROR_NO_MEMORY);
    refusing = false;
}

static void an_oversized_needle_is_refused_under_a_memory_cap(void) {
    const char *unreadable = place("", 0, BEFORE_GUARD).bytes;
    size_t calls_before = calls;
    cap_memory();
    check_refused(unreadable, (size_t)INT32_MAX + 1, KMPX_ERROR_TOO_LONG);
    check_refused(unreadable, SIZE_MAX, KMPX_ERROR_TOO_LONG);
    CHECK_EQ(calls, calls_before);
    check_refused(unreadable, INT32_MAX, KMPX_ERROR_NO_MEMORY);
}

int main(void) {
    work = prepare_workout(5000);
    run_in_child(searching_allocates_nothing); /* The first call of a process. */
    compile_workout(&work);
    RUN(searching_allocates_nothing);
    RUN(a_pattern_stays_within_its_bound);
    RUN(a_failed_allocation_leaks_nothing);
    run_in_child(an_oversized_needle_is_refused_under_a_memory_cap);
    return finish("allocation");
}
