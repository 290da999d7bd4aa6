/* Bad input gets its error code, and no output or stream changes. */
#include <string.h>

#include "support/check.h"
#include "support/inputs.h"

#define TOO_LONG ((size_t)PTRDIFF_MAX + 1)
#define TOO_LONG_FOR_A_TABLE ((size_t)INT32_MAX + 1)

static struct {
    int32_t table[4];
    size_t offsets[4], consumed;
    uint64_t starts[4];
    kmpx_pattern *pattern;
    kmpx_stream stream;
} out, before;

static kmpx_pattern *abab, *empty;

/* Any read of it faults. */
static const char *unreadable;

#define CHECK_REFUSED(call, code)                          \
    do {                                                   \
        memcpy(&before, &out, sizeof out);                 \
        CHECK_EQ(call, code);                              \
        CHECK_EQ(memcmp(&before, &out, sizeof out), 0);    \
    } while (0)

static void check_one_shot(const void *h, size_t h_len, const void *n, size_t n_len, uint32_t flags, int code) {
    CHECK_EQ(kmpx_find(h, h_len, n, n_len, flags), code);
    CHECK_EQ(kmpx_rfind(h, h_len, n, n_len, flags), code);
    CHECK_EQ(kmpx_count(h, h_len, n, n_len, flags), code);
    CHECK(!kmpx_contains(h, h_len, n, n_len, flags));
    if (flags == 0) CHECK(kmpx_memmem(h, h_len, n, n_len) == NULL);
}

static void check_stream(const kmpx_pattern *pattern, const void *chunk, size_t len, int code) {
    CHECK_REFUSED(kmpx_stream_feed(&out.stream, pattern, chunk, len, out.starts, 4, &out.consumed), code);
    CHECK_REFUSED(kmpx_stream_count(&out.stream, pattern, chunk, len), code);
}

static void check_compiled(const kmpx_pattern *pattern, const void *haystack, size_t len, int code) {
    CHECK_EQ(kmpx_pattern_find(pattern, haystack, len), code);
    CHECK_EQ(kmpx_pattern_rfind(pattern, haystack, len), code);
    CHECK_EQ(kmpx_pattern_count(pattern, haystack, len), code);
    CHECK_REFUSED(kmpx_pattern_find_all(pattern, haystack, len, out.offsets, 4), code);
    check_stream(pattern, haystack, len, code);
}

static void check_bad_buffer(const void *bytes, size_t len, int code) {
    check_one_shot(bytes, len, TEXT("a"), 0, code);
    check_one_shot(bytes, len, TEXT(""), 0, code);
    check_one_shot(TEXT("a"), bytes, len, 0, code);
    check_compiled(abab, bytes, len, code);
    CHECK_REFUSED(kmpx_table(bytes, len, KMPX_TABLE_PREFIX, out.table, 4), code);
    CHECK_REFUSED(kmpx_pattern_new(bytes, len, 0, &out.pattern), code);
}

static void null_pointers(void) {
    check_bad_buffer(NULL, 1, KMPX_ERROR_NULL);
    check_compiled(NULL, TEXT("abab"), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_table(TEXT("abab"), KMPX_TABLE_PREFIX, NULL, 4), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_pattern_new(TEXT("abab"), 0, NULL), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_pattern_len(NULL), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_pattern_period(NULL), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_pattern_step(NULL, 0, 'a'), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_pattern_find_all(abab, TEXT("abab"), NULL, 1), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_stream_count(NULL, abab, TEXT("abab")), KMPX_ERROR_NULL);
    CHECK_REFUSED(kmpx_stream_feed(NULL, abab, TEXT("abab"), out.starts, 4, &out.consumed), KMPX_ERROR_NULL);
    CHECK_REFUSED(kmpx_stream_feed(&out.stream, abab, TEXT("abab"), NULL, 4, &out.consumed), KMPX_ERROR_NULL);
    CHECK_REFUSED(kmpx_stream_feed(&out.stream, abab, TEXT("abab"), out.starts, 4, NULL), KMPX_ERROR_NULL);
    CHECK(!kmpx_strstr(NULL, "") && !kmpx_strcasestr(NULL, "") && !kmpx_strnstr(NULL, "", 1));
    CHECK(!kmpx_strstr("", NULL) && !kmpx_strcasestr("", NULL) && !kmpx_strnstr("", NULL, 1));
    kmpx_pattern_free(NULL);
}

static void null_with_length_zero_is_empty(void) {
    kmpx_stream stream = {2, 2};
    CHECK_EQ(kmpx_find(NULL, 0, NULL, 0, 0), 0);
    CHECK_EQ(kmpx_rfind(TEXT("ab"), NULL, 0, 0), 2);
    CHECK_EQ(kmpx_count(NULL, 0, NULL, 0, 0), 1);
    CHECK_EQ(kmpx_find(NULL, 0, TEXT("a"), 0), KMPX_NOT_FOUND);
    CHECK_EQ(kmpx_table(NULL, 0, KMPX_TABLE_NEXT, NULL, 0), KMPX_OK);
    CHECK_EQ(kmpx_pattern_find_all(abab, TEXT("ababab"), NULL, 0), 2);
    CHECK(kmpx_pattern_len(empty) == 0 && kmpx_pattern_period(empty) == 0);
    CHECK(kmpx_stream_count(&stream, abab, NULL, 0) == 0 && stream.position == 2 && stream.matched == 2);
}

static void lengths_past_their_limits(void) {
    check_bad_buffer(unreadable, TOO_LONG, KMPX_ERROR_TOO_LONG);
    check_bad_buffer(unreadable, SIZE_MAX, KMPX_ERROR_TOO_LONG);
    CHECK_REFUSED(kmpx_table(unreadable, TOO_LONG_FOR_A_TABLE, 0, out.table, SIZE_MAX), KMPX_ERROR_TOO_LONG);
    CHECK_REFUSED(kmpx_pattern_new(unreadable, TOO_LONG_FOR_A_TABLE, 0, &out.pattern), KMPX_ERROR_TOO_LONG);
    /* One more than PTRDIFF_MAX matches cannot be returned. */
    CHECK_EQ(kmpx_count(unreadable, PTRDIFF_MAX, NULL, 0, 0), KMPX_ERROR_TOO_LONG);
    CHECK_REFUSED(kmpx_pattern_find_all(empty, unreadable, PTRDIFF_MAX, out.offsets, 4), KMPX_ERROR_TOO_LONG);
}

static void unknown_arguments(void) {
    const char *backend = kmpx_backend();
    for (uint32_t bit = 4; bit != 0; bit <<= 1) {
        check_one_shot(TEXT("a"), TEXT("a"), bit, KMPX_ERROR_ARGUMENT);
        check_one_shot(TEXT(""), TEXT(""), bit | KMPX_IGNORE_CASE, KMPX_ERROR_ARGUMENT);
        CHECK_REFUSED(kmpx_pattern_new(TEXT("a"), bit, &out.pattern), KMPX_ERROR_ARGUMENT);
        CHECK_REFUSED(kmpx_table(TEXT("a"), bit, out.table, 4), KMPX_ERROR_ARGUMENT);
    }
    CHECK_EQ(kmpx_set_backend(""), KMPX_ERROR_ARGUMENT);
    CHECK_EQ(kmpx_set_backend("AVX2"), KMPX_ERROR_ARGUMENT);
#ifdef __x86_64__
    CHECK_EQ(kmpx_set_backend("neon"), KMPX_ERROR_ARGUMENT);
#else
    CHECK_EQ(kmpx_set_backend("sse2"), KMPX_ERROR_ARGUMENT);
#endif
    CHECK_EQ(strcmp(kmpx_backend(), backend), 0);
}

static void outputs_that_are_too_small(void) {
    CHECK_REFUSED(kmpx_table(TEXT("abcde"), KMPX_TABLE_PREFIX, out.table, 4), KMPX_ERROR_CAPACITY);
    CHECK_REFUSED(kmpx_stream_feed(&out.stream, abab, TEXT("x"), out.starts, 0, &out.consumed), KMPX_ERROR_CAPACITY);
}

static void impossible_states(void) {
    static const kmpx_stream forged[] = {{9, 4}, {9, UINT64_MAX}, {UINT64_MAX / 2, UINT64_C(1) << 32}, {2, 3},
                                         {UINT64_MAX - 3, 0}};
    for (size_t i = 0; i < COUNT_OF(forged); i++) {
        out.stream = forged[i];
        check_stream(abab, TEXT("abab"), KMPX_ERROR_STATE);
    }
    out.stream = (kmpx_stream){7, 2};
    CHECK_EQ(kmpx_pattern_step(abab, 5, 'a'), KMPX_ERROR_STATE);
    CHECK_EQ(kmpx_pattern_step(abab, SIZE_MAX, 'a'), KMPX_ERROR_STATE);
}

static void the_empty_needle_has_no_automaton(void) {
    check_stream(empty, TEXT("abab"), KMPX_ERROR_EMPTY);
    CHECK_EQ(kmpx_pattern_step(empty, 0, 'a'), KMPX_ERROR_EMPTY);
}

int main(void) {
    placed guard = place("", 0, BEFORE_GUARD);
    unreadable = guard.bytes;
    abab = compile(TEXT("abab"), 0);
    empty = compile(NULL, 0, 0);
    memset(&out, 0x5A, sizeof out);
    out.stream = (kmpx_stream){7, 2};
    RUN(null_pointers);
    RUN(null_with_length_zero_is_empty);
    RUN(lengths_past_their_limits);
    RUN(unknown_arguments);
    RUN(outputs_that_are_too_small);
    RUN(impossible_states);
    RUN(the_empty_needle_has_no_automaton);
    kmpx_pattern_free(abab);
    kmpx_pattern_free(empty);
    release(guard);
    return finish("errors");
}
