/* Saved multis. The fixtures must load on every platform in every release. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kmpx.h"
#include "support/check.h"
#include "support/inputs.h"

/* The needles of the fixtures, with each byte made a unit. */
static const char *const NEEDLES[] = {"he", "she", "his", "hers", "he", "straße", "a needle of some length"};
static const char HAYSTACK[] = "ushers, she said. HIS STRAẞE is a straße, and hers is A Needle Of Some Length; not his.";
/* How many matches there are, by the flags. */
static const ptrdiff_t COUNTS[16] = {9, 11, 5, 7, 12, 12, 8, 8, 4, 6, 4, 6, 7, 7, 7, 7};

static void widen(const char *text, size_t unit, void *units) {
    for (size_t i = 0; text[i]; i++) {
        if (unit == 1) ((uint8_t *)units)[i] = (uint8_t)text[i];
        if (unit == 2) memcpy((char *)units + 2 * i, &(uint16_t){(uint8_t)text[i]}, 2);
        if (unit == 4) memcpy((char *)units + 4 * i, &(uint32_t){(uint8_t)text[i]}, 4);
    }
}

static kmpx_multi *compile_needles(size_t unit, uint32_t flags) {
    char units[COUNT_OF(NEEDLES)][128];
    kmpx_bytes needles[COUNT_OF(NEEDLES)];
    kmpx_multi *multi = NULL;
    for (size_t i = 0; i < COUNT_OF(NEEDLES); i++) {
        widen(NEEDLES[i], unit, units[i]);
        needles[i] = (kmpx_bytes){units[i], strlen(NEEDLES[i])};
    }
    int (*new_multi)(const kmpx_bytes *, size_t, uint32_t, kmpx_multi **) =
        unit == 1 ? kmpx_multi_new : unit == 2 ? kmpx_multi_new16 : kmpx_multi_new32;
    CHECK_EQ(new_multi(needles, COUNT_OF(NEEDLES), flags, &multi), KMPX_OK);
    return multi;
}

static void check_loads(const char *saved, size_t len, size_t unit, uint32_t flags) {
    char haystack[4 * sizeof HAYSTACK];
    kmpx_match expected[16], found[16];
    kmpx_multi_info info;
    kmpx_multi *built = compile_needles(unit, flags), *loaded = NULL;
    widen(HAYSTACK, unit, haystack);
    CHECK_EQ(kmpx_multi_find_all(built, haystack, strlen(HAYSTACK), expected, 16), COUNTS[flags]);
    for (int where = 0; where < PLACEMENTS; where++) {
        placed bytes = place(saved, len, (placement)where);
        CHECK_EQ(kmpx_multi_load(bytes.bytes, len, &loaded), KMPX_OK);
        CHECK_EQ(kmpx_multi_find_all(loaded, haystack, strlen(HAYSTACK), found, 16), COUNTS[flags]);
        CHECK_EQ(memcmp(found, expected, (size_t)COUNTS[flags] * sizeof *found), 0);
        CHECK(kmpx_multi_describe(loaded, &info) == KMPX_OK && kmpx_multi_next_equal(loaded, 0) == 4);
        CHECK(info.needles == COUNT_OF(NEEDLES) && info.flags == flags && info.unit == unit);
        kmpx_multi_free(loaded);
        release(bytes);
    }
    kmpx_multi_free(built);
}

static char saved[1 << 16];

static size_t read_fixture(const char *path) {
    FILE *file = fopen(path, "rb");
    CHECK(file);
    size_t len = fread(saved, 1, sizeof saved, file);
    CHECK(feof(file) && fclose(file) == 0);
    return len;
}

static void the_fixtures_load(void) {
    for (size_t unit = 1; unit <= 4; unit *= 2) {
        for (uint32_t flags = 0; flags < (unit == 1 ? 16 : 4); flags++) {
            char path[64];
            snprintf(path, sizeof path, "c_tests/fixtures/multi-v1/unit%d-flags%d.kmpx", (int)unit, (int)flags);
            check_loads(saved, read_fixture(path), unit, flags);
        }
    }
}

/* These have the pairs "@" as "a" and "." as nothing, and "-" as a word character. Python saved the second, from a dict. */
static void the_fixtures_of_version_2_load(void) {
    static const char *const PATHS[] = {"c_tests/fixtures/multi-v2/typed.kmpx", "c_tests/fixtures/multi-v2/python.kmpx"};
    static const char TEXT[] = "S\xCC\x81.p.@.m\n  ＳＡＵＣＥ, no-spam sauce";
    for (size_t i = 0; i < COUNT_OF(PATHS); i++) {
        kmpx_multi *multi = NULL;
        kmpx_match found;
        kmpx_multi_info info;
        CHECK_EQ(kmpx_multi_load(saved, read_fixture(PATHS[i]), &multi), KMPX_OK);
        CHECK(kmpx_multi_find_all(multi, TEXT, strlen(TEXT), &found, 1) == 1 && found.end == 27 && found.needle == 1);
        CHECK(kmpx_multi_describe(multi, &info) == KMPX_OK && info.flags == 95);
        kmpx_multi_free(multi);
    }
}

static void every_cpu_saves_the_same_bytes(void) {
    uint32_t hash = 0;
    for (size_t unit = 1; unit <= 4; unit *= 2) {
        for (uint32_t flags = 0; flags < (unit == 1 ? 16 : 4); flags++) {
            kmpx_multi *multi = compile_needles(unit, flags);
            ptrdiff_t len = kmpx_multi_save(multi, saved, sizeof saved);
            CHECK(len > 0 && len == kmpx_multi_save(multi, NULL, 0));
            check_loads(saved, (size_t)len, unit, flags);
            for (ptrdiff_t i = 0; i < len; i++) hash = hash * 31 + (uint8_t)saved[i];
            kmpx_multi_free(multi);
        }
    }
    /* This was taken on x86-64. It changes when the layout or its tuning does. */
    CHECK_EQ(hash, 3547157082);
}

static void a_failed_call_writes_nothing(void) {
    kmpx_multi *multi = compile_needles(1, 0), *out = NULL;
    size_t len = (size_t)kmpx_multi_save(multi, NULL, 0);
    memset(saved, 0, sizeof saved);
    CHECK(kmpx_multi_save(multi, saved, len - 1) == (ptrdiff_t)len && saved[0] == 0);
    CHECK(kmpx_multi_save(NULL, saved, len) == KMPX_ERROR_NULL && kmpx_multi_save(multi, NULL, 1) == KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_save(multi, saved, len), len);
    for (size_t cut = 0; cut < len + 9; cut += cut < 99 || cut + 99 > len ? 1 : 37) {
        placed bytes = place(saved, cut, BEFORE_GUARD);
        if (cut != len) CHECK_EQ(kmpx_multi_load(bytes.bytes, cut, &out), KMPX_ERROR_FORMAT);
        release(bytes);
    }
    CHECK(kmpx_multi_load(NULL, 1, &out) == KMPX_ERROR_NULL && kmpx_multi_load(saved, len, NULL) == KMPX_ERROR_NULL);
    saved[len / 2] ^= 1;
    CHECK(kmpx_multi_load(saved, len, &out) == KMPX_ERROR_FORMAT && !out);
    CHECK(strcmp(kmpx_strerror(KMPX_ERROR_FORMAT), kmpx_strerror(-99)) != 0);
    kmpx_multi_free(multi);
}

int main(void) {
    RUN(the_fixtures_load);
    RUN(the_fixtures_of_version_2_load);
    RUN(every_cpu_saves_the_same_bytes);
    RUN(a_failed_call_writes_nothing);
    return finish("saved");
}
