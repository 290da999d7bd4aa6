/* Copies standard input to standard output until a stop sequence, and never lets a piece of the sequence out.
 *
 *     usage: stop_sequence SEQUENCE
 *
 * It holds back only stream.matched bytes. Those equal the start of the sequence, so they need no buffer. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <kmpx.h>

static void fail(const char *what) {
    perror(what);
    exit(2);
}

static void pass_on(const char *bytes, size_t len) {
    if (fwrite(bytes, 1, len, stdout) != len || fflush(stdout) != 0) fail("stop_sequence: write");
}

int main(int argc, char **argv) {
    kmpx_pattern *pattern;
    if (argc != 2 || !*argv[1] || kmpx_pattern_new(argv[1], strlen(argv[1]), 0, &pattern) != KMPX_OK) {
        fputs("usage: stop_sequence SEQUENCE\n", stderr);
        return 2;
    }
    const char *sequence = argv[1];
    kmpx_stream stream = {0, 0};
    char chunk[4096];
    ptrdiff_t found = 0;
    for (ssize_t len; !found && (len = read(STDIN_FILENO, chunk, sizeof chunk)) != 0;) {
        if (len < 0) fail("stop_sequence: read");
        size_t held = (size_t)stream.matched, consumed;
        uint64_t start;
        found = kmpx_stream_feed(&stream, pattern, chunk, (size_t)len, &start, 1, &consumed);
        if (found < 0) abort(); /* Every argument is valid. */

        size_t released = held + consumed - (found ? strlen(sequence) : (size_t)stream.matched);
        size_t from_held = released < held ? released : held;
        pass_on(sequence, from_held);
        pass_on(chunk, released - from_held);
    }
    if (!found) pass_on(sequence, (size_t)stream.matched);
    kmpx_pattern_free(pattern);
    return 0;
}
