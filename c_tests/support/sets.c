#include "sets.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "check.h"
#include "inputs.h"

kmpx_multi *compile_list(const char *list, uint32_t flags) {
    kmpx_bytes needles[16];
    kmpx_multi *multi = NULL;
    size_t count = 0;
    for (size_t len; len = strcspn(list, ","), *list; list += len + (list[len] == ',')) {
        CHECK(count < COUNT_OF(needles));
        needles[count++] = (kmpx_bytes){list, len};
    }
    CHECK_EQ(kmpx_multi_new(count ? needles : NULL, count, flags, &multi), KMPX_OK);
    return multi;
}

set cut_set(const char *text, size_t len, size_t count, size_t shortest, uint32_t flags) {
    set s = {{{NULL, 0}}, count, flags, NULL};
    for (size_t i = 0; i < count; i++) {
        s.needles[i].len = shortest + random_below(12);
        s.needles[i].data = text + random_below(len - s.needles[i].len);
    }
    CHECK_EQ(kmpx_multi_new(s.needles, count, flags, &s.multi), KMPX_OK);
    return s;
}

static bool equal(const set *s, const char *a, const char *b, size_t len) {
    int ignored = s->flags & (KMPX_IGNORE_CASE | KMPX_IGNORE_CASE_UTF8) ? 0x20 : 0;
    while (len > 0 && (a[len - 1] | ignored) == (b[len - 1] | ignored)) len--;
    return len == 0;
}

static bool is_edge(const set *s, const char *haystack, size_t len, size_t at) {
    return !(s->flags & KMPX_WHOLE_WORDS) || at == 0 || at == len || !isalpha((unsigned char)haystack[at - 1]) ||
           !isalpha((unsigned char)haystack[at]);
}

static int count_match(void *count, const kmpx_match *match) {
    CHECK(match->start < match->end);
    ++*(size_t *)count;
    return 0;
}

size_t check_buffer_set(const set *s, const char *haystack, size_t len) {
    kmpx_match first = {0, 0, 0}, found = {0, 0, 0}, listed;
    size_t count = 0, covered = 0, uncovered = len, pieces = 0, scanned = 0;
    for (size_t start = 0; start < len; start++) {
        /* A bit for each length, so that equal needles count once. */
        uint64_t lens = 0, longest = 0;
        for (size_t i = 0; i < s->count; i++) {
            size_t n = s->needles[i].len;
            if (n > len - start || lens >> n & 1 || !equal(s, haystack + start, s->needles[i].data, n)) continue;
            if (!is_edge(s, haystack, len, start) || !is_edge(s, haystack, len, start + n)) continue;
            if (n > longest && (first.end == 0 || first.start == start)) first = (kmpx_match){start, start + n, i};
            lens |= (uint64_t)1 << n;
            longest = n > longest ? n : longest;
            count += !(s->flags & KMPX_NON_OVERLAPPING);
        }
        size_t end = start + (size_t)longest;
        if (longest > 0 && end > covered && (start >= covered || !(s->flags & KMPX_NON_OVERLAPPING))) {
            count += !!(s->flags & KMPX_NON_OVERLAPPING);
            pieces++;
            uncovered -= end - (start > covered ? start : covered);
            covered = end;
        }
    }
    CHECK_EQ(kmpx_multi_find(s->multi, haystack, len, &found), count ? (ptrdiff_t)first.start : KMPX_NOT_FOUND);
    CHECK_EQ(memcmp(&found, &first, sizeof found), 0);
    CHECK_EQ(kmpx_multi_count(s->multi, haystack, len), count);
    CHECK_EQ(kmpx_multi_find_all(s->multi, haystack, len, &listed, 1), count);
    CHECK_EQ(kmpx_multi_replace(s->multi, haystack, len, &(kmpx_bytes){"!", 1}, 1, &listed, sizeof listed),
             uncovered + pieces);
    CHECK_EQ(kmpx_multi_contains(s->multi, haystack, len), count > 0);
    CHECK(kmpx_multi_scan(s->multi, haystack, len, count_match, &scanned) == KMPX_OK && scanned == count);
    const int64_t offsets[] = {0, 0, (int64_t)len};
    uint8_t rows[] = {7, 7};
    CHECK_EQ(kmpx_multi_contains_rows(s->multi, haystack, len, offsets, 2, rows), count > 0);
    CHECK(rows[0] == 0 && rows[1] == (count > 0));
    return count;
}

static int check_piece(void *next, const void *bytes, size_t len, ptrdiff_t needle) {
    CHECK(len > 0 && needle >= KMPX_NOT_FOUND && memcmp(*(const char **)next, bytes, len) == 0);
    *(const char **)next += len;
    return 0;
}

void check_set(const set *s, const char *haystack, size_t len) {
    size_t expected = check_buffer_set(s, haystack, len), count = 0;
    const char *next = haystack;
    kmpx_scanner *scanner = NULL;
    kmpx_splitter *splitter = NULL;
    CHECK(kmpx_scanner_new(s->multi, &scanner) == KMPX_OK && kmpx_splitter_new(s->multi, &splitter) == KMPX_OK);
    for (size_t at = 0, part; at < len; at += part) {
        part = len - at < 3 ? len - at : (len - at) * 2 / 3;
        CHECK_EQ(kmpx_scanner_feed(scanner, haystack + at, part, count_match, &count), KMPX_OK);
        CHECK_EQ(kmpx_splitter_feed(splitter, haystack + at, part, check_piece, &next), KMPX_OK);
    }
    CHECK_EQ(kmpx_scanner_finish(scanner, count_match, &count), KMPX_OK);
    CHECK_EQ(kmpx_splitter_finish(splitter, check_piece, &next), KMPX_OK);
    CHECK(count == expected && next == haystack + len);
    kmpx_scanner_free(scanner);
    kmpx_splitter_free(splitter);
}
