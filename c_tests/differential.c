/* The stand-ins give libc's answers, on strings that end at a guard page or fill their heap block exactly.
 * With WITH_LIBBSD, kmpx_strnstr is held against libbsd's strnstr too. */
#include <string.h>

#include "support/check.h"
#include "support/inputs.h"
#include "support/portable.h"

#ifdef WITH_LIBBSD
char *strnstr(const char *haystack, const char *needle, size_t len);
#endif

enum { LONGEST_NEEDLE = 300, LONGEST_HAYSTACK = 60000 };

static void check_within(const char *haystack, const char *needle, size_t limit) {
    ptrdiff_t found = offset_in(haystack, kmpx_strnstr(haystack, needle, limit));
    CHECK_EQ(found, offset_in(haystack, memmem(haystack, strnlen(haystack, limit), needle, strlen(needle))));
#ifdef WITH_LIBBSD
    CHECK_EQ(found, offset_in(haystack, strnstr(haystack, needle, limit)));
#endif
}

/* musl finds no empty needle in an empty string. */
static const char *libc_strcasestr(const char *haystack, const char *needle) {
    return *needle ? strcasestr(haystack, needle) : haystack;
}

static void check_lengths(size_t haystack_len, size_t needle_len, placement where) {
    static const char *const ALPHABETS[] = {"ab", "aAbB", "@`[{zZ\xc1\xe1", "The quick brown fox"};
    static char haystack[LONGEST_HAYSTACK + 1], needle[LONGEST_NEEDLE + 1];
    make_search(haystack, haystack_len, needle, needle_len, ALPHABETS[random_below(COUNT_OF(ALPHABETS))]);
    placed h = place(haystack, haystack_len + 1, where), n = place(needle, needle_len + 1, where);
    CHECK_EQ(offset_in(h.bytes, kmpx_strstr(h.bytes, n.bytes)), offset_in(haystack, strstr(haystack, needle)));
    CHECK_EQ(offset_in(h.bytes, kmpx_strcasestr(h.bytes, n.bytes)),
             offset_in(haystack, libc_strcasestr(haystack, needle)));
    CHECK(kmpx_memmem(h.bytes, haystack_len, n.bytes, needle_len) == memmem(h.bytes, haystack_len, needle, needle_len));
    check_within(h.bytes, n.bytes, SIZE_MAX);
    check_within(h.bytes, n.bytes, random_below(haystack_len + 3));

    if (haystack_len > 0) {
        placed unterminated = place(haystack, haystack_len, where);
        check_within(unterminated.bytes, n.bytes, haystack_len);
        release(unterminated);

        /* What follows a NUL must not count, though it may be loaded. */
        h.bytes[random_below(haystack_len)] = '\0';
        CHECK(kmpx_strstr(h.bytes, n.bytes) == strstr(h.bytes, needle));
        CHECK(kmpx_strcasestr(h.bytes, n.bytes) == libc_strcasestr(h.bytes, needle));
        check_within(h.bytes, n.bytes, haystack_len);
    }
    release(h);
    release(n);
}

static void short_strings(void) {
    static const size_t NEEDLE_LENS[] = {0, 1, 2, 3, 4, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65};
    for (placement where = 0; where < PLACEMENTS; where++) {
        for (size_t i = 0; i < COUNT_OF(NEEDLE_LENS); i++) {
            for (size_t len = 0; len <= 270; len++) check_lengths(len, NEEDLE_LENS[i], where);
        }
    }
}

static void strings_of_several_pages(void) {
    for (size_t round = 0; round < 300; round++) {
        size_t haystack_len = random_below(round % 10 ? 9000 : LONGEST_HAYSTACK);
        check_lengths(haystack_len, random_below(round % 4 ? 30 : LONGEST_NEEDLE), (placement)(round % PLACEMENTS));
    }
}

int main(void) {
    RUN(short_strings);
    RUN(strings_of_several_pages);
    return finish("differential");
}
