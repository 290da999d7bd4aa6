/* Copies standard input to standard output, with each secret masked. It takes constant memory.
 *
 *     usage: redact SECRETS_FILE
 *
 * The file has one secret to a line. A secret matches byte for byte, so list each spelling, such as both forms of an
 * accent. Where secrets overlap, no byte of any of them gets out. Input in UTF-16 or UTF-32 would pass unmasked, so
 * it stops at their byte-order mark, or at a secret in one of them. */
#include <iconv.h>

#include "lines.h"

static const char *const WIDE[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
enum { WIDE_COUNT = sizeof WIDE / sizeof *WIDE };

typedef struct {
    /* The needles after the secrets are their wide forms. */
    size_t secrets;
    char start[2];
    size_t seen;
} redactor;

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

int main(int argc, char **argv) {
    if (argc != 2) fail("usage", "redact SECRETS_FILE");
    line_list secrets = read_lines(argv[1]);
    if (secrets.count == 0) fail(argv[1], "it holds no secret");
    kmpx_bytes *needles = calloc(secrets.count, (1 + WIDE_COUNT) * sizeof *needles);
    /* A byte of UTF-8 becomes at most four. */
    char *room = calloc(secrets.len, 4 * WIDE_COUNT);
    if (!needles || !room) fail(argv[1], "out of memory");
    memcpy(needles, secrets.lines, secrets.count * sizeof *needles);
    redactor r = {secrets.count, {0, 0}, 0};
    filter_input("", needles, add_wide_forms(needles, secrets.count, room, 4 * WIDE_COUNT * secrets.len), 0, mask, &r);
    free(room);
    free(needles);
    free_lines(secrets);
    return 0;
}
