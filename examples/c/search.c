/* Searches files and pipes of any size, in constant memory. Run it with --help. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* memmem, for --compare */
#endif
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <kmpx.h>

#include "compare.h"

enum { FOUND, NOT_FOUND, TROUBLE }; /* grep's exit codes */
enum { CHUNK = 1 << 16, BATCH = 1024 };

static const char HELP[] =
    "Usage: search [OPTION]... NEEDLE [FILE]...\n"
    "Print the byte offset of each match of NEEDLE. With no FILE, or for -, read standard input.\n"
    "\n"
    "  -c, --count            print only how many matches there are\n"
    "  -i, --ignore-case      let A-Z equal a-z\n"
    "  -n, --non-overlapping  after a match, go on at its end\n"
    "  -x, --hex              NEEDLE is pairs of hex digits, such as '0d0a' or '0d 0a'\n"
    "      --compare          map each FILE, show its first matches, and time kmpx beside memmem and brute force\n"
    "  -h, --help             print this text\n"
    "\n"
    "Exit status is 0 if there is a match, 1 if there is none, and 2 on an error.\n";

static int complain(const char *subject, const char *cause) {
    fprintf(stderr, "search: %s: %s\n", subject, cause);
    return TROUBLE;
}

/* Decodes in place, and returns the number of bytes, or -1. */
static ptrdiff_t decode_hex(char *text) {
    ptrdiff_t len = 0;
    for (const char *at = text; *(at += strspn(at, " ")); at += 2) {
        if (!isxdigit((unsigned char)at[0]) || !isxdigit((unsigned char)at[1])) return -1;
        char pair[] = {at[0], at[1], '\0'};
        text[len++] = (char)strtol(pair, NULL, 16);
    }
    return len;
}

static void warn_of_utf16(const char *name, const void *first_two) {
    if (memcmp(first_two, "\xff\xfe", 2) == 0 || memcmp(first_two, "\xfe\xff", 2) == 0) {
        complain(name, "starts with a UTF-16 byte-order mark; searching its raw bytes (convert it, or use --hex)");
    }
}

static void print_number(const char *label, uint64_t number) {
    printf("%s%s%" PRIu64 "\n", label, *label ? ":" : "", number);
}

/* Returns how many matches it printed, or an error code. */
static ptrdiff_t print_matches(kmpx_stream *stream, const kmpx_pattern *pattern, const char *chunk, size_t len,
                               const char *label) {
    ptrdiff_t total = 0;
    for (size_t at = 0, consumed; at < len; at += consumed) {
        uint64_t starts[BATCH];
        ptrdiff_t found = kmpx_stream_feed(stream, pattern, chunk + at, len - at, starts, BATCH, &consumed);
        if (found < 0) return found;
        for (ptrdiff_t i = 0; i < found; i++) print_number(label, starts[i]);
        total += found;
    }
    return total;
}

static int search(int file, const char *name, const kmpx_pattern *pattern, bool only_count, const char *label) {
    static char chunk[CHUNK];
    char first_two[2];
    kmpx_stream stream = {0, 0};
    uint64_t total = 0;
    for (ssize_t len; !ferror(stdout) && (len = read(file, chunk, CHUNK)) != 0;) {
        if (len < 0 && errno == EINTR) continue;
        if (len < 0) return complain(name, strerror(errno));
        /* A pipe may deliver the two bytes of a byte-order mark apart. */
        for (uint64_t at = stream.position; at < 2 && at < stream.position + (size_t)len; at++) {
            first_two[at] = chunk[at - stream.position];
            if (at == 1) warn_of_utf16(name, first_two);
        }
        ptrdiff_t found = only_count ? kmpx_stream_count(&stream, pattern, chunk, (size_t)len)
                                     : print_matches(&stream, pattern, chunk, (size_t)len, label);
        if (found < 0) return complain(name, kmpx_strerror(found));
        total += (uint64_t)found;
        fflush(stdout); /* The next read may wait. */
    }
    if (only_count) print_number(label, total);
    return total > 0 ? FOUND : NOT_FOUND;
}

static int map_and_compare(int file, const char *name, query q) {
    const char *failure = map_haystack(&q, file);
    if (failure) return complain(name, failure);
    if (q.haystack_len >= 2) warn_of_utf16(name, q.haystack);
    printf("%s: %zu bytes\n", name, q.haystack_len);
    ptrdiff_t count = show_comparison(&q);
    unmap_haystack(&q);
    return count < 0 ? complain(name, "the counts differ") : count > 0 ? FOUND : NOT_FOUND;
}

/* A write that failed may show only now. */
static int flushed(int status) {
    return fflush(stdout) != 0 || ferror(stdout) ? complain("cannot write the output", strerror(errno)) : status;
}

int main(int argc, char **argv) {
    static const struct option OPTIONS[] = {
        {"count", 0, NULL, 'c'},   {"ignore-case", 0, NULL, 'i'}, {"non-overlapping", 0, NULL, 'n'},
        {"hex", 0, NULL, 'x'},     {"compare", 0, NULL, 'C'},     {"help", 0, NULL, 'h'},
        {NULL, 0, NULL, 0}};
    bool only_count = false, hex = false, compare = false;
    uint32_t flags = 0;
    for (int option; (option = getopt_long(argc, argv, "cinxh", OPTIONS, NULL)) != -1;) {
        switch (option) {
        case 'c': only_count = true; break;
        case 'i': flags |= KMPX_IGNORE_CASE; break;
        case 'n': flags |= KMPX_NON_OVERLAPPING; break;
        case 'x': hex = true; break;
        case 'C': compare = true; break;
        case 'h': fputs(HELP, stdout); return flushed(EXIT_SUCCESS);
        default: return complain("bad option", "try --help");
        }
    }
    if (optind == argc) return complain("no needle", "try --help");
    char *needle = argv[optind++];
    ptrdiff_t len = hex ? decode_hex(needle) : (ptrdiff_t)strlen(needle);
    if (len <= 0) return complain("bad needle", len < 0 ? "--hex takes pairs of hex digits" : "it is empty");
    kmpx_pattern *pattern;
    int code = kmpx_pattern_new(needle, (size_t)len, flags, &pattern);
    if (code != KMPX_OK) return complain("bad needle", kmpx_strerror(code));

    bool found = false, trouble = false;
    for (int i = optind; (i < argc || i == optind) && !ferror(stdout); i++) {
        bool is_stdin = i == argc || strcmp(argv[i], "-") == 0;
        const char *name = is_stdin ? "(standard input)" : argv[i];
        int file = is_stdin ? STDIN_FILENO : open(name, O_RDONLY);
        int status = file < 0  ? complain(name, strerror(errno))
                     : compare ? map_and_compare(file, name, (query){NULL, 0, needle, (size_t)len, flags, pattern})
                               : search(file, name, pattern, only_count, argc - optind > 1 ? name : "");
        if (file >= 0 && !is_stdin) close(file);
        found |= status == FOUND;
        trouble |= status == TROUBLE;
    }
    kmpx_pattern_free(pattern);
    return flushed(trouble ? TROUBLE : found ? FOUND : NOT_FOUND);
}
