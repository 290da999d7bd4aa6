/* No call touches a byte outside its buffers, and each gives brute force's answer right up to their edges. */
#include <string.h>

#include "support/brute_force.h"
#include "support/check.h"
#include "support/inputs.h"

enum { LONGEST_NEEDLE = 700, LONGEST_HAYSTACK = 70000 };

static const size_t NEEDLE_LENS[] = {0, 1, 2, 3, 4, 5, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 128, LONGEST_NEEDLE};

static void check_lengths(size_t haystack_len, size_t needle_len, placement where) {
    static const char *const ALPHABETS[] = {"ab", "aAbB", "acgt", "etaoin shrdlu\x80\xff"};
    static char haystack[LONGEST_HAYSTACK + 1], needle[LONGEST_NEEDLE + 1];
    make_search(haystack, haystack_len, needle, needle_len, ALPHABETS[random_below(COUNT_OF(ALPHABETS))]);
    placed h = place(haystack, haystack_len, where), n = place(needle, needle_len, where);
    search s = {h.bytes, haystack_len, n.bytes, needle_len, (uint32_t)random_below(FLAG_COMBINATIONS)};
    kmpx_pattern *pattern = compile(n.bytes, needle_len, s.flags);
    check_buffer_calls(s, pattern);
    if (needle_len > 0) check_stream_calls(s, pattern, 2 * haystack_len, 1 + random_below(8));
    kmpx_pattern_free(pattern);
    release(h);
    release(n);
}

static void every_length_around_the_vector_widths(void) {
    for (placement where = 0; where < PLACEMENTS; where++) {
        for (size_t i = 0; i < COUNT_OF(NEEDLE_LENS); i++) {
            check_lengths(NEEDLE_LENS[i] / 2, NEEDLE_LENS[i], where);
            for (size_t more = 0; more <= 260; more++) check_lengths(NEEDLE_LENS[i] + more, NEEDLE_LENS[i], where);
        }
    }
}

static void haystacks_long_enough_for_the_filter_to_adapt(void) {
    for (placement where = 0; where < PLACEMENTS; where++) {
        for (size_t i = 0; i < COUNT_OF(NEEDLE_LENS); i++) {
            check_lengths(4000 + random_below(600), NEEDLE_LENS[i], where);
            check_lengths(LONGEST_HAYSTACK - random_below(600), NEEDLE_LENS[i], where);
        }
    }
}

static void outputs_are_not_overrun(void) {
    static const uint64_t zeros[5];
    static char run[5000];
    memset(run, 'a', sizeof run);
    kmpx_pattern *pattern = compile(run, 5, 0);
    for (placement where = 0; where < PLACEMENTS; where++) {
        placed table = place(zeros, 5 * sizeof(int32_t), where), offsets = place(zeros, 5 * sizeof(size_t), where);
        placed positions = place(zeros, sizeof zeros, where);
        kmpx_stream stream = {0, 0};
        size_t consumed;
        for (uint32_t kind = 0; kind <= KMPX_TABLE_STRONG; kind++) {
            CHECK_EQ(kmpx_table(run, 5, kind, (void *)table.bytes, 5), KMPX_OK);
        }
        CHECK_EQ(kmpx_pattern_find_all(pattern, run, sizeof run, (void *)offsets.bytes, 5), sizeof run - 4);
        CHECK_EQ(kmpx_stream_feed(&stream, pattern, run, sizeof run, (void *)positions.bytes, 5, &consumed), 5);
        release(table);
        release(offsets);
        release(positions);
    }
    kmpx_pattern_free(pattern);
}

int main(void) {
    RUN(every_length_around_the_vector_widths);
    RUN(haystacks_long_enough_for_the_filter_to_adapt);
    RUN(outputs_are_not_overrun);
    return finish("bounds");
}
