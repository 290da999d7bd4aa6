/* Splits a multipart/form-data body from standard input, and prints each part, with its headers, under a heading.
 *
 *     usage: multipart BOUNDARY
 *
 * It takes constant memory. It does not allow spaces after a boundary, which browsers never send. */
#include "filter.h"

enum { DELIMITER, CLOSE, KINDS };

typedef struct {
    size_t parts;
    bool is_closed;
} body;

static int split(void *user, const void *bytes, size_t len, ptrdiff_t needle) {
    body *b = user;
    if (needle == CLOSE) return b->is_closed = true;
    if (needle == DELIMITER) {
        b->parts++;
        return printf("%s== part %zu\n", b->parts > 1 ? "\n" : "", b->parts) < 0;
    }
    /* What comes before the first delimiter is no part. */
    return b->parts > 0 ? pass_on(bytes, len) : 0;
}

int main(int argc, char **argv) {
    char texts[KINDS][80];
    kmpx_bytes needles[KINDS];
    body b = {0, false};
    if (argc != 2 || !*argv[1] || strlen(argv[1]) > 70) fail("usage", "multipart BOUNDARY, of 1 to 70 characters");
    for (int kind = 0; kind < KINDS; kind++) {
        int len = snprintf(texts[kind], sizeof texts[kind], "\r\n--%s%s", argv[1], kind == CLOSE ? "--" : "\r\n");
        needles[kind] = (kmpx_bytes){texts[kind], (size_t)len};
    }
    /* The first delimiter may lack its line end, so one is put in front. */
    filter_input("\r\n", needles, KINDS, KMPX_NON_OVERLAPPING, split, &b);
    if (!b.is_closed) fail("standard input", "it ends before its closing boundary");
    return 0;
}
