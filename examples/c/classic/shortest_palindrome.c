/* The shortest palindrome that can be made by adding bytes in front of a text.
 *
 * The text's longest palindromic prefix is the longest prefix that ends the reversed text. So run the reversed text
 * through the automaton, and mirror whatever did not match. */
#include <stdio.h>
#include <string.h>

#include <kmpx.h>

int main(int argc, char **argv) {
    kmpx_pattern *pattern;
    if (argc != 2 || kmpx_pattern_new(argv[1], strlen(argv[1]), 0, &pattern) != KMPX_OK) {
        fputs("usage: shortest_palindrome TEXT\n", stderr);
        return 2;
    }
    const char *text = argv[1];
    size_t len = strlen(text), matched = 0;
    for (size_t i = len; i > 0; i--) matched = (size_t)kmpx_pattern_step(pattern, matched, (uint8_t)text[i - 1]);
    for (size_t i = len; i > matched; i--) putchar(text[i - 1]);
    puts(text);
    kmpx_pattern_free(pattern);
    return 0;
}
