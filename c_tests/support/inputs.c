#include "inputs.h"

#include <stdlib.h>
#include <string.h>

#include "check.h"

#if defined(_WIN32)
#include <windows.h>

char *map_zeros(size_t len) {
    void *mapping = VirtualAlloc(NULL, len, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
    CHECK(mapping);
    return mapping;
}

static size_t page_size(void) { return 4096; }
static void forbid(char *page) { CHECK(VirtualProtect(page, page_size(), PAGE_NOACCESS, &(DWORD){0})); }
static void unmap(placed copy) { CHECK(VirtualFree(copy.mapping, 0, MEM_RELEASE)); }
#elif defined(__wasi__)
/* WebAssembly cannot protect a page, so here only the answers are checked. */
char *map_zeros(size_t len) {
    void *mapping = calloc(len, 1);
    CHECK(mapping);
    return mapping;
}

static size_t page_size(void) { return 4096; }
static void forbid(char *page) { (void)page; }
static void unmap(placed copy) { free(copy.mapping); }
#else
#include <sys/mman.h>
#include <unistd.h>

char *map_zeros(size_t len) {
    void *mapping = mmap(NULL, len, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(mapping != MAP_FAILED);
    return mapping;
}

static size_t page_size(void) { return (size_t)sysconf(_SC_PAGESIZE); }
static void forbid(char *page) { CHECK_EQ(mprotect(page, page_size(), PROT_NONE), 0); }
static void unmap(placed copy) { CHECK_EQ(munmap(copy.mapping, copy.mapping_len), 0); }
#endif

placed place(const void *bytes, size_t len, placement where) {
    placed copy = {NULL, NULL, 0};
    if (where == EXACT_HEAP) {
        copy.bytes = malloc(len);
    } else {
        size_t page = page_size(), inner = (len + page - 1) / page * page;
        copy.mapping_len = inner + 2 * page;
        copy.mapping = map_zeros(copy.mapping_len);
        forbid(copy.mapping);
        forbid(copy.mapping + page + inner);
        copy.bytes = copy.mapping + page + (where == BEFORE_GUARD ? inner - len : 0);
    }
    if (len > 0) memcpy(copy.bytes, bytes, len);
    return copy;
}

void release(placed copy) {
    if (copy.mapping) {
        unmap(copy);
    } else {
        free(copy.bytes);
    }
}

size_t random_below(size_t bound) {
    static uint64_t state = 1977;
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (size_t)(state >> 33) % bound;
}

void fill_random(char *text, size_t len, const char *alphabet) {
    size_t letters = strlen(alphabet);
    for (size_t i = 0; i < len; i++) text[i] = alphabet[random_below(letters)];
}

void make_search(char *haystack, size_t haystack_len, char *needle, size_t needle_len, const char *alphabet) {
    size_t period = 1 + random_below(random_below(2) ? 4 : needle_len + 1);
    fill_random(needle, needle_len, alphabet);
    for (size_t i = period; i < needle_len; i++) needle[i] = needle[i - period];
    if (needle_len > 0) fill_random(needle + random_below(needle_len), 1, alphabet);

    fill_random(haystack, haystack_len, alphabet);
    for (size_t pieces = random_below(6); pieces > 0; pieces--) {
        size_t len = random_below(3) ? random_below(needle_len + 1) : needle_len;
        if (len > haystack_len) continue;
        /* The ends are where searches go wrong. */
        size_t places[] = {0, haystack_len - len, random_below(haystack_len - len + 1)};
        memcpy(haystack + places[random_below(COUNT_OF(places))], needle, len);
    }
    haystack[haystack_len] = needle[needle_len] = '\0';
}

kmpx_pattern *compile(const void *needle, size_t len, uint32_t flags) {
    kmpx_pattern *pattern = NULL;
    CHECK_EQ(kmpx_pattern_new(needle, len, flags, &pattern), KMPX_OK);
    return pattern;
}
