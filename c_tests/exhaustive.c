/* Every needle of up to 6 bytes in every haystack of up to 12, over two letters. */
#include "support/brute_force.h"
#include "support/check.h"
#include "support/inputs.h"

enum { LONGEST_NEEDLE = 6, LONGEST_HAYSTACK = 12 };

/* Spells the bits of `code` that lie below its highest one, and returns how many they are. */
static size_t spell(char *word, unsigned code, const char *letters) {
    size_t len = 0;
    for (; code > 1; code >>= 1) word[len++] = letters[code & 1];
    word[len] = '\0';
    return len;
}

static void check_every_pair(uint32_t flags, const char *needle_letters) {
    char needle[LONGEST_NEEDLE + 1], haystack[LONGEST_HAYSTACK + 1];
    for (unsigned needle_code = 1; needle_code < 2u << LONGEST_NEEDLE; needle_code++) {
        search s = {haystack, 0, needle, spell(needle, needle_code, needle_letters), flags};
        kmpx_pattern *pattern = compile(needle, s.needle_len, flags);
        for (unsigned haystack_code = 1; haystack_code < 2u << LONGEST_HAYSTACK; haystack_code++) {
            s.haystack_len = spell(haystack, haystack_code, "ab");
            check_buffer_calls(s, pattern);
            if (s.needle_len > 0) check_stream_calls(s, pattern, LONGEST_HAYSTACK, 2);
            char *found = flags & KMPX_IGNORE_CASE ? kmpx_strcasestr(haystack, needle) : kmpx_strstr(haystack, needle);
            CHECK_EQ(offset_in(haystack, found), kmpx_pattern_find(pattern, haystack, s.haystack_len));
        }
        kmpx_pattern_free(pattern);
    }
}

static void with_no_flag(void) {
    check_every_pair(0, "ab");
}

static void with_both_flags(void) {
    check_every_pair(KMPX_IGNORE_CASE | KMPX_NON_OVERLAPPING, "Ab");
}

int main(void) {
    RUN(with_no_flag);
    RUN(with_both_flags);
    return finish("exhaustive");
}
