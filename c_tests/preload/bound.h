/* These programs call libc's names, and are run with libkmpx_preload.so preloaded or linked ahead of libc. */
#ifndef BOUND_H
#define BOUND_H

#include <dlfcn.h>
#include <string.h>

#include "../support/check.h"

static void check_bound_to_kmpx(void) {
    static const char *const NAMES[] = {"strstr", "strcasestr", "memmem", "wcsstr"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Dl_info info;
        CHECK(dladdr(dlsym(RTLD_DEFAULT, NAMES[i]), &info) && strstr(info.dli_fname, "libkmpx_preload.so"));
    }
}

#endif
