/* Copies standard input to standard output, with each secret masked. It takes constant memory.
 *
 *     usage: redact SECRETS_FILE
 *
 * The file has one secret to a line. Where secrets overlap, no byte of any of them gets out. Input in UTF-16 or UTF-32
 * would pass unmasked, so it stops at their byte-order mark, or at a secret in one of them. */
#include <iconv.h>

#include "filter.h"

static const char *const WIDE[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
enum { WIDE_COUNT = sizeof WIDE / sizeof *WIDE };

typedef struct {
    /* The needles after the secrets are their wide forms. */
    size_t secrets;
    char start[2];
    size_t seen;
} redactor;

static bool is_wide_mark(const char *two) { return !memcmp(two, "\xFF\xFE", 2) || !memcmp(two, "\xFE\xFF", 2); }

static int mask(void *user, const void *bytes, size_t len, ptrdiff_t needle) {
    redactor *r = user;
    for (size_t i = 0; i < len && r->seen < sizeof r->start; i++) r->start[r->seen++] = ((const char *)bytes)[i];
    if (is_wide_mark(r->start) || needle >= (ptrdiff_t)r->secrets) {
        fail("standard input", "it is UTF-16 or UTF-32: convert it to UTF-8");
    }
    return needle == KMPX_NOT_FOUND ? pass_on(bytes, len) : pass_on("[REDACTED]", 10);
}

/* Appends each wide form of the first `secrets` needles, with its bytes in `room`. Returns the new count. */
static size_t add_wide_forms(kmpx_bytes *needles, size_t secrets, char *room, size_t room_len) {
    size_t count = secrets;
    for (size_t kind = 0; kind < WIDE_COUNT; kind++) {
        iconv_t converter = iconv_open(WIDE[kind], "UTF-8");
        if (converter == (iconv_t)-1) fail(WIDE[kind], strerror(errno));
        for (size_t i = 0; i < secrets; i++) {
            char *secret = (char *)needles[i].data, *form = room;
            size_t len = needles[i].len;
            /* A secret that is not UTF-8 has no wide form. */
            if (iconv(converter, &secret, &len, &room, &room_len) == (size_t)-1) continue;
            needles[count++] = (kmpx_bytes){form, (size_t)(room - form)};
        }
        iconv_close(converter);
    }
    return count;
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
    if (memchr(text, 0, len) || (len >= 2 && is_wide_mark(text))) {
        fail(argv[1], "it is UTF-16, or holds a NUL: save it as UTF-8");
    }
    kmpx_bytes *secrets = calloc(len / 2 + 1, (1 + WIDE_COUNT) * sizeof *secrets);
    /* A byte of UTF-8 becomes at most four. */
    char *room = calloc(len + 1, 4 * WIDE_COUNT);
    if (!secrets || !room) fail(argv[1], "out of memory");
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
    redactor r = {count, {0, 0}, 0};
    filter_input("", secrets, add_wide_forms(secrets, count, room, 4 * WIDE_COUNT * len), 0, mask, &r);
    free(room);
    free(secrets);
    free(text);
    return 0;
}
