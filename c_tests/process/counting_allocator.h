/* Replaces glibc's allocator with one that counts, and can refuse. */
#ifndef COUNTING_ALLOCATOR_H
#define COUNTING_ALLOCATOR_H

#include <errno.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "../support/check.h"

void *__libc_memalign(size_t alignment, size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void __libc_free(void *block);

static volatile size_t calls, live_blocks, live_bytes, peak_bytes, bytes_asked;
/* It refuses every call, or the one with this number. */
static volatile bool refusing;
static volatile size_t refused_call;

static bool refuses(void) {
    return refusing || calls + 1 == refused_call;
}

/* A real allocator may set errno even when it succeeds. */
static void *counted(void *block, size_t size) {
    calls++;
    bytes_asked += size;
    live_blocks += block != NULL;
    live_bytes += malloc_usable_size(block);
    if (live_bytes > peak_bytes) peak_bytes = live_bytes;
    errno = ENOMEM;
    return block;
}

void *aligned_alloc(size_t alignment, size_t size) {
    return counted(refuses() ? NULL : __libc_memalign(alignment, size), size);
}

void *malloc(size_t size) {
    return aligned_alloc(16, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    return (*block = aligned_alloc(alignment, size)) ? 0 : ENOMEM;
}

void *calloc(size_t count, size_t size) {
    return counted(refuses() ? NULL : __libc_calloc(count, size), count * size);
}

void *realloc(void *block, size_t size) {
    live_blocks -= block && !refuses();
    live_bytes -= refuses() ? 0 : malloc_usable_size(block);
    return counted(refuses() ? NULL : __libc_realloc(block, size), size);
}

void free(void *block) {
    live_blocks -= block != NULL;
    live_bytes -= malloc_usable_size(block);
    __libc_free(block);
    errno = ENOMEM;
}

static void cap_memory(void) {
    const struct rlimit cap = {64 << 20, 64 << 20};
    struct rlimit in_force;
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0 && getrlimit(RLIMIT_AS, &in_force) == 0);
    refusing = in_force.rlim_cur != cap.rlim_cur; /* qemu ignores the cap, so there the allocator stands in for it. */
}

#endif
