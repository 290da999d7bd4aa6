/* Counts the matches in one mapped file on every core. Build it with -fopenmp.
 *
 *     usage: parallel_count NEEDLE FILE
 *
 * Each block reaches len - 1 bytes into the next, so that a match is counted just once: by the block in which it
 * starts. That holds for overlapping matches. With KMPX_NON_OVERLAPPING each match depends on the one before. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <kmpx.h>

enum { BLOCK = 1 << 20 };

int main(int argc, char **argv) {
    kmpx_pattern *pattern;
    if (argc != 3 || !*argv[1] || kmpx_pattern_new(argv[1], strlen(argv[1]), 0, &pattern) != KMPX_OK) {
        fputs("usage: parallel_count NEEDLE FILE\n", stderr);
        return 2;
    }
    struct stat status;
    const char *text = NULL;
    int file = open(argv[2], O_RDONLY);
    if (file < 0 || fstat(file, &status) != 0 ||
        ((status.st_size > 0 || !S_ISREG(status.st_mode)) &&
         (text = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0)) == MAP_FAILED)) {
        perror(argv[2]);
        return 2;
    }

    size_t size = (size_t)status.st_size, reach = BLOCK + strlen(argv[1]) - 1;
    ptrdiff_t total = 0;
#pragma omp parallel for reduction(+ : total) schedule(dynamic)
    for (size_t start = 0; start < size; start += BLOCK) {
        total += kmpx_pattern_count(pattern, text + start, size - start < reach ? size - start : reach);
    }
    printf("%td\n", total);
    kmpx_pattern_free(pattern);
    return 0;
}
