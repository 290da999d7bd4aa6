/* What some platforms' libc lacks, written in the most obvious way. */
#ifndef PORTABLE_H
#define PORTABLE_H

#include <string.h>

#ifdef _WIN32
static inline void *memmem(const void *haystack, size_t len, const void *needle, size_t needle_len) {
    for (size_t at = 0; at + needle_len <= len; at++) {
        if (memcmp((const char *)haystack + at, needle, needle_len) == 0) return (char *)haystack + at;
    }
    return NULL;
}

static inline char *strcasestr(const char *haystack, const char *needle) {
    for (size_t len = strlen(needle); _strnicmp(haystack, needle, len) != 0; haystack++) {
        if (!*haystack) return NULL;
    }
    return (char *)haystack;
}
#endif

#if !defined(_WIN32) && !defined(__wasi__)
#define HAS_FORK
#endif

#endif
