/* How many lower-case strings from LOW to HIGH, of their length, do not contain WORD; modulo 10^9 + 7.
 *
 * Strings that leave the automaton in the same state have the same futures, so they are counted together. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include <kmpx.h>

enum { MODULUS = 1000000007, LONGEST_WORD = 1000 };

/* Counts the strings that sort before `bound`, and with `inclusive` the bound itself. */
static uint64_t count_up_to(const kmpx_pattern *word, const char *bound, bool inclusive) {
    size_t len = (size_t)kmpx_pattern_len(word), on_bound = 0; /* The state after the bound's own letters. */
    uint64_t below[LONGEST_WORD + 1] = {0}, total = 0;         /* By state, the prefixes already below the bound. */
    for (; *bound; bound++) {
        uint64_t next[LONGEST_WORD + 1] = {0};
        for (size_t state = 0; state < len; state++) {
            for (char letter = 'a'; letter <= 'z'; letter++) {
                ptrdiff_t after = kmpx_pattern_step(word, state, (uint8_t)letter);
                next[after] = (next[after] + below[state] + (state == on_bound && letter < *bound)) % MODULUS;
            }
        }
        memcpy(below, next, sizeof below);
        if (on_bound < len) on_bound = (size_t)kmpx_pattern_step(word, on_bound, (uint8_t)*bound);
    }
    for (size_t state = 0; state < len; state++) total += below[state];
    return (total + (inclusive && on_bound < len)) % MODULUS;
}

static bool is_lower_case(const char *text) {
    return text[strspn(text, "abcdefghijklmnopqrstuvwxyz")] == '\0';
}

int main(int argc, char **argv) {
    kmpx_pattern *word;
    if (argc != 4 || !is_lower_case(argv[1]) || !is_lower_case(argv[2]) || strlen(argv[1]) != strlen(argv[2]) ||
        strcmp(argv[1], argv[2]) > 0 || !*argv[3] || strlen(argv[3]) > LONGEST_WORD ||
        kmpx_pattern_new(argv[3], strlen(argv[3]), 0, &word) != KMPX_OK) {
        fputs("usage: avoid_word LOW HIGH WORD\n", stderr);
        fputs("LOW <= HIGH are lower-case and of one length. WORD has 1 to 1000 bytes.\n", stderr);
        return 2;
    }
    printf("%" PRIu64 "\n", (count_up_to(word, argv[2], true) + MODULUS - count_up_to(word, argv[1], false)) % MODULUS);
    kmpx_pattern_free(word);
    return 0;
}
