/* Copies standard input to standard output until a stop sequence, and never lets a piece of one out.
 *
 *     usage: stop_sequence SEQUENCE... */
#include "filter.h"

static int until_stop(void *unused, const void *bytes, size_t len, ptrdiff_t needle) {
    (void)unused;
    return needle == KMPX_NOT_FOUND ? pass_on(bytes, len) : 1;
}

int main(int argc, char **argv) {
    kmpx_bytes *stops = calloc((size_t)argc, sizeof *stops);
    if (argc < 2 || !stops) fail("usage", "stop_sequence SEQUENCE...");
    for (int i = 1; i < argc; i++) stops[i - 1] = (kmpx_bytes){argv[i], strlen(argv[i])};
    filter_input("", stops, (size_t)argc - 1, KMPX_NON_OVERLAPPING, until_stop, NULL);
    free(stops);
    return 0;
}
