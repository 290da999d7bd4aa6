#include "workout.h"

#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "inputs.h"

/* Long enough for the filter to sample the text and to build its tables. */
#define MARGIN 120000

/* It has the most periodic prefixes of any word. Each step appends the word of two steps before. */
static void fill_fibonacci(char *word, size_t len) {
    word[0] = 'a';
    word[1] = 'b';
    for (size_t done = 2, previous = 1; done < len;) {
        size_t more = previous < len - done ? previous : len - done;
        memcpy(word + done, word, more);
        previous = done;
        done += more;
    }
}

workout prepare_workout(size_t needle_len) {
    workout w = {NULL, NULL, needle_len + 2 * MARGIN, needle_len, MARGIN, {NULL}};
    w.haystack = calloc(w.haystack_len + 1, 1);
    w.needle = calloc(needle_len + 1, 1);
    CHECK(w.haystack && w.needle && needle_len >= 3);
    fill_fibonacci(w.haystack, w.haystack_len);
    fill_fibonacci(w.needle, needle_len);
    w.needle[needle_len - 2] = 'c';
    memcpy(w.haystack + w.start, w.needle, needle_len);
    return w;
}

void compile_workout(workout *w) {
    for (uint32_t flags = 0; flags < FLAG_COMBINATIONS; flags++) {
        w->patterns[flags] = compile(w->needle, w->needle_len, flags);
    }
}

void release_workout(workout *w) {
    for (uint32_t flags = 0; flags < FLAG_COMBINATIONS; flags++) kmpx_pattern_free(w->patterns[flags]);
    free(w->haystack);
    free(w->needle);
}

static void run_compiled(const workout *w, const kmpx_pattern *pattern) {
    kmpx_stream stream = {0, 0};
    size_t offset, consumed, half = w->haystack_len / 2;
    uint64_t position;
    CHECK_EQ(kmpx_pattern_len(pattern), w->needle_len);
    CHECK(kmpx_pattern_period(pattern) > 0);
    CHECK_EQ(kmpx_pattern_step(pattern, w->needle_len - 1, '-'), 0);
    CHECK_EQ(kmpx_pattern_find(pattern, w->haystack, w->haystack_len), w->start);
    CHECK_EQ(kmpx_pattern_rfind(pattern, w->haystack, w->haystack_len), w->start);
    CHECK_EQ(kmpx_pattern_count(pattern, w->haystack, w->haystack_len), 1);
    CHECK(kmpx_pattern_find_all(pattern, w->haystack, w->haystack_len, &offset, 1) == 1 && offset == w->start);
    CHECK_EQ(kmpx_stream_count(&stream, pattern, w->haystack, half), 0);
    CHECK_EQ(kmpx_stream_feed(&stream, pattern, w->haystack + half, half, &position, 1, &consumed), 1);
    CHECK_EQ(position, w->start);
    CHECK_EQ(kmpx_stream_feed(&stream, pattern, w->haystack, w->haystack_len, &position, 1, &consumed), 1);
}

void run_workout(const workout *w) {
    const char *h = w->haystack, *n = w->needle;
    int32_t table[3];
    CHECK(kmpx_strstr(h, n) == h + w->start);
    CHECK(kmpx_strcasestr(h, n) == h + w->start);
    CHECK(kmpx_strnstr(h, n, SIZE_MAX) == h + w->start);
    CHECK(kmpx_memmem(h, w->haystack_len, n, w->needle_len) == h + w->start);
    for (uint32_t flags = 0; flags < FLAG_COMBINATIONS; flags++) {
        CHECK_EQ(kmpx_find(h, w->haystack_len, n, w->needle_len, flags), w->start);
        CHECK_EQ(kmpx_rfind(h, w->haystack_len, n, w->needle_len, flags), w->start);
        CHECK_EQ(kmpx_count(h, w->haystack_len, n, w->needle_len, flags), 1);
        CHECK(kmpx_contains(h, w->haystack_len, n, w->needle_len, flags));
        if (w->patterns[flags]) run_compiled(w, w->patterns[flags]);
    }
    CHECK_EQ(kmpx_count16((const void *)h, w->haystack_len / 2, (const void *)n, w->needle_len / 2, KMPX_IGNORE_CASE) >
                 0,
             1);
    CHECK(kmpx_rfind32((const void *)h, w->haystack_len / 4, (const void *)n, w->needle_len / 4, 0) >= 0);
    for (uint32_t kind = 0; kind <= KMPX_TABLE_STRONG; kind++) CHECK_EQ(kmpx_table(n, 3, kind, table, 3), KMPX_OK);
    CHECK_EQ(kmpx_find(NULL, 1, n, 1, 0), KMPX_ERROR_NULL);
    CHECK(*kmpx_strerror(KMPX_ERROR_NULL) && *kmpx_version());
    CHECK_EQ(kmpx_set_backend(kmpx_backend()), KMPX_OK);
}
