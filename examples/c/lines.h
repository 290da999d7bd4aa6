/* Reads a list of needles from a file, one to a line. */
#ifndef LINES_H
#define LINES_H

#include "filter.h"

static inline char *read_all(const char *path, size_t *len) {
    FILE *file = fopen(path, "rb");
    char *text = NULL;
    if (!file) fail(path, strerror(errno));
    for (size_t room = 4096; !feof(file); room *= 2) {
        if (!(text = realloc(text, room))) fail(path, "out of memory");
        *len += fread(text + *len, 1, room - *len, file);
        if (ferror(file)) fail(path, strerror(errno));
    }
    fclose(file);
    return text;
}

static inline bool is_wide_mark(const char *two) { return !memcmp(two, "\xFF\xFE", 2) || !memcmp(two, "\xFE\xFF", 2); }

typedef struct {
    /* The file's bytes, which the lines point into. */
    char *text;
    size_t len;
    kmpx_bytes *lines;
    size_t count;
} line_list;

/* It takes the file as people save one: with any line ends, byte-order marks, blank lines and blanks at either end. */
static inline line_list read_lines(const char *path) {
    line_list list = {NULL, 0, NULL, 0};
    const char *text = list.text = read_all(path, &list.len);
    /* Such lines would silently fail to match. */
    if (memchr(text, 0, list.len) || (list.len >= 2 && is_wide_mark(text))) {
        fail(path, "it is UTF-16, or holds a NUL: save it as UTF-8");
    }
    if (!(list.lines = calloc(list.len / 2 + 1, sizeof *list.lines))) fail(path, "out of memory");
    for (size_t at = 0, end; at < list.len; at = end + 1) {
        /* Joining two files can put a byte-order mark on any line. */
        if (list.len - at >= 3 && !memcmp(text + at, "\xEF\xBB\xBF", 3)) at += 3;
        for (end = at; end < list.len && text[end] != '\n' && text[end] != '\r';) end++;
        size_t stop = end;
        while (at < stop && strchr(" \t", text[at])) at++;
        while (at < stop && strchr(" \t", text[stop - 1])) stop--;
        if (stop > at) list.lines[list.count++] = (kmpx_bytes){text + at, stop - at};
    }
    return list;
}

static inline void free_lines(line_list list) {
    free(list.lines);
    free(list.text);
}

#endif
