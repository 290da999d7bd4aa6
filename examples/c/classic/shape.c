/* How many windows of a number series have a shape, written with u for up, f for flat and d for down.
 *
 * Each step of the series becomes one of those letters, and the shape is then a needle. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <kmpx.h>

int main(int argc, char **argv) {
    kmpx_pattern *shape;
    if (argc < 2 || !*argv[1] || argv[1][strspn(argv[1], "ufd")] ||
        kmpx_pattern_new(argv[1], strlen(argv[1]), 0, &shape) != KMPX_OK) {
        fputs("usage: shape SHAPE NUMBER...\nSHAPE is made of u, f and d.\n", stderr);
        return 2;
    }
    kmpx_stream stream = {0, 0};
    ptrdiff_t windows = 0;
    double previous = 0;
    for (int i = 2; i < argc; i++) {
        char *end;
        double number = strtod(argv[i], &end);
        if (end == argv[i] || *end) {
            fprintf(stderr, "shape: %s is not a number\n", argv[i]);
            kmpx_pattern_free(shape);
            return 2;
        }
        const char *step = number > previous ? "u" : number < previous ? "d" : "f";
        if (i > 2) windows += kmpx_stream_count(&stream, shape, step, 1);
        previous = number;
    }
    printf("%td\n", windows);
    kmpx_pattern_free(shape);
    return 0;
}
