/* Splits a multipart body from standard input, and prints each part, with its headers, under a heading.
 *
 *     usage: multipart BOUNDARY
 *
 * By RFC 2046, a delimiter is a line of "--" and the boundary, then "--" if it is the last, and then any blanks. The
 * splitter finds the lines that begin so, and each is held until its end shows whether it is one. It takes constant
 * memory. */
#include "filter.h"

typedef struct {
    size_t parts;
    bool is_closed;
    /* The line that is held, with the line end before it. Its boundary ends at `rest`. */
    char line[1024];
    size_t len, rest;
} body;

/* What comes before the first delimiter is no part. */
static void content(const body *b, const void *bytes, size_t len) {
    if (b->parts > 0 && !b->is_closed) pass_on(bytes, len);
}

/* Looks at the held line after each byte. */
static void hold(body *b, char byte) {
    if (b->len + 1 == sizeof b->line) fail("standard input", "a boundary line is too long");
    b->line[b->len++] = byte;
    b->line[b->len] = '\0';
    const char *rest = b->line + b->rest;
    bool is_last = strncmp(rest, "--", 2) == 0;
    const char *end = rest + 2 * is_last + strspn(rest + 2 * is_last, " \t");
    if (byte != '\0' && (!*end || !strcmp(rest, "-") || !strcmp(end, "\r"))) return;

    if (strcmp(end, "\r\n") != 0) {
        content(b, b->line, b->len);
    } else if (is_last) {
        b->is_closed = true;
    } else {
        b->parts++;
        printf("%s== part %zu\n", b->parts > 1 ? "\n" : "", b->parts);
    }
    b->len = 0;
}

static int split(void *user, const void *bytes, size_t len, ptrdiff_t needle) {
    body *b = user;
    const char *text = bytes;
    if (needle == KMPX_NOT_FOUND) {
        for (; b->len > 0 && len > 0; len--) hold(b, *text++);
        content(b, text, len);
        return b->is_closed;
    }
    /* This line's CR LF also ends the one before. That is a delimiter, or else content without them. */
    const char *rest = b->line + b->rest, *blanks = rest + (strncmp(rest, "--", 2) == 0 ? 2 : 0);
    if (b->len > 0 && blanks[strspn(blanks, " \t")] == '\0') {
        hold(b, '\r');
        hold(b, '\n');
    }
    content(b, b->line, b->len);
    memcpy(b->line, text, len);
    b->line[b->len = b->rest = len] = '\0';
    return b->is_closed;
}

int main(int argc, char **argv) {
    static body b;
    char start[80];
    if (argc != 2 || !*argv[1] || strlen(argv[1]) > 70) fail("usage", "multipart BOUNDARY, of 1 to 70 characters");
    const kmpx_bytes needle = {start, (size_t)snprintf(start, sizeof start, "\r\n--%s", argv[1])};
    /* The first delimiter may lack the line end before it, and the last the one after it. */
    filter_input("\r\n", &needle, 1, KMPX_NON_OVERLAPPING, split, &b);
    if (b.len > 0 && !b.is_closed) split(&b, needle.data, needle.len, 0);
    flush_output();
    if (!b.is_closed) fail("standard input", "it ends before its closing boundary");
    return 0;
}
