/* Makes sets of needles, and holds every call on them against brute force. */
#ifndef SETS_H
#define SETS_H

#include "kmpx.h"

enum { MOST_NEEDLES = 200 };

typedef struct {
    kmpx_bytes needles[MOST_NEEDLES];
    size_t count;
    uint32_t flags;
    kmpx_multi *multi;
} set;

/* The needles are separated by commas. */
kmpx_multi *compile_list(const char *needles, uint32_t flags);

/* Cuts needles from the first `len` bytes of some letters and spaces, which must outlive the set. */
set cut_set(const char *text, size_t len, size_t count, size_t shortest, uint32_t flags);

/* It allocates only for the streams, which `check_buffer_set` leaves out. */
void check_set(const set *s, const char *haystack, size_t len);
size_t check_buffer_set(const set *s, const char *haystack, size_t len);

#endif
