/* What the filters share: running a splitter over standard input. */
#ifndef FILTER_H
#define FILTER_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <kmpx.h>

static inline void fail(const char *what, const char *why) {
    fprintf(stderr, "%s: %s\n", what, why);
    exit(2);
}

static inline int checked(int result) {
    if (result < 0) fail("kmpx", kmpx_strerror(result));
    return result;
}

static inline int pass_on(const void *bytes, size_t len) {
    if (fwrite(bytes, 1, len, stdout) != len) fail("standard output", strerror(errno));
    return 0;
}

static inline void flush_output(void) {
    if (fflush(stdout) != 0) fail("standard output", strerror(errno));
}

/* Gives what has arrived, so that nothing waits for a whole chunk. It is empty at the end of the input. */
static inline kmpx_bytes next_chunk(void) {
    static char chunk[1 << 16];
    flush_output();
    ssize_t len = read(STDIN_FILENO, chunk, sizeof chunk);
    if (len < 0) fail("standard input", strerror(errno));
    return (kmpx_bytes){chunk, (size_t)len};
}

/* Hands each piece of `preface` and then the input to `on_piece`, until that returns other than 0. */
static inline void filter_input(const char *preface, const kmpx_bytes *needles, size_t count, uint32_t flags,
                                kmpx_on_piece on_piece, void *user) {
    kmpx_multi *multi;
    kmpx_splitter *splitter;
    checked(kmpx_multi_new(needles, count, flags, &multi));
    checked(kmpx_splitter_new(multi, &splitter));
    kmpx_bytes chunk = {preface, strlen(preface)};
    while (checked(kmpx_splitter_feed(splitter, chunk.data, chunk.len, on_piece, user)) == KMPX_OK) {
        if ((chunk = next_chunk()).len == 0) break;
    }
    checked(kmpx_splitter_finish(splitter, on_piece, user));
    flush_output();
    kmpx_splitter_free(splitter);
    kmpx_multi_free(multi);
}

#endif
