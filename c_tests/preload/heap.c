/* The drop-in on heap blocks that end with their text, so that a memory checker sees any read past one. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "../support/check.h"
#include "../support/inputs.h"

static char *(*find_string[2])(const char *, const char *);
static void *(*find_bytes)(const void *, size_t, const void *, size_t);
static wchar_t *(*find_wide)(const wchar_t *, const wchar_t *);

/* A memory checker puts its own strstr first, so this asks the drop-in by name. */
static void bind(const char *name, void *pointer) {
    void *symbol = dlsym(dlopen("libkmpx_preload.so", RTLD_NOW), name);
    Dl_info info;
    CHECK(dladdr(symbol, &info) && strstr(info.dli_fname, "libkmpx_preload.so"));
    memcpy(pointer, &symbol, sizeof symbol);
}

static void *on_heap(const void *bytes, size_t len) { return memcpy(malloc(len), bytes, len); }

static void check_match_at_the_end(size_t len, size_t needle_len, const char *alphabet) {
    static char text[10001];
    static wchar_t wide[10001];
    size_t start = len - needle_len;
    fill_random(text, len, alphabet);
    text[start + needle_len / 2] = 'x';
    text[len] = '\0';
    for (size_t i = 0; i <= len; i++) wide[i] = text[i];

    char *haystack = on_heap(text, len), *needle = on_heap(text + start, needle_len);
    CHECK(find_bytes(haystack, len, needle, needle_len) == haystack + start);
    CHECK(find_bytes(haystack, SIZE_MAX, needle, needle_len) == haystack + start);
    free(haystack), free(needle);

    haystack = on_heap(text, len + 1), needle = on_heap(text + start, needle_len + 1);
    CHECK(find_string[0](haystack, needle) == haystack + start && find_string[1](haystack, needle) == haystack + start);
    free(haystack), free(needle);

    wchar_t *units = on_heap(wide, (len + 1) * sizeof *wide);
    CHECK(find_wide(units, units + start) == units + start);
    free(units);
}

static void no_call_reads_past_its_block(void) {
    for (size_t len = 1; len <= 10000; len += 1 + len / 3) {
        for (size_t needle_len = 1; needle_len <= len && needle_len < 300; needle_len += needle_len) {
            check_match_at_the_end(len, needle_len, "a");
            check_match_at_the_end(len, needle_len, "abcdefgh");
        }
    }
}

int main(void) {
    bind("strstr", &find_string[0]);
    bind("strcasestr", &find_string[1]);
    bind("memmem", &find_bytes);
    bind("wcsstr", &find_wide);
    run_in_child(no_call_reads_past_its_block);
    return finish("heap");
}
