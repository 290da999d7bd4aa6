/* Faults that other search libraries have shipped. The other programs here test each kind more widely. */
#include <stdlib.h>
#include <string.h>

#include "support/brute_force.h"
#include "support/check.h"
#include "support/inputs.h"

/* Checks the first match, and then that every other call agrees. */
static void check_first(const char *haystack, size_t haystack_len, const char *needle, size_t needle_len,
                        uint32_t flags, ptrdiff_t expected) {
    placed h = place(haystack, haystack_len, EXACT_HEAP), n = place(needle, needle_len, EXACT_HEAP);
    search s = {h.bytes, haystack_len, n.bytes, needle_len, flags};
    kmpx_pattern *pattern = compile(needle, needle_len, flags);
    CHECK_EQ(kmpx_find(haystack, haystack_len, needle, needle_len, flags), expected);
    check_buffer_calls(s, pattern);
    check_stream_calls(s, pattern, 3, 1);
    kmpx_pattern_free(pattern);
    release(h);
    release(n);
}

static void a_restart_keeps_overlapping_candidates(void) {
    check_first(TEXT("ababac"), TEXT("abac"), 0, 2);
    check_first(TEXT("bananas"), TEXT("nana"), 0, 2);
}

static void a_match_may_reach_the_end_but_not_pass_it(void) {
    check_first(TEXT("hello"), TEXT("lo"), 0, 3);
    check_first("Hello, world!", 11, TEXT("world"), 0, KMPX_NOT_FOUND);
}

static void high_bytes_and_nuls_are_ordinary(void) {
    check_first(TEXT("\x00\xBE"), TEXT("\xBE"), 0, 1);
    char text[200];
    memset(text, 'a', sizeof text);
    for (size_t len = 1; len < sizeof text; len++) {
        text[len] = '\0';
        check_first(text, len + 1, TEXT("\0\0"), 0, KMPX_NOT_FOUND);
        check_first(text, len, TEXT("\0"), 0, KMPX_NOT_FOUND);
        text[len] = 'a';
    }
}

static void strnstr_stops_at_a_nul(void) {
    CHECK(kmpx_strnstr("ab\0cd", "cd", 5) == NULL);
    CHECK(kmpx_strnstr("ab\0cd", "cd", SIZE_MAX) == NULL);
}

static void both_sides_fold_and_only_letters(void) {
    const char *upper = "Windows", *lower = "windows";
    CHECK(kmpx_strcasestr(upper, "win") == upper);
    CHECK(kmpx_strcasestr(lower, "WIN") == lower);
    check_first(TEXT("{"), TEXT("["), KMPX_IGNORE_CASE, KMPX_NOT_FOUND);
    check_first(TEXT("`"), TEXT("@"), KMPX_IGNORE_CASE, KMPX_NOT_FOUND);
}

static void the_empty_needle_is_everywhere(void) {
    CHECK_EQ(kmpx_count(TEXT("hello world"), TEXT(""), 0), 12);
    CHECK_EQ(kmpx_count(TEXT("hello world"), TEXT(""), KMPX_NON_OVERLAPPING), 12);
    CHECK_EQ(kmpx_rfind(TEXT("hello world"), TEXT(""), 0), 11);
}

/* Feeds one chunk, and returns the start of the match that ends in it, or -1. */
static int64_t feed(kmpx_stream *stream, const kmpx_pattern *pattern, const char *chunk, size_t len) {
    uint64_t starts[2];
    size_t consumed;
    ptrdiff_t found = kmpx_stream_feed(stream, pattern, chunk, len, starts, 2, &consumed);
    CHECK((found == 0 || found == 1) && consumed == len);
    return found ? (int64_t)starts[0] : -1;
}

static void a_match_across_two_reads_is_found(void) {
    static char text[2 * 8192];
    memcpy(text + 8191, "1234j", 5);
    kmpx_pattern *pattern = compile(TEXT("1234j"), 0);
    kmpx_stream stream = {0, 0};
    CHECK_EQ(feed(&stream, pattern, text, 8192), -1);
    CHECK_EQ(feed(&stream, pattern, text + 8192, 8192), 8191);
    kmpx_pattern_free(pattern);
}

static void a_stream_keeps_its_border_after_a_mismatch(void) {
    kmpx_pattern *pattern = compile(TEXT("121110"), 0);
    kmpx_stream stream = {0, 0};
    for (size_t i = 0; i < 10; i++) CHECK_EQ(feed(&stream, pattern, &"1211121110"[i], 1), i == 9 ? 4 : -1);
    kmpx_pattern_free(pattern);
}

static void matched_says_what_to_hold_back(void) {
    kmpx_pattern *stop = compile(TEXT("DEFGHIJ"), 0), *role = compile(TEXT("assistant"), 0);
    kmpx_stream stream = {0, 0}, ending = {0, 0};
    CHECK(feed(&stream, stop, TEXT("DEF")) == -1 && stream.matched == 3);
    CHECK(feed(&stream, stop, TEXT("G")) == -1 && stream.matched == 4);
    CHECK(feed(&stream, stop, TEXT("HI")) == -1 && stream.matched == 6);
    CHECK_EQ(feed(&stream, stop, TEXT("J")), 0);
    CHECK(feed(&ending, role, TEXT("ple")) == -1 && ending.matched == 0);
    CHECK(feed(&ending, role, TEXT("as")) == -1 && ending.matched == 2);
    kmpx_pattern_free(stop);
    kmpx_pattern_free(role);
}

/* The string has no NUL, so measuring it first would run into the guard page. */
static void strstr_does_not_measure_the_haystack_first(void) {
    static char text[1 << 18];
    for (size_t start = 0; start < sizeof text / 2; start = 3 * start + 1) {
        memset(text, '-', sizeof text);
        memcpy(text + start, "needle", 6);
        placed endless = place(text, sizeof text, BEFORE_GUARD);
        CHECK_EQ(offset_in(endless.bytes, kmpx_strstr(endless.bytes, "needle")), start);
        CHECK_EQ(offset_in(endless.bytes, kmpx_strcasestr(endless.bytes, "NEEDLE")), start);
        CHECK_EQ(offset_in(endless.bytes, kmpx_strnstr(endless.bytes, "needle", SIZE_MAX)), start);
        release(endless);
    }
}

/* A quadratic search would compare about 10^11 bytes here. The engine's own tests count the steps. */
static void long_periodic_needles_are_answered(void) {
    enum { K = 1 << 17, N = 1 << 20 };
    static char haystack[N + 1], needle[2 * K + 2];
    memset(haystack, 'a', N);
    memset(needle, 'a', 2 * K + 1);
    needle[K] = 'b';
    for (uint32_t flags = 0; flags < FLAG_COMBINATIONS; flags++) {
        CHECK_EQ(kmpx_find(TEXT(haystack), TEXT(needle), flags), KMPX_NOT_FOUND);
        CHECK_EQ(kmpx_rfind(TEXT(haystack), TEXT(needle), flags), KMPX_NOT_FOUND);
        CHECK_EQ(kmpx_count(TEXT(haystack), TEXT(needle), flags), 0);
    }
    CHECK(kmpx_strstr(haystack, needle) == NULL && kmpx_strcasestr(haystack, needle) == NULL);
}

int main(void) {
    RUN(a_restart_keeps_overlapping_candidates);
    RUN(a_match_may_reach_the_end_but_not_pass_it);
    RUN(high_bytes_and_nuls_are_ordinary);
    RUN(strnstr_stops_at_a_nul);
    RUN(both_sides_fold_and_only_letters);
    RUN(the_empty_needle_is_everywhere);
    RUN(a_match_across_two_reads_is_found);
    RUN(a_stream_keeps_its_border_after_a_mismatch);
    RUN(matched_says_what_to_hold_back);
    RUN(strstr_does_not_measure_the_haystack_first);
    RUN(long_periodic_needles_are_answered);
    return finish("known_faults");
}
