/* The classic problems in examples/c/classic: their known answers, and brute force's on random input. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "../support/check.h"
#include "../support/inputs.h"
#include "../support/shell.h"

enum { ROUNDS = 100, ROOM = 64 };

static size_t random_word(char *word, size_t len, const char *alphabet) {
    fill_random(word, len, alphabet);
    word[len] = '\0';
    return len;
}

static const char *line_of(size_t number) {
    static char line[ROOM];
    snprintf(line, sizeof line, "%zu\n", number);
    return line;
}

static bool is_palindrome(const char *text, size_t len) {
    return len < 2 || (text[0] == text[len - 1] && is_palindrome(text + 1, len - 2));
}

static void shortest_palindrome(void) {
    check_command(0, "aaacecaaa\n", "shortest_palindrome aacecaaa");
    check_command(0, "dcbabcd\n", "shortest_palindrome abcd");
    for (int round = 0; round < ROUNDS; round++) {
        char text[12], expected[ROOM];
        size_t len = random_word(text, random_below(sizeof text), "ab");
        for (size_t added = 0;; added++) {
            sprintf(expected + added, "%s\n", text);
            if (is_palindrome(expected, added + len)) break;
            expected[added] = text[len - 1 - added];
        }
        check_command(0, expected, "shortest_palindrome '%s'", text);
    }
}

static void longest_border(void) {
    check_command(0, "l\n", "longest_border level");
    check_command(0, "abab\n", "longest_border ababab");
    for (int round = 0; round < ROUNDS; round++) {
        char text[12], expected[ROOM];
        size_t len = random_word(text, random_below(sizeof text), "ab"), border = len ? len - 1 : 0;
        while (memcmp(text, text + len - border, border) != 0) border--;
        sprintf(expected, "%.*s\n", (int)border, text);
        check_command(0, expected, "longest_border '%s'", text);
    }
}

static void avoid_word(void) {
    check_command(0, "51\n", "avoid_word aa da b");
    for (int round = 0; round < ROUNDS; round++) {
        char a[5], b[5], word[4], text[5];
        size_t len = random_word(a, 1 + random_below(4), "abcz"), count = 0;
        random_word(b, len, "abcz");
        random_word(word, 1 + random_below(3), "ab");
        const char *low = strcmp(a, b) < 0 ? a : b, *high = low == a ? b : a;
        for (strcpy(text, low);;) {
            count += !strstr(text, word);
            if (strcmp(text, high) == 0) break;
            for (size_t i = len - 1; text[i]++ == 'z'; i--) text[i] = 'a';
        }
        check_command(0, line_of(count), "avoid_word %s %s %s", low, high, word);
    }
}

static size_t ways_to_rotate(const char *from, const char *to, size_t k) {
    size_t ways = k == 0 && strcmp(from, to) == 0;
    for (int cut = 1; k > 0 && from[cut]; cut++) {
        char rotated[ROOM];
        snprintf(rotated, sizeof rotated, "%s%.*s", from + cut, cut, from);
        ways += ways_to_rotate(rotated, to, k - 1);
    }
    return ways;
}

static void rotations(void) {
    check_command(0, "2\n", "rotations abcd cdab 2");
    check_command(0, "2\n", "rotations ababab ababab 1");
    for (int round = 0; round < ROUNDS; round++) {
        char from[6], to[6];
        size_t k = random_below(5);
        random_word(to, random_word(from, 1 + random_below(5), "aab"), "aab");
        check_command(0, line_of(ways_to_rotate(from, to, k)), "rotations %s %s %zu", from, to, k);
    }
}

static void shape(void) {
    check_command(0, "2\n", "shape ufd 1 4 4 1 3 5 5 3");
    for (int round = 0; round < ROUNDS; round++) {
        char steps[4], digits[25], series[ROOM] = "";
        size_t width = random_word(steps, 1 + random_below(3), "ufd"), windows = 0;
        size_t len = random_word(digits, random_below(sizeof digits), "123");
        for (size_t start = 0; start < len; start++) {
            sprintf(series + 2 * start, "%c ", digits[start]);
            bool fits = start + width < len;
            for (size_t i = 0; fits && i < width; i++) {
                int rise = digits[start + i + 1] - digits[start + i];
                fits = steps[i] == (rise > 0 ? 'u' : rise < 0 ? 'd' : 'f');
            }
            windows += fits;
        }
        check_command(0, line_of(windows), "shape %s %s", steps, series);
    }
}

static void subarray(void) {
    check_command(0, "2\n", "subarray 1 in 256 0 1 5");
    check_command(0, "0\n1\n", "subarray -7 -7 in -7 -7 -7");
    check_command(2, "subarray: 1.5 is not a 32-bit integer\n", "subarray 1.5 in 1 2>&1");
    check_command(2, "", "subarray 1 2 2>/dev/null");
}

int main(void) {
    run_in_child(shortest_palindrome);
    run_in_child(longest_border);
    run_in_child(avoid_word);
    run_in_child(rotations);
    run_in_child(shape);
    run_in_child(subarray);
    return finish("classic");
}
