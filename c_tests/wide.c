/* Units of 16 and 32 bits, and kmpx_wcsstr. */
#include <string.h>
#include <wchar.h>

#include "support/check.h"
#include "support/inputs.h"

#define UNITS(type, ...) (const type[]){__VA_ARGS__}, COUNT_OF(((const type[]){__VA_ARGS__}))

static void a_search_of_the_bytes_would_go_wrong(void) {
    int32_t table[5];
    CHECK_EQ(kmpx_find16(UNITS(uint16_t, 0x0100, 0x0001), UNITS(uint16_t, 0x0101), 0), KMPX_NOT_FOUND);
    CHECK_EQ(kmpx_rfind16(UNITS(uint16_t, 0x0001, 0x0100), UNITS(uint16_t, 0x0101), 0), KMPX_NOT_FOUND);
    CHECK_EQ(kmpx_find16(UNITS(uint16_t, 0x0161), UNITS(uint16_t, 0x0141), KMPX_IGNORE_CASE), KMPX_NOT_FOUND);
    CHECK_EQ(kmpx_count16(UNITS(uint16_t, 'a', 0x6100, 'A'), UNITS(uint16_t, 'A'), KMPX_IGNORE_CASE), 2);
    CHECK_EQ(kmpx_find32(UNITS(uint32_t, 256, 0, 1, 5), UNITS(uint32_t, 1), 0), 2);
    CHECK_EQ(kmpx_count32(UNITS(uint32_t, 0, 0, 0), UNITS(uint32_t, 0, 0), 0), 2);
    CHECK_EQ(kmpx_rfind32(UNITS(uint32_t, 0, 0, 0), NULL, 0, 0), 3);
    CHECK_EQ(kmpx_table32(UNITS(uint32_t, 1000, 7, 1000, 7, 1000), KMPX_TABLE_PREFIX, table, 5), KMPX_OK);
    CHECK_EQ(memcmp(table, (int32_t[]){0, 0, 1, 2, 3}, sizeof table), 0);
    CHECK(kmpx_table16(UNITS(uint16_t, 0x0101, 0x0101), KMPX_TABLE_NEXT, table, 2) == KMPX_OK && table[1] == 0);
}

static void limits_apply_to_the_size_in_bytes(void) {
    placed guard = place("", 0, BEFORE_GUARD);
    const void *unreadable = guard.bytes;
    kmpx_pattern *pattern = NULL;
    kmpx_stream stream = {0, 0};
    int32_t entry = 7;
    CHECK_EQ(kmpx_find16(unreadable, PTRDIFF_MAX / 2 + 1, UNITS(uint16_t, 1), 0), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_count32(UNITS(uint32_t, 1), unreadable, PTRDIFF_MAX / 4 + 1, 0), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_pattern_new16(unreadable, INT32_MAX / 2 + 1, 0, &pattern), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_table32(unreadable, INT32_MAX / 4 + 1, 0, &entry, SIZE_MAX), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_table32(UNITS(uint32_t, 1, 2), 0, &entry, 1), KMPX_ERROR_CAPACITY);
    CHECK_EQ(kmpx_rfind32(NULL, 1, UNITS(uint32_t, 1), 0), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_pattern_new32(UNITS(uint32_t, 1), KMPX_IGNORE_CASE_UTF8, &pattern), KMPX_ERROR_ARGUMENT);
    CHECK(!pattern && entry == 7);
    CHECK_EQ(kmpx_pattern_new32(UNITS(uint32_t, 1, 2, 1), 0, &pattern), KMPX_OK);
    CHECK(kmpx_pattern_len(pattern) == 3 && kmpx_pattern_period(pattern) == 2);
    CHECK_EQ(kmpx_pattern_step(pattern, 0, 1), KMPX_ERROR_ARGUMENT);
    CHECK_EQ(kmpx_pattern_count(pattern, unreadable, PTRDIFF_MAX / 4 + 1), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_stream_count(&stream, pattern, unreadable, PTRDIFF_MAX / 4 + 1), KMPX_ERROR_TOO_LONG);
    kmpx_pattern_free(pattern);
    release(guard);
}

enum { LONGEST = 9000, LONGEST_NEEDLE = 80 };

/* Every byte of a unit is the letter, so units are equal when the letters are, and misaligned matches abound. */
static placed widen(const char *text, size_t len, size_t size, size_t skipped, placement where) {
    static char bytes[4 * LONGEST + 8];
    for (size_t i = 0; i < len * size; i++) bytes[skipped + i] = text[i / size];
    return place(bytes, skipped + len * size, where);
}

/* The byte calls, which have tests of their own, give the right answers. */
static void check_lengths(size_t len, size_t needle_len, placement where) {
    static char text[LONGEST + 1], word[LONGEST_NEEDLE + 1];
    size_t size = random_below(2) ? 2 : 4, skipped = random_below(4), starts[2] = {0, 0}, expected[2] = {0, 0};
    uint32_t flags = random_below(2) ? 0 : KMPX_NON_OVERLAPPING;
    make_search(text, len, word, needle_len, random_below(2) ? "ab" : "abcdefgh");
    placed h = widen(text, len, size, skipped, where), n = widen(word, needle_len, size, 0, where);
    kmpx_pattern *bytes = compile(word, needle_len, flags), *wide = NULL;
    const char *units = h.bytes + skipped;
    CHECK_EQ(size == 2 ? kmpx_pattern_new16((void *)n.bytes, needle_len, flags, &wide)
                       : kmpx_pattern_new32((void *)n.bytes, needle_len, flags, &wide),
             KMPX_OK);
    CHECK_EQ(kmpx_pattern_find(wide, units, len), kmpx_pattern_find(bytes, text, len));
    CHECK_EQ(kmpx_pattern_rfind(wide, units, len), kmpx_pattern_rfind(bytes, text, len));
    CHECK_EQ(kmpx_pattern_find_all(wide, units, len, starts, 2), kmpx_pattern_find_all(bytes, text, len, expected, 2));
    CHECK_EQ(memcmp(starts, expected, sizeof starts), 0);
    kmpx_stream ours = {5, 0}, theirs = {5, 0};
    for (size_t at = 0, consumed = 0, wanted = 0; needle_len > 0 && at < len; at += consumed) {
        uint64_t start = 0, other = 0;
        size_t part = 1 + random_below(len - at);
        CHECK_EQ(kmpx_stream_feed(&ours, wide, units + at * size, part, &start, 1, &consumed),
                 kmpx_stream_feed(&theirs, bytes, text + at, part, &other, 1, &wanted));
        CHECK(start == other && consumed == wanted && memcmp(&ours, &theirs, sizeof ours) == 0);
    }
    kmpx_pattern_free(bytes);
    kmpx_pattern_free(wide);
    release(h);
    release(n);

    h = widen(text, len + 1, sizeof(wchar_t), 0, where);
    n = widen(word, needle_len + 1, sizeof(wchar_t), 0, where);
    ptrdiff_t first = kmpx_find(text, len, word, needle_len, 0);
    CHECK_EQ(offset_in(h.bytes, kmpx_wcsstr((void *)h.bytes, (void *)n.bytes)),
             first < 0 ? -1 : first * (ptrdiff_t)sizeof(wchar_t));
    release(h);
    release(n);
}

static void patterns_take_any_alignment_and_stay_in_bounds(void) {
    for (size_t round = 0; round < 1500; round++) {
        check_lengths(random_below(round % 50 ? 150 : LONGEST), random_below(round % 3 ? 10 : LONGEST_NEEDLE),
                      (placement)(round / 3 % PLACEMENTS));
    }
}

static void wcsstr_is_linear_and_takes_null(void) {
    enum { K = 1 << 16, N = 1 << 19 };
    static wchar_t haystack[N + 1], needle[2 * K + 2];
    const wchar_t *string = L"string";
    CHECK(kmpx_wcsstr(string, L"ng") == string + 4 && !kmpx_wcsstr(NULL, L"") && !kmpx_wcsstr(string, NULL));
    wmemset(haystack, L'a', N);
    wmemset(needle, L'a', 2 * K + 1);
    needle[K] = L'b';
    CHECK(kmpx_wcsstr(haystack, needle) == NULL);
}

int main(void) {
    RUN(a_search_of_the_bytes_would_go_wrong);
    RUN(limits_apply_to_the_size_in_bytes);
    RUN(patterns_take_any_alignment_and_stay_in_bounds);
    RUN(wcsstr_is_linear_and_takes_null);
    return finish("wide");
}
