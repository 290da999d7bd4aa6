/* The calls on a multi that do more than search one haystack of bytes: rows, wide units, and what it says of itself. */
#include <string.h>

#include "support/check.h"
#include "support/inputs.h"
#include "support/sets.h"

static void each_row_is_a_haystack_of_its_own(void) {
    kmpx_multi *multi = compile_list("ab", 0);
    uint8_t found[] = {7, 7, 7, 7, 7};
    const int64_t bad[][3] = {{-1, 0, 1}, {0, 2, 1}, {0, 1, 8}, {0, INT64_MIN, 1}};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        CHECK_EQ(kmpx_multi_contains_rows(multi, TEXT("abcabab"), bad[i], 2, found), KMPX_ERROR_ARGUMENT);
    }
    CHECK_EQ(kmpx_multi_contains_rows(multi, TEXT("ab"), NULL, 1, found), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_contains_rows(multi, TEXT("ab"), bad[1], 1, NULL), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_contains_rows(multi, TEXT("ab"), bad[1], SIZE_MAX, found), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_multi_contains_rows(multi, NULL, 0, NULL, 0, NULL), 0);
    CHECK_EQ(memcmp(found, "\7\7\7\7\7", 5), 0);
    CHECK_EQ(kmpx_multi_contains_rows(multi, TEXT("abcabab"), (int64_t[]){1, 4, 4, 5, 7}, 4, found), 1);
    CHECK_EQ(memcmp(found, "\0\0\0\1\7", 5), 0);
    kmpx_multi_free(multi);
}

static void a_multi_describes_itself(void) {
    kmpx_multi *multi = compile_list("ok,b,OK,ok", KMPX_IGNORE_CASE_UTF8);
    kmpx_multi_info info;
    CHECK_EQ(kmpx_multi_describe(multi, &info), KMPX_OK);
    /* The Kelvin sign takes three bytes. */
    CHECK(info.needles == 4 && info.longest == 4 && info.flags == KMPX_IGNORE_CASE_UTF8 && info.unit == 1);
    CHECK(kmpx_multi_describe(NULL, &info) == KMPX_ERROR_NULL && kmpx_multi_describe(multi, NULL) == KMPX_ERROR_NULL);
    const ptrdiff_t next[] = {2, KMPX_NOT_FOUND, 3, KMPX_NOT_FOUND, KMPX_ERROR_ARGUMENT};
    for (size_t needle = 0; needle < COUNT_OF(next); needle++) CHECK_EQ(kmpx_multi_next_equal(multi, needle), next[needle]);
    CHECK_EQ(kmpx_multi_next_equal(NULL, 0), KMPX_ERROR_NULL);
    kmpx_multi_free(multi);
}

static void only_the_replacements_that_are_used_are_read(void) {
    static kmpx_bytes needles[100], replacements[100];
    char letters[100], out[4] = {0};
    kmpx_multi *multi;
    for (size_t i = 0; i < 100; i++) {
        letters[i] = (char)(i + 1);
        needles[i] = (kmpx_bytes){&letters[i], 1};
        replacements[i] = (kmpx_bytes){i == 0 ? "x" : NULL, 1};
    }
    CHECK_EQ(kmpx_multi_new(needles, 100, 0, &multi), KMPX_OK);
    CHECK(kmpx_multi_replace(multi, TEXT("~\1\2"), replacements, 100, out, 4) == KMPX_ERROR_NULL && out[0] == 0);
    CHECK(kmpx_multi_replace(multi, TEXT("~\1"), replacements, 100, out, 4) == 2 && memcmp(out, "~x", 3) == 0);
    kmpx_multi_free(multi);
}

static int sum_units(void *sum, const void *units, size_t len, ptrdiff_t needle) {
    for (size_t i = 0; i < len && needle == KMPX_NOT_FOUND; i++) {
        uint16_t unit;
        memcpy(&unit, (const char *)units + 2 * i, 2);
        *(size_t *)sum += unit;
    }
    return 0;
}

static void every_length_counts_units(void) {
    static uint16_t text[300];
    const uint16_t a[] = {7, 8}, b[] = {8, 9}, with[] = {1, 2, 3};
    const kmpx_bytes needles[] = {{a, 2}, {b, 2}};
    kmpx_multi *multi, *refused = NULL;
    kmpx_multi_info info;
    CHECK_EQ(kmpx_multi_new16(needles, 2, 0, &multi), KMPX_OK);
    CHECK(kmpx_multi_describe(multi, &info) == KMPX_OK && info.longest == 2 && info.unit == 2);
    for (size_t len = 4; len < COUNT_OF(text); len += 7) {
        /* These hold the needles' bytes, across units. */
        for (size_t i = 0; i < len; i++) text[i] = (uint16_t)(0x700 + i % 3 * 0x100);
        memcpy(text + len - 3, (uint16_t[]){7, 8, 9}, 6);
        /* One more byte in front puts the units at an odd address. */
        char shifted[1 + sizeof text] = {0};
        memcpy(shifted + 1, text, 2 * len);
        placed haystack = place(shifted, 1 + 2 * len, (placement)(len % PLACEMENTS));
        const char *units = haystack.bytes + 1;
        kmpx_match found[2];
        CHECK(kmpx_multi_find_all(multi, units, len, found, 2) == 2 && found[0].start == len - 3 && found[1].end == len);

        uint16_t out[COUNT_OF(text) + 3] = {0};
        CHECK_EQ(kmpx_multi_replace(multi, units, len, &(kmpx_bytes){with, 3}, 1, out, len + 2), len + 3);
        CHECK(out[len - 3] == 1 && out[len + 1] == 2 && out[len + 2] == 0);
        uint8_t rows[2];
        const int64_t offsets[] = {0, (int64_t)len - 2, (int64_t)len};
        CHECK(kmpx_multi_contains_rows(multi, units, len, offsets, 2, rows) == 1 && rows[1] == 1);

        kmpx_splitter *splitter;
        size_t sum = 0, expected = 0;
        CHECK_EQ(kmpx_splitter_new(multi, &splitter), KMPX_OK);
        for (size_t i = 0; i < len; i++) CHECK_EQ(kmpx_splitter_feed(splitter, units + 2 * i, 1, sum_units, &sum), KMPX_OK);
        for (size_t i = 0; i < len - 3; i++) expected += text[i];
        CHECK(kmpx_splitter_finish(splitter, sum_units, &sum) == KMPX_OK && sum == expected);
        kmpx_splitter_free(splitter);
        release(haystack);
    }
    CHECK_EQ(kmpx_multi_count(multi, text, (size_t)PTRDIFF_MAX / 2 + 1), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_multi_new16(needles, 2, KMPX_WHOLE_WORDS, &refused), KMPX_ERROR_ARGUMENT);
    CHECK_EQ(kmpx_multi_new32(&(kmpx_bytes){a, 1}, 1, KMPX_IGNORE_CASE_UTF8, &refused), KMPX_ERROR_ARGUMENT);
    CHECK(kmpx_multi_new32(&(kmpx_bytes){a, (1 << 26) + 1}, 1, 0, &refused) == KMPX_ERROR_TOO_LONG && !refused);
    kmpx_multi_free(multi);
}

int main(void) {
    RUN(each_row_is_a_haystack_of_its_own);
    RUN(a_multi_describes_itself);
    RUN(only_the_replacements_that_are_used_are_read);
    RUN(every_length_counts_units);
    return finish("multi_calls");
}
