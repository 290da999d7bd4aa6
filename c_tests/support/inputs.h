/* Makes test input, and puts it where a stray load is caught. */
#ifndef INPUTS_H
#define INPUTS_H

#include <stddef.h>
#include <stdint.h>

#include "kmpx.h"

typedef enum {
    BEFORE_GUARD, /* the last byte is followed by a page that faults */
    AFTER_GUARD,  /* the first byte follows such a page */
    EXACT_HEAP,   /* a block of just this size, for valgrind and AddressSanitizer */
    PLACEMENTS
} placement;

typedef struct {
    char *bytes;
    char *mapping; /* NULL on the heap */
    size_t mapping_len;
} placed;

placed place(const void *bytes, size_t len, placement where);
void release(placed copy);

/* Zeros that take no memory until they are written. */
char *map_zeros(size_t len);

/* The sequence is the same on every run. */
size_t random_below(size_t bound);
void fill_random(char *text, size_t len, const char *alphabet);

/* Fills both with letters of `alphabet`, and adds a NUL to each. The needle is often periodic, and the haystack is
 * made partly of its pieces. */
void make_search(char *haystack, size_t haystack_len, char *needle, size_t needle_len, const char *alphabet);

kmpx_pattern *compile(const void *needle, size_t len, uint32_t flags);

#endif
