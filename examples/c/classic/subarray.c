/* Where one array of integers occurs in another. The numbers are searched as they are, as 32-bit units.
 *
 *     usage: subarray NEEDLE... in HAYSTACK... */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <kmpx.h>

static int fail(const char *message, const char *argument) {
    fprintf(stderr, message, argument);
    return 2;
}

int main(int argc, char **argv) {
    int32_t numbers[argc];
    size_t starts[argc], count = 0, needle_len = 0;
    for (int i = 1; i < argc; i++) {
        char *end;
        if (needle_len == 0 && strcmp(argv[i], "in") == 0) {
            needle_len = count;
            continue;
        }
        long long number = strtoll(argv[i], &end, 10);
        if (end == argv[i] || *end || number < INT32_MIN || number > INT32_MAX)
            return fail("subarray: %s is not a 32-bit integer\n", argv[i]);
        numbers[count++] = (int32_t)number;
    }
    kmpx_pattern *pattern;
    if (needle_len == 0 || kmpx_pattern_new32((const uint32_t *)numbers, needle_len, 0, &pattern) != KMPX_OK) {
        return fail("usage: %s NEEDLE... in HAYSTACK...\n", "subarray");
    }
    ptrdiff_t found = kmpx_pattern_find_all(pattern, numbers + needle_len, count - needle_len, starts, count);
    for (ptrdiff_t i = 0; i < found; i++) printf("%zu\n", starts[i]);
    kmpx_pattern_free(pattern);
    return 0;
}
