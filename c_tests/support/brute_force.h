/* Holds the library's answers against the most obvious way to get them. */
#ifndef BRUTE_FORCE_H
#define BRUTE_FORCE_H

#include <stddef.h>
#include <stdint.h>

#include "kmpx.h"

/* Flags run from 0 up to this. */
#define FLAG_COMBINATIONS 4

typedef struct {
    const char *haystack;
    size_t haystack_len;
    const char *needle;
    size_t needle_len;
    uint32_t flags;
} search;

/* Every call that takes a whole buffer. `pattern` must have the search's needle and flags. */
void check_buffer_calls(search s, const kmpx_pattern *pattern);

/* Both stream calls, and `matched` after each. Chunks have random lengths, up to `longest_chunk`. */
void check_stream_calls(search s, const kmpx_pattern *pattern, size_t longest_chunk, size_t capacity);

#endif
