/* Searches of strings that have no NUL, only a match, with a guard page after the page in which that ends. */
#ifndef ENDLESS_H
#define ENDLESS_H

#include <string.h>
#include <wchar.h>

#include "check.h"
#include "inputs.h"

typedef char *narrow_search(const char *, const char *);
typedef wchar_t *wide_search(const wchar_t *, const wchar_t *);

/* Tries matches that end at each of the last bytes of the page, from starts near and far. */
static void check_endless(narrow_search *narrow, wide_search *wide) {
    static const size_t DISTANCES[] = {0, 5, 90, 700, 4000, 9000, 55000}, NEEDLE_LENS[] = {1, 3, 8, 31, 32, 64, 200};
    static wchar_t text[65536 / sizeof(wchar_t)], needle[201];
    size_t size = wide ? sizeof(wchar_t) : 1;
    placed h = place(text, sizeof text, BEFORE_GUARD);
    for (size_t i = 0; i < COUNT_OF(NEEDLE_LENS); i++) {
        size_t len = NEEDLE_LENS[i] * size;
        memset(needle, 0, sizeof needle);
        memset(needle, 'n', len);
        memset((char *)needle + NEEDLE_LENS[i] / 3 * size, 'e', size);
        for (size_t after = 0; after < 4096; after += (after < 70 ? 1 + i : 900) * size) {
            char *match = h.bytes + sizeof text - after - len;
            /* Half of the haystacks are full of false candidates. */
            memset(h.bytes, after / size % 2 ? 'n' : '-', sizeof text);
            memcpy(match, needle, len);
            for (size_t j = 0; j < COUNT_OF(DISTANCES); j++) {
                char *from = match - DISTANCES[j] / size * size;
                CHECK((wide ? (void *)wide((void *)from, needle) : (void *)narrow(from, (void *)needle)) == match);
            }
        }
    }
    release(h);
}

#endif
