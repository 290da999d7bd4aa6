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
}

static void the_layout_of_a_stream(void) {
    struct kmpx_stream stream = {0, 0};
    uint64_t *position = &stream.position, *matched = &stream.matched;
    CHECK_EQ(sizeof stream, 16);
    CHECK_EQ(__alignof__(stream), __alignof__(struct { uint64_t field; }));
    CHECK_EQ(offset_in(&stream, position), 0);
    CHECK_EQ(offset_in(&stream, matched), 8);
}

int main(void) {
    RUN(calls);
    RUN(constants);
    RUN(the_layout_of_a_stream);
    return finish("abi");
}
