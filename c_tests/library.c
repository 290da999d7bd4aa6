/* The calls about the library itself. An argument names the backend that must be chosen automatically. */
#include <stdio.h>
#include <string.h>

#include "kmpx.h"
#include "support/check.h"

static void every_code_has_its_own_text(void) {
    for (ptrdiff_t code = KMPX_ERROR_EMPTY - 1; code <= KMPX_OK; code++) {
        for (ptrdiff_t other = code + 1; other <= KMPX_OK; other++) {
            CHECK(strcmp(kmpx_strerror(code), kmpx_strerror(other)) != 0);
        }
    }
    CHECK_EQ(strcmp(kmpx_strerror(PTRDIFF_MAX), kmpx_strerror(KMPX_OK)), 0);
    CHECK_EQ(strcmp(kmpx_strerror(PTRDIFF_MIN), "unknown error"), 0);
}

static void the_header_has_the_version_of_the_library(void) {
    char version[40];
    snprintf(version, sizeof version, "%d.%d.%d", KMPX_VERSION_MAJOR, KMPX_VERSION_MINOR, KMPX_VERSION_PATCH);
    CHECK_EQ(strcmp(kmpx_version(), version), 0);
}

int main(int argc, char **argv) {
    const char *automatic = kmpx_backend();
    if (argc > 1) CHECK_EQ(strcmp(automatic, argv[1]), 0);
    for (size_t i = 0; i < COUNT_OF(BACKENDS); i++) {
        if (kmpx_set_backend(BACKENDS[i]) == KMPX_OK) CHECK_EQ(strcmp(kmpx_backend(), BACKENDS[i]), 0);
        CHECK_EQ(kmpx_set_backend(NULL), KMPX_OK);
        CHECK_EQ(strcmp(kmpx_backend(), automatic), 0);
    }
    RUN(every_code_has_its_own_text);
    RUN(the_header_has_the_version_of_the_library);
    return finish("library");
}
