/* Copies standard input to standard output, and puts each name of a list in brackets. A name counts as a whole word, in
 * any case or normal form and with any spaces or line breaks in it. Of names that overlap, the first and longest wins.
 * Both files must be UTF-8.
 *
 *     usage: tag_names NAMES_FILE */
#include "lines.h"

static int tag(void *has_begun, const void *bytes, size_t len, ptrdiff_t needle) {
    /* No name would be found in UTF-16. No UTF-8 begins as its byte-order mark does. */
    if (!*(bool *)has_begun && *(const unsigned char *)bytes >= 0xFE) {
        fail("standard input", "it is UTF-16 or UTF-32: convert it to UTF-8");
    }
    *(bool *)has_begun = true;
    if (needle == KMPX_NOT_FOUND) return pass_on(bytes, len);
    return pass_on("[", 1) || pass_on(bytes, len) || pass_on("]", 1);
}

int main(int argc, char **argv) {
    if (argc != 2) fail("usage", "tag_names NAMES_FILE");
    line_list names = read_lines(argv[1]);
    bool has_begun = false;
    const uint32_t flags =
        KMPX_WHOLE_WORDS | KMPX_IGNORE_CASE_UTF8 | KMPX_MERGE_SPACES | KMPX_NORMALIZE | KMPX_NON_OVERLAPPING;
    filter_input("", names.lines, names.count, flags, tag, &has_begun);
    free_lines(names);
    return 0;
}
