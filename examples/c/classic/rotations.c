/* In how many ways exactly K rotations, none of them by zero, turn FROM into TO; modulo 10^9 + 7.
 *
 * The rotations of FROM that equal TO are the matches of TO in FROM written twice, less its last byte. A stream
 * searches that without building it. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <kmpx.h>

enum { MODULUS = 1000000007 };

int main(int argc, char **argv) {
    kmpx_pattern *to;
    size_t len = argc == 4 ? strlen(argv[1]) : 0;
    if (len == 0 || strlen(argv[2]) != len || !*argv[3] || argv[3][strspn(argv[3], "0123456789")] ||
        kmpx_pattern_new(argv[2], len, 0, &to) != KMPX_OK) {
        fputs("usage: rotations FROM TO K\nFROM and TO are of one length, and not empty.\n", stderr);
        return 2;
    }
    kmpx_stream stream = {0, 0};
    uint64_t unrotated = (uint64_t)kmpx_stream_count(&stream, to, argv[1], len);
    uint64_t rotated = (uint64_t)kmpx_stream_count(&stream, to, argv[1], len - 1);
    kmpx_pattern_free(to);

    /* The ways to end at offset zero, and at any one other offset. */
    uint64_t home = 1, away = 0;
    for (uint64_t k = strtoull(argv[3], NULL, 10); k > 0; k--) {
        uint64_t from_anywhere = home + (len - 1) * away;
        home = (from_anywhere - home) % MODULUS;
        away = len > 1 ? (from_anywhere - away) % MODULUS : 0;
    }
    printf("%" PRIu64 "\n", (unrotated * home + rotated * away) % MODULUS);
    return 0;
}
