#include "brute_force.h"

#include <stdbool.h>

#include "check.h"
#include "inputs.h"

#define CAPACITY 8

static char folded(search s, char byte) {
    return s.flags & KMPX_IGNORE_CASE && byte >= 'A' && byte <= 'Z' ? (char)(byte - 'A' + 'a') : byte;
}

static bool prefix_is_at(search s, size_t start, size_t len) {
    size_t equal = 0;
    while (equal < len && folded(s, s.haystack[start + equal]) == folded(s, s.needle[equal])) equal++;
    return equal == len;
}

static ptrdiff_t match_from(search s, size_t start) {
    for (; start + s.needle_len <= s.haystack_len; start++) {
        if (prefix_is_at(s, start, s.needle_len)) return (ptrdiff_t)start;
    }
    return KMPX_NOT_FOUND;
}

/* Where the match after the one at `start` may begin. */
static size_t after(search s, ptrdiff_t start) {
    return (size_t)start + (s.flags & KMPX_NON_OVERLAPPING && s.needle_len > 0 ? s.needle_len : 1);
}

void check_buffer_calls(search s, const kmpx_pattern *pattern) {
    size_t starts[CAPACITY];
    ptrdiff_t listed = kmpx_pattern_find_all(pattern, s.haystack, s.haystack_len, starts, CAPACITY);
    ptrdiff_t first = match_from(s, 0), last = first, count = 0;
    for (ptrdiff_t start = first; start >= 0; start = match_from(s, after(s, start)), count++) {
        if (count < CAPACITY && count < listed) CHECK_EQ(starts[count], start);
        last = start;
    }
    for (ptrdiff_t start = last; start >= 0; start = match_from(s, (size_t)start + 1)) last = start;

    CHECK_EQ(listed, count);
    CHECK_EQ(kmpx_pattern_find(pattern, s.haystack, s.haystack_len), first);
    CHECK_EQ(kmpx_pattern_rfind(pattern, s.haystack, s.haystack_len), last);
    CHECK_EQ(kmpx_pattern_count(pattern, s.haystack, s.haystack_len), count);
    CHECK_EQ(kmpx_find(s.haystack, s.haystack_len, s.needle, s.needle_len, s.flags), first);
    CHECK_EQ(kmpx_rfind(s.haystack, s.haystack_len, s.needle, s.needle_len, s.flags), last);
    CHECK_EQ(kmpx_count(s.haystack, s.haystack_len, s.needle, s.needle_len, s.flags), count);
    CHECK_EQ(kmpx_contains(s.haystack, s.haystack_len, s.needle, s.needle_len, s.flags), first >= 0);
    if (!(s.flags & KMPX_IGNORE_CASE)) {
        CHECK_EQ(offset_in(s.haystack, kmpx_memmem(s.haystack, s.haystack_len, s.needle, s.needle_len)), first);
    }
}

/* The longest proper prefix of the needle that ends at `end`, and starts at `from` or later. */
static size_t partial_match(search s, size_t from, size_t end) {
    size_t len = end - from < s.needle_len ? end - from : s.needle_len - 1;
    while (!prefix_is_at(s, end - len, len)) len--;
    return len;
}

void check_stream_calls(search s, const kmpx_pattern *pattern, size_t longest_chunk, size_t capacity) {
    kmpx_stream fed = {0, 0};
    ptrdiff_t next = match_from(s, 0);
    size_t from = 0;
    CHECK(capacity <= CAPACITY);
    for (size_t at = 0, consumed = 0; at < s.haystack_len; at += consumed) {
        size_t len = random_below(longest_chunk + 1);
        if (len > s.haystack_len - at) len = s.haystack_len - at;
        uint64_t starts[CAPACITY];
        kmpx_stream counted = fed;
        ptrdiff_t found = kmpx_stream_feed(&fed, pattern, s.haystack + at, len, starts, capacity, &consumed);
        CHECK(found >= 0 && (size_t)found <= capacity);
        for (ptrdiff_t i = 0; i < found; i++) {
            CHECK_EQ(starts[i], next);
            from = after(s, next);
            next = match_from(s, from);
        }
        CHECK_EQ(fed.position, (size_t)found == capacity ? starts[found - 1] + s.needle_len : at + len);
        CHECK_EQ(fed.position, at + consumed);
        CHECK(next < 0 || (size_t)next + s.needle_len > fed.position);
        CHECK_EQ(fed.matched, partial_match(s, from, at + consumed));

        CHECK_EQ(kmpx_stream_count(&counted, pattern, s.haystack + at, consumed), found);
        CHECK(counted.position == fed.position && counted.matched == fed.matched);
    }
}
