/* Copies standard input to standard output until a stop sequence, and never lets a piece of one out.
 *
 *     usage: stop_sequence SEQUENCE...
 *
 * A splitter alone would wait to see whether a longer sequence follows. So a scanner finds where the first one ends,
 * and the splitter's input ends there. */
#include "filter.h"

static int note_end(void *end, const kmpx_match *match) {
    *(uint64_t *)end = match->end;
    return 1;
}

static int until_stop(void *unused, const void *bytes, size_t len, ptrdiff_t needle) {
    (void)unused;
    return needle == KMPX_NOT_FOUND ? pass_on(bytes, len) : 1;
}

int main(int argc, char **argv) {
    kmpx_bytes *stops = calloc((size_t)argc, sizeof *stops), chunk;
    kmpx_multi *multi;
    kmpx_scanner *scanner;
    kmpx_splitter *splitter;
    if (argc < 2 || !stops) fail("usage", "stop_sequence SEQUENCE...");
    for (int i = 1; i < argc; i++) stops[i - 1] = (kmpx_bytes){argv[i], strlen(argv[i])};
    checked(kmpx_multi_new(stops, (size_t)argc - 1, 0, &multi));
    checked(kmpx_scanner_new(multi, &scanner));
    checked(kmpx_splitter_new(multi, &splitter));

    for (uint64_t position = 0, end = 0; end == 0 && (chunk = next_chunk()).len > 0; position += chunk.len) {
        checked(kmpx_scanner_feed(scanner, chunk.data, chunk.len, note_end, &end));
        checked(kmpx_splitter_feed(splitter, chunk.data, end ? (size_t)(end - position) : chunk.len, until_stop, NULL));
    }
    checked(kmpx_splitter_finish(splitter, until_stop, NULL));
    flush_output();

    kmpx_splitter_free(splitter);
    kmpx_scanner_free(scanner);
    kmpx_multi_free(multi);
    free(stops);
    return 0;
}
