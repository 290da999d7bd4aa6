/* Copies standard input to standard output, with each secret masked. It takes constant memory.
 *
 *     usage: redact SECRETS_FILE
 *
 * The file has one secret to a line. Where secrets overlap, no byte of any of them gets out. */
#include "filter.h"

static int mask(void *unused, const void *bytes, size_t len, ptrdiff_t needle) {
    (void)unused;
    return needle == KMPX_NOT_FOUND ? pass_on(bytes, len) : pass_on("[REDACTED]", 10);
}

static char *read_all(const char *path, size_t *len) {
    FILE *file = fopen(path, "rb");
    char *text = NULL;
    if (!file) fail(path, strerror(errno));
    for (size_t room = 4096; !feof(file); room *= 2) {
        if (!(text = realloc(text, room))) fail(path, "out of memory");
        *len += fread(text + *len, 1, room - *len, file);
        if (ferror(file)) fail(path, strerror(errno));
    }
    fclose(file);
    return text;
}

int main(int argc, char **argv) {
    if (argc != 2) fail("usage", "redact SECRETS_FILE");
    size_t len = 0, count = 0;
    char *text = read_all(argv[1], &len);
    /* A secret that silently failed to match would be a leak. */
    if (memchr(text, 0, len) || (len >= 2 && (!memcmp(text, "\xFF\xFE", 2) || !memcmp(text, "\xFE\xFF", 2)))) {
        fail(argv[1], "it is UTF-16, or holds a NUL: save it as UTF-8");
    }
    kmpx_bytes *secrets = calloc(len / 2 + 1, sizeof *secrets);
    if (!secrets) fail(argv[1], "out of memory");
    for (size_t at = 0, end; at < len; at = end + 1) {
        /* Joining two files can put a byte-order mark on any line. */
        if (len - at >= 3 && !memcmp(text + at, "\xEF\xBB\xBF", 3)) at += 3;
        for (end = at; end < len && text[end] != '\n' && text[end] != '\r';) end++;
        /* Blanks at either end are seldom meant, and the rest of the line is masked with or without them. */
        size_t stop = end;
        while (at < stop && strchr(" \t", text[at])) at++;
        while (at < stop && strchr(" \t", text[stop - 1])) stop--;
        if (stop > at) secrets[count++] = (kmpx_bytes){text + at, stop - at};
    }
    if (count == 0) fail(argv[1], "it holds no secret");
    filter_input("", secrets, count, 0, mask, NULL);
    free(secrets);
    free(text);
    return 0;
}
