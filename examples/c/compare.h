/* The --compare option of search.c: counts the matches in a mapped file three ways, and times each. */
#ifndef COMPARE_H
#define COMPARE_H

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include <kmpx.h>

enum { SHOWN = 10, CONTEXT = 30 };
static const double SECONDS_EACH = 0.1;

typedef struct {
    const char *haystack;
    size_t haystack_len;
    const char *needle;
    size_t needle_len;
    uint32_t flags;
    const kmpx_pattern *pattern;
} query;

/* Returns NULL, or why it failed. */
static const char *map_haystack(query *q, int file) {
    struct stat status;
    char byte;
    if (fstat(file, &status) != 0) return strerror(errno);
    if (S_ISDIR(status.st_mode)) return strerror(EISDIR);
    /* Files under /proc claim to be empty. */
    if (!S_ISREG(status.st_mode) || (status.st_size == 0 && read(file, &byte, 1) != 0)) {
        return "--compare needs an ordinary file";
    }
    q->haystack_len = (size_t)status.st_size;
    q->haystack = q->haystack_len ? mmap(NULL, q->haystack_len, PROT_READ, MAP_PRIVATE, file, 0) : "";
    return q->haystack == MAP_FAILED ? strerror(errno) : NULL;
}

static void unmap_haystack(const query *q) {
    if (q->haystack_len) munmap((void *)q->haystack, q->haystack_len);
}

static size_t step_after_match(const query *q) {
    return q->flags & KMPX_NON_OVERLAPPING ? q->needle_len : 1;
}

static ptrdiff_t count_by_kmpx(const query *q) {
    return kmpx_pattern_count(q->pattern, q->haystack, q->haystack_len);
}

static ptrdiff_t count_by_memmem(const query *q) {
    ptrdiff_t count = 0;
    const char *at = q->haystack, *end = at + q->haystack_len;
    for (; (at = memmem(at, (size_t)(end - at), q->needle, q->needle_len)); at += step_after_match(q)) count++;
    return count;
}

static bool same_byte(const query *q, char a, char b) {
    return a == b || (q->flags & KMPX_IGNORE_CASE && tolower((unsigned char)a) == tolower((unsigned char)b));
}

static ptrdiff_t count_by_brute_force(const query *q) {
    ptrdiff_t count = 0;
    for (size_t start = 0; start + q->needle_len <= q->haystack_len;) {
        size_t equal = 0;
        while (equal < q->needle_len && same_byte(q, q->haystack[start + equal], q->needle[equal])) equal++;
        count += equal == q->needle_len;
        start += equal == q->needle_len ? step_after_match(q) : 1;
    }
    return count;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Prints the best of several runs. `counter` is volatile so that the compiler repeats each one. */
static ptrdiff_t show_speed(const char *name, ptrdiff_t (*volatile counter)(const query *), const query *q) {
    ptrdiff_t count = 0;
    double best = 0, began = now();
    for (int run = 0; run < 2 || now() - began < SECONDS_EACH; run++) {
        double start = now();
        count = counter(q);
        double seconds = now() - start;
        if (best == 0 || seconds < best) best = seconds;
    }
    printf("  %-12s %10td matches %9.2f GB/s\n", name, count, (double)q->haystack_len / best / 1e9);
    return count;
}

static void show_match(const query *q, size_t start) {
    size_t from = start, end = start + q->needle_len, to = end;
    while (from > 0 && start - from < CONTEXT && q->haystack[from - 1] != '\n') from--;
    while (to < q->haystack_len && to - end < CONTEXT && q->haystack[to] != '\n') to++;
    printf("  %12zu  ", start);
    for (size_t at = from; at < to; at++) {
        unsigned char byte = (unsigned char)q->haystack[at];
        printf("%s%c%s", at == start ? "[" : "", iscntrl(byte) ? ' ' : byte, at + 1 == end ? "]" : "");
    }
    putchar('\n');
}

/* Returns how many matches there are, or -1 if the three ways disagree. */
static ptrdiff_t show_comparison(const query *q) {
    size_t starts[SHOWN];
    ptrdiff_t count = kmpx_pattern_find_all(q->pattern, q->haystack, q->haystack_len, starts, SHOWN);
    for (ptrdiff_t i = 0; i < count && i < SHOWN; i++) show_match(q, starts[i]);
    if (count > SHOWN) printf("  and %td more\n", count - SHOWN);
    printf("%td matches, backend %s\n", count, kmpx_backend());
    bool agree = show_speed("kmpx", count_by_kmpx, q) == count;
    if (!(q->flags & KMPX_IGNORE_CASE)) agree &= show_speed("libc memmem", count_by_memmem, q) == count;
    agree &= show_speed("brute force", count_by_brute_force, q) == count;
    return agree ? count : -1;
}

#endif
