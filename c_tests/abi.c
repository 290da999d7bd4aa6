/* The record of the ABI. This program stops compiling, linking or passing if anything in it is removed or changed.
 * A release may add lines to it, and may do nothing else. */
#include <stddef.h>

#include "kmpx.h"
#include "support/check.h"

/* Initialising a pointer of another type is an error under -Werror. */
#define CALL(result, name, ...)                         \
    do {                                                \
        result (*volatile pointer)(__VA_ARGS__) = name; \
        CHECK(pointer != NULL);                         \
    } while (0)

static void calls(void) {
    CALL(int, kmpx_table, const void *, size_t, uint32_t, int32_t *, size_t);
    CALL(ptrdiff_t, kmpx_find, const void *, size_t, const void *, size_t, uint32_t);
    CALL(ptrdiff_t, kmpx_rfind, const void *, size_t, const void *, size_t, uint32_t);
    CALL(ptrdiff_t, kmpx_count, const void *, size_t, const void *, size_t, uint32_t);
    CALL(bool, kmpx_contains, const void *, size_t, const void *, size_t, uint32_t);
    CALL(char *, kmpx_strstr, const char *, const char *);
    CALL(char *, kmpx_strcasestr, const char *, const char *);
    CALL(char *, kmpx_strnstr, const char *, const char *, size_t);
    CALL(void *, kmpx_memmem, const void *, size_t, const void *, size_t);
    CALL(int, kmpx_pattern_new, const void *, size_t, uint32_t, kmpx_pattern **);
    CALL(void, kmpx_pattern_free, kmpx_pattern *);
    CALL(ptrdiff_t, kmpx_pattern_len, const kmpx_pattern *);
    CALL(ptrdiff_t, kmpx_pattern_period, const kmpx_pattern *);
    CALL(ptrdiff_t, kmpx_pattern_find, const kmpx_pattern *, const void *, size_t);
    CALL(ptrdiff_t, kmpx_pattern_rfind, const kmpx_pattern *, const void *, size_t);
    CALL(ptrdiff_t, kmpx_pattern_count, const kmpx_pattern *, const void *, size_t);
    CALL(ptrdiff_t, kmpx_pattern_find_all, const kmpx_pattern *, const void *, size_t, size_t *, size_t);
    CALL(ptrdiff_t, kmpx_pattern_step, const kmpx_pattern *, size_t, uint8_t);
    CALL(ptrdiff_t, kmpx_stream_feed, kmpx_stream *, const kmpx_pattern *, const void *, size_t, uint64_t *, size_t,
         size_t *);
    CALL(ptrdiff_t, kmpx_stream_count, kmpx_stream *, const kmpx_pattern *, const void *, size_t);
    CALL(const char *, kmpx_strerror, ptrdiff_t);
    CALL(const char *, kmpx_version, void);
    CALL(const char *, kmpx_backend, void);
    CALL(int, kmpx_set_backend, const char *);
    CALL(ptrdiff_t, kmpx_find16, const uint16_t *, size_t, const uint16_t *, size_t, uint32_t);
    CALL(ptrdiff_t, kmpx_rfind16, const uint16_t *, size_t, const uint16_t *, size_t, uint32_t);
    CALL(ptrdiff_t, kmpx_count16, const uint16_t *, size_t, const uint16_t *, size_t, uint32_t);
    CALL(int, kmpx_pattern_new16, const uint16_t *, size_t, uint32_t, kmpx_pattern **);
    CALL(int, kmpx_table16, const uint16_t *, size_t, uint32_t, int32_t *, size_t);
    CALL(ptrdiff_t, kmpx_find32, const uint32_t *, size_t, const uint32_t *, size_t, uint32_t);
    CALL(ptrdiff_t, kmpx_rfind32, const uint32_t *, size_t, const uint32_t *, size_t, uint32_t);
    CALL(ptrdiff_t, kmpx_count32, const uint32_t *, size_t, const uint32_t *, size_t, uint32_t);
    CALL(int, kmpx_pattern_new32, const uint32_t *, size_t, uint32_t, kmpx_pattern **);
    CALL(int, kmpx_table32, const uint32_t *, size_t, uint32_t, int32_t *, size_t);
    CALL(wchar_t *, kmpx_wcsstr, const wchar_t *, const wchar_t *);
    CALL(int, kmpx_multi_new, const kmpx_bytes *, size_t, uint32_t, kmpx_multi **);
    CALL(void, kmpx_multi_free, kmpx_multi *);
    CALL(ptrdiff_t, kmpx_multi_find, const kmpx_multi *, const void *, size_t, kmpx_match *);
    CALL(ptrdiff_t, kmpx_multi_count, const kmpx_multi *, const void *, size_t);
    CALL(ptrdiff_t, kmpx_multi_find_all, const kmpx_multi *, const void *, size_t, kmpx_match *, size_t);
    CALL(ptrdiff_t, kmpx_multi_replace, const kmpx_multi *, const void *, size_t, const kmpx_bytes *, size_t, void *,
         size_t);
    CALL(int, kmpx_scanner_new, const kmpx_multi *, kmpx_scanner **);
    CALL(int, kmpx_scanner_feed, kmpx_scanner *, const void *, size_t, kmpx_on_match, void *);
    CALL(int, kmpx_scanner_finish, kmpx_scanner *, kmpx_on_match, void *);
    CALL(void, kmpx_scanner_free, kmpx_scanner *);
    CALL(int, kmpx_splitter_new, const kmpx_multi *, kmpx_splitter **);
    CALL(int, kmpx_splitter_feed, kmpx_splitter *, const void *, size_t, kmpx_on_piece, void *);
    CALL(int, kmpx_splitter_finish, kmpx_splitter *, kmpx_on_piece, void *);
    CALL(void, kmpx_splitter_free, kmpx_splitter *);
    CALL(int, kmpx_multi_new16, const kmpx_bytes *, size_t, uint32_t, kmpx_multi **);
    CALL(int, kmpx_multi_new32, const kmpx_bytes *, size_t, uint32_t, kmpx_multi **);
    CALL(int, kmpx_multi_contains, const kmpx_multi *, const void *, size_t);
    CALL(int, kmpx_multi_scan, const kmpx_multi *, const void *, size_t, kmpx_on_match, void *);
    CALL(ptrdiff_t, kmpx_multi_contains_rows, const kmpx_multi *, const void *, size_t, const int64_t *, size_t,
         uint8_t *);
    CALL(ptrdiff_t, kmpx_multi_next_equal, const kmpx_multi *, size_t);
    CALL(int, kmpx_multi_describe, const kmpx_multi *, kmpx_multi_info *);
    CALL(ptrdiff_t, kmpx_multi_save, const kmpx_multi *, void *, size_t);
    CALL(int, kmpx_multi_load, const void *, size_t, kmpx_multi **);
    CALL(int, kmpx_multi_build, const kmpx_bytes *, size_t, const kmpx_multi_options *, kmpx_multi **, size_t *);
    CALL(ptrdiff_t, kmpx_multi_prefix, const kmpx_multi *, const void *, size_t, kmpx_match *);
    CALL(ptrdiff_t, kmpx_multi_prefixes, const kmpx_multi *, const void *, size_t, kmpx_match *, size_t);
    CALL(int, kmpx_scanner_copy, kmpx_scanner *, const kmpx_scanner *);
    CALL(int, kmpx_scanner_reset, kmpx_scanner *);
    CALL(int, kmpx_splitter_copy, kmpx_splitter *, const kmpx_splitter *);
    CALL(int, kmpx_splitter_reset, kmpx_splitter *);
}

static void constants(void) {
    CHECK_EQ(KMPX_OK, 0);
    CHECK_EQ(KMPX_NOT_FOUND, -1);
    CHECK_EQ(KMPX_ERROR_NULL, -2);
    CHECK_EQ(KMPX_ERROR_ARGUMENT, -3);
    CHECK_EQ(KMPX_ERROR_TOO_LONG, -4);
    CHECK_EQ(KMPX_ERROR_CAPACITY, -5);
    CHECK_EQ(KMPX_ERROR_STATE, -6);
    CHECK_EQ(KMPX_ERROR_NO_MEMORY, -7);
    CHECK_EQ(KMPX_ERROR_EMPTY, -8);
    CHECK_EQ(KMPX_IGNORE_CASE, 1);
    CHECK_EQ(KMPX_NON_OVERLAPPING, 2);
    CHECK_EQ(KMPX_TABLE_PREFIX, 0);
    CHECK_EQ(KMPX_TABLE_NEXT, 1);
    CHECK_EQ(KMPX_TABLE_LAST_INDEX, 2);
    CHECK_EQ(KMPX_TABLE_STRONG, 3);
    CHECK_EQ(KMPX_STOPPED, 1);
    CHECK_EQ(KMPX_ERROR_ENCODING, -9);
    CHECK_EQ(KMPX_IGNORE_CASE_UTF8, 4);
    CHECK_EQ(KMPX_WHOLE_WORDS, 8);
    CHECK_EQ(KMPX_MERGE_SPACES, 16);
    CHECK_EQ(KMPX_NORMALIZE, 32);
    CHECK_EQ(KMPX_IGNORE_ACCENTS, 64);
    CHECK_EQ(KMPX_ERROR_FORMAT, -10);
}

static void the_layout_of_a_stream(void) {
    struct kmpx_stream stream = {0, 0};
    uint64_t *position = &stream.position, *matched = &stream.matched;
    CHECK_EQ(sizeof stream, 16);
    CHECK_EQ(__alignof__(stream), __alignof__(struct { uint64_t field; }));
    CHECK_EQ(offset_in(&stream, position), 0);
    CHECK_EQ(offset_in(&stream, matched), 8);
}

static void the_types_for_many_needles(void) {
    struct kmpx_bytes bytes = {NULL, 0};
    struct kmpx_match match = {0, 0, 0};
    const void **data = &bytes.data;
    size_t *len = &bytes.len;
    uint64_t *start = &match.start, *end = &match.end, *needle = &match.needle;
    int (*on_match)(void *, const kmpx_match *) = (kmpx_on_match)NULL;
    int (*on_piece)(void *, const void *, size_t, ptrdiff_t) = (kmpx_on_piece)NULL;
    CHECK(sizeof bytes == 2 * sizeof(size_t) && offset_in(&bytes, data) == 0 &&
          offset_in(&bytes, len) == sizeof(size_t));
    CHECK(sizeof match == 24 && offset_in(&match, start) == 0 && offset_in(&match, end) == 8);
    CHECK(offset_in(&match, needle) == 16 && !on_match && !on_piece);
}

static void the_options_of_a_multi(void) {
    const size_t word = sizeof(size_t);
    CHECK(offsetof(kmpx_multi_options, flags) == word && offsetof(kmpx_multi_options, unit) == word + 4);
    CHECK(offsetof(kmpx_multi_options, read_as) == word + 8 && offsetof(kmpx_multi_options, read_as_pairs) == 2 * word + 8);
    CHECK(offsetof(kmpx_multi_options, word_chars) == 3 * word + 8);
    CHECK(offsetof(kmpx_multi_options, non_word_chars) == 5 * word + 8);
}

static void the_description_of_a_multi(void) {
    struct kmpx_multi_info info = {0, 0, 0, 0, 0};
    uint64_t *needles = &info.needles, *longest = &info.longest, *memory = &info.memory;
    uint32_t *flags = &info.flags, *unit = &info.unit;
    CHECK(sizeof info == 32 && offset_in(&info, needles) == 0 && offset_in(&info, longest) == 8);
    CHECK(offset_in(&info, memory) == 16 && offset_in(&info, flags) == 24 && offset_in(&info, unit) == 28);
}

int main(void) {
    RUN(calls);
    RUN(constants);
    RUN(the_layout_of_a_stream);
    RUN(the_types_for_many_needles);
    RUN(the_options_of_a_multi);
    RUN(the_description_of_a_multi);
    return finish("abi");
}
