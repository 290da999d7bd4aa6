/* What the filters share: running a splitter over standard input. */
#ifndef FILTER_H
#define FILTER_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <kmpx.h>

static void fail(const char *what, const char *why) {
    fprintf(stderr, "%s: %s\n", what, why);
    exit(2);
}

static int pass_on(const void *bytes, size_t len) {
    if (fwrite(bytes, 1, len, stdout) != len) fail("standard output", strerror(errno));
    return 0;
}

/* Hands each piece of `preface` and then the input to `on_piece`, until that returns other than 0. */
static void filter_input(const char *preface, const kmpx_bytes *needles, size_t count, uint32_t flags,
                         kmpx_on_piece on_piece, void *user) {
    static char chunk[1 << 16];
    kmpx_multi *multi = NULL;
    kmpx_splitter *splitter = NULL;
    int result = kmpx_multi_new(needles, count, flags, &multi);
    if (result == KMPX_OK) result = kmpx_splitter_new(multi, &splitter);
    if (result == KMPX_OK) result = kmpx_splitter_feed(splitter, preface, strlen(preface), on_piece, user);
    /* `read` gives what has arrived, so that nothing waits for a whole chunk. */
    for (ssize_t len = 1; result == KMPX_OK && len > 0;) {
        if ((len = read(STDIN_FILENO, chunk, sizeof chunk)) < 0) fail("standard input", strerror(errno));
        result = len > 0 ? kmpx_splitter_feed(splitter, chunk, (size_t)len, on_piece, user)
                         : kmpx_splitter_finish(splitter, on_piece, user);
        if (fflush(stdout) != 0) fail("standard output", strerror(errno));
    }
    if (result < 0) fail("kmpx", kmpx_strerror(result));
    kmpx_splitter_free(splitter);
    kmpx_multi_free(multi);
}

#endif
