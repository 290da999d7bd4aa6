/* kmpx_multi_build, and the matches at a given place. The engine's own tests cover how text is read. */
#include <string.h>

#include "kmpx.h"
#include "support/check.h"
#include "support/inputs.h"
#include "support/sets.h"

#define BYTES(text) {text, sizeof text - 1}

static const kmpx_bytes PAIRS[] = {BYTES("@"), BYTES("a"), BYTES("."), BYTES("")};

static void check_masked(const kmpx_multi *multi, const char *haystack, const char *expected) {
    char out[64];
    const kmpx_bytes mask = BYTES("*");
    CHECK_EQ(kmpx_multi_replace(multi, haystack, strlen(haystack), &mask, 1, out, sizeof out), strlen(expected));
    CHECK_EQ(memcmp(out, expected, strlen(expected)), 0);
}

static void each_flag_and_field_is_heeded(void) {
    static const struct {
        uint32_t flags;
        const char *needle, *haystack;
    } CASES[] = {{KMPX_MERGE_SPACES, "a b", "<a\r\n b>"}, {KMPX_NORMALIZE, "p4", "<ｐ４>"}, {KMPX_IGNORE_ACCENTS, "Lodz", "<Łódź>"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        kmpx_multi *multi = compile_list(CASES[i].needle, CASES[i].flags);
        check_masked(multi, CASES[i].haystack, "<*>");
        kmpx_multi_free(multi);
    }

    const kmpx_bytes needle = BYTES("spam");
    const kmpx_multi_options options = {sizeof options, KMPX_WHOLE_WORDS, 0, PAIRS, 2, BYTES("-"), BYTES("_")};
    kmpx_multi *multi = NULL;
    CHECK_EQ(kmpx_multi_build(&needle, 1, &options, &multi, NULL), KMPX_OK);
    check_masked(multi, "s.p.@.m anti-spam _spam_", "* anti-spam _*_");
    kmpx_multi_free(multi);
}

static int build_with(kmpx_multi_options options, kmpx_bytes second, size_t *bad_needle) {
    /* The first has room for one unit of any size. */
    const kmpx_bytes needles[] = {{"good", 1}, second};
    kmpx_multi *multi = NULL;
    *bad_needle = 77;
    int result = kmpx_multi_build(needles, 2, &options, &multi, bad_needle);
    CHECK((result == KMPX_OK) == (multi != NULL));
    kmpx_multi_free(multi);
    return result;
}

static void a_bad_needle_is_named_and_bad_options_are_refused(void) {
    const kmpx_bytes good = BYTES("ok"), invisible = BYTES("\xE2\x80\x8B"), broken = BYTES("\xFF"), null = {NULL, 1};
    const kmpx_bytes two_left[] = {BYTES("ab"), BYTES("c")}, long_right[] = {BYTES("a"), BYTES("seventeen letters")};
    const kmpx_multi_options usual = {sizeof usual, KMPX_NORMALIZE, 1, NULL, 0, {NULL, 0}, {NULL, 0}};
    size_t bad;
    CHECK(build_with(usual, good, &bad) == KMPX_OK && bad == 77);
    CHECK(build_with(usual, invisible, &bad) == KMPX_ERROR_EMPTY && bad == 1);
    CHECK(build_with(usual, broken, &bad) == KMPX_ERROR_ENCODING && bad == 1);
    CHECK(build_with(usual, null, &bad) == KMPX_ERROR_NULL && bad == 1);

    kmpx_multi_options wrong[8];
    for (size_t i = 0; i < COUNT_OF(wrong); i++) wrong[i] = usual;
    wrong[0].size--;
    wrong[1].unit = 3;
    wrong[2].unit = 2;
    wrong[3].word_chars = good;
    wrong[4].read_as = two_left, wrong[4].read_as_pairs = 1;
    wrong[5].read_as = long_right, wrong[5].read_as_pairs = 1;
    wrong[6].read_as = PAIRS, wrong[6].read_as_pairs = 65537;
    wrong[7].read_as_pairs = 1;
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        const int expected = i < 5 ? KMPX_ERROR_ARGUMENT : i < 7 ? KMPX_ERROR_TOO_LONG : KMPX_ERROR_NULL;
        CHECK(build_with(wrong[i], (kmpx_bytes){"ok..", 1}, &bad) == expected && bad == 77);
    }
}

static void options_of_a_later_release_work_unless_they_use_its_fields(void) {
    struct {
        kmpx_multi_options known;
        size_t later;
    } options;
    memset(&options, 0, sizeof options);
    options.known.size = sizeof options;
    kmpx_multi *multi = NULL;
    CHECK_EQ(kmpx_multi_build(PAIRS, 1, NULL, &multi, NULL), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_build(PAIRS, 1, &options.known, &multi, NULL), KMPX_OK);
    kmpx_multi_free(multi);
    options.later = 1;
    CHECK_EQ(kmpx_multi_build(PAIRS, 1, &options.known, &multi, NULL), KMPX_ERROR_ARGUMENT);
}

static void prefixes_are_listed_as_by_snprintf(void) {
    for (uint32_t flags = 0; flags < 8; flags++) {
        kmpx_multi *multi = compile_list("under,un,understand,nd", flags);
        kmpx_match found[3] = {{0, 0, 0}, {0, 0, 0}, {9, 9, 9}};
        CHECK_EQ(kmpx_multi_prefixes(multi, "understands", 11, found, 2), 3);
        CHECK(found[0].end == 2 && found[0].needle == 1 && found[1].end == 5 && found[2].end == 9);
        CHECK(kmpx_multi_prefix(multi, "underdog", 8, found) == 5 && found[0].start == 0 && found[0].needle == 0);
        CHECK(kmpx_multi_prefix(multi, "sunder", 6, found) == KMPX_NOT_FOUND && found[0].end == 5);
        CHECK(kmpx_multi_prefix(multi, NULL, 0, NULL) == KMPX_NOT_FOUND && kmpx_multi_prefixes(multi, "un", 2, NULL, 0) == 1);
        CHECK_EQ(kmpx_multi_prefixes(multi, "un", 2, NULL, 1), KMPX_ERROR_NULL);
        CHECK_EQ(kmpx_multi_prefix(NULL, "un", 2, NULL), KMPX_ERROR_NULL);

        /* The length goes far beyond what can be read. */
        placed text = place("unx", 3, BEFORE_GUARD);
        CHECK(kmpx_multi_prefix(multi, text.bytes, 999, NULL) == 2 && kmpx_multi_prefixes(multi, text.bytes, 999, NULL, 0) == 1);
        release(text);
        kmpx_multi_free(multi);
    }
}

int main(void) {
    RUN(each_flag_and_field_is_heeded);
    RUN(a_bad_needle_is_named_and_bad_options_are_refused);
    RUN(options_of_a_later_release_work_unless_they_use_its_fields);
    RUN(prefixes_are_listed_as_by_snprintf);
    return finish("typed");
}
