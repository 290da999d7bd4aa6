/* Many needles through the C ABI: known cases, every error, and brute force at the edges of memory. */
#include <stdio.h>
#include <string.h>

#include "support/check.h"
#include "support/inputs.h"
#include "support/sets.h"

#define LEFTMOST KMPX_NON_OVERLAPPING
#define UTF8 KMPX_IGNORE_CASE_UTF8

static char written[256];

static int write_match(void *unused, const kmpx_match *match) {
    size_t len = strlen(written);
    snprintf(written + len, sizeof written - len, "(%d,%d,%d)", (int)match->start, (int)match->end, (int)match->needle);
    return unused != NULL;
}

static int write_piece(void *unused, const void *bytes, size_t len, ptrdiff_t needle) {
    char *end = written + strlen(written);
    size_t room = sizeof written - strlen(written);
    if (needle == KMPX_NOT_FOUND) snprintf(end, room, "%.*s", (int)len, (const char *)bytes);
    if (needle != KMPX_NOT_FOUND) snprintf(end, room, "[%.*s:%d]", (int)len, (const char *)bytes, (int)needle);
    return unused != NULL;
}

static void check_written(const char *expected) {
    if (strcmp(written, expected) != 0) fprintf(stderr, "got %s, expected %s\n", written, expected);
    CHECK_EQ(strcmp(written, expected), 0);
    written[0] = '\0';
}

/* Needles are separated by commas, and chunks by bars. */
static void check_matches(const char *needles, uint32_t flags, const char *chunks, const char *expected) {
    kmpx_multi *multi = compile_list(needles, flags);
    kmpx_scanner *scanner;
    kmpx_match matches[8];
    char whole[64] = "";
    CHECK_EQ(kmpx_scanner_new(multi, &scanner), KMPX_OK);
    for (size_t len; len = strcspn(chunks, "|"), *chunks; chunks += len + (chunks[len] == '|')) {
        CHECK_EQ(kmpx_scanner_feed(scanner, chunks, len, write_match, NULL), KMPX_OK);
        strncat(whole, chunks, len);
    }
    CHECK_EQ(kmpx_scanner_finish(scanner, write_match, NULL), KMPX_OK);
    check_written(expected);
    ptrdiff_t count = kmpx_multi_find_all(multi, whole, strlen(whole), matches, SIZE_MAX);
    CHECK_EQ(kmpx_multi_count(multi, whole, strlen(whole)), count);
    for (ptrdiff_t i = 0; i < count; i++) write_match(NULL, &matches[i]);
    check_written(expected);
    kmpx_scanner_free(scanner);
    kmpx_multi_free(multi);
}

/* A bar in the expected text ends what one feed delivers. */
static void check_pieces(const char *needles, const char *chunks, const char *expected) {
    kmpx_multi *multi = compile_list(needles, 0);
    kmpx_splitter *splitter;
    CHECK_EQ(kmpx_splitter_new(multi, &splitter), KMPX_OK);
    for (size_t len; len = strcspn(chunks, "|"), *chunks; chunks += len + (chunks[len] == '|')) {
        CHECK_EQ(kmpx_splitter_feed(splitter, chunks, len, write_piece, NULL), KMPX_OK);
        strcat(written, "|");
    }
    CHECK_EQ(kmpx_splitter_finish(splitter, write_piece, NULL), KMPX_OK);
    check_written(expected);
    kmpx_splitter_free(splitter);
    kmpx_multi_free(multi);
}

static void check_first(const char *needles, const char *haystack, const char *expected) {
    for (uint32_t flags = 0; flags <= LEFTMOST; flags += LEFTMOST) {
        kmpx_multi *multi = compile_list(needles, flags);
        kmpx_match match;
        ptrdiff_t start = kmpx_multi_find(multi, haystack, strlen(haystack), &match);
        CHECK(start == (ptrdiff_t)match.start && start == kmpx_multi_find(multi, haystack, strlen(haystack), NULL));
        write_match(NULL, &match);
        check_written(expected);
        kmpx_multi_free(multi);
    }
}

static void both_kinds_of_match(void) {
    check_matches("he,she,his,hers", 0, "ushers", "(1,4,1)(2,4,0)(2,6,3)");
    check_matches("he,she,his,hers", LEFTMOST, "ush|ers", "(1,4,1)");
    check_first("yz,xy", "wxyz", "(1,3,1)");
    check_first("bc,abcd", "abcd", "(0,4,1)");
    check_matches("ab,cd,abcde", LEFTMOST, "abcd|x", "(0,2,0)(2,4,1)");
    check_matches("ab,AB", KMPX_IGNORE_CASE, "aB", "(0,2,0)");
    check_matches("", 0, "no needles", "");
}

static void the_splitter_holds_back_just_enough(void) {
    check_pieces("abc,cde", "xabcdey", "x[abc:0][de:1]y|");
    check_pieces("tok42tok42", "tok4|2tok|42!", "||[tok42tok42:0]!|");
    check_pieces("STOP,END", "go ST|ay", "go |STay|");
    check_pieces("STOP", "go ST", "go |ST");
    check_pieces("STOP", "aSTOP", "a[STOP:0]|");
}

static void unicode_case(void) {
    check_matches("ä", UTF8, "Ä", "(0,2,0)");
    check_matches("МОСКВА", UTF8, "в Москве и Москва", "(19,31,0)");
    check_matches("οδος", UTF8, "ΟΔΟΣ", "(0,8,0)");
    check_matches("k", UTF8, "\xE2\x84\xAA", "(0,3,0)");
    check_matches("straße", UTF8, "STRAẞE", "(0,8,0)");
    check_matches("straße", UTF8, "STRASSE", "");
    check_matches("i", UTF8, "İı", "");
    check_matches("x", UTF8, "İİx", "(4,5,0)");
    check_matches("é", UTF8, "\xC3\xC3\x89\xFF", "(1,3,0)");
    check_matches("é", UTF8 | LEFTMOST, "\xC3|\x89", "(0,2,0)");
}

static void whole_words(void) {
    check_matches("cat", KMPX_WHOLE_WORDS, "concat cats cat_ cat|.", "(17,20,0)");
    check_matches("new,new york", KMPX_WHOLE_WORDS | LEFTMOST, "the new york|er", "(4,7,0)");
    check_matches("ОМСК", KMPX_WHOLE_WORDS | UTF8, "Томск и Омск", "(14,22,0)");
    check_matches("key", KMPX_WHOLE_WORDS, "key\xC3|\xA9", "");
}

static void replace_leaves_no_byte_of_any_match(void) {
    for (uint32_t flags = 0; flags <= LEFTMOST; flags += LEFTMOST) {
        kmpx_multi *multi = compile_list("user:bob,bob:pw77", flags);
        memset(written, 0, sizeof written);
        CHECK(kmpx_multi_replace(multi, TEXT("a user:bob:pw77 z"), &(kmpx_bytes){TEXT("*")}, 1, written, 20) > 0);
        check_written(flags ? "a *:pw77 z" : "a ** z");
        kmpx_multi_free(multi);
    }
}

static void a_copied_stream_goes_on_by_itself(void) {
    kmpx_multi *multi = compile_list("ab,abc,ax", 0), *other = compile_list("ab,abc,ax", 0);
    kmpx_scanner *scanners[3];
    kmpx_splitter *splitters[3];
    for (int i = 0; i < 3; i++) {
        CHECK_EQ(kmpx_scanner_new(i < 2 ? multi : other, &scanners[i]), KMPX_OK);
        CHECK_EQ(kmpx_splitter_new(i < 2 ? multi : other, &splitters[i]), KMPX_OK);
    }
    CHECK_EQ(kmpx_scanner_feed(scanners[0], TEXT("-ab"), write_match, NULL), KMPX_OK);
    CHECK_EQ(kmpx_splitter_feed(splitters[0], TEXT("-ab"), write_piece, NULL), KMPX_OK);
    check_written("(1,3,0)-");
    for (int i = 0; i < 3; i++) {
        CHECK_EQ(kmpx_scanner_copy(scanners[i], scanners[0]), i < 2 ? KMPX_OK : KMPX_ERROR_ARGUMENT);
        CHECK_EQ(kmpx_splitter_copy(splitters[i], splitters[0]), i < 2 ? KMPX_OK : KMPX_ERROR_ARGUMENT);
    }
    CHECK(kmpx_scanner_reset(scanners[0]) == KMPX_OK && kmpx_splitter_reset(splitters[0]) == KMPX_OK);
    for (int i = 0; i < 3; i++) {
        CHECK_EQ(kmpx_scanner_feed(scanners[i], TEXT("cax"), write_match, NULL), KMPX_OK);
        CHECK_EQ(kmpx_splitter_feed(splitters[i], TEXT("cax"), write_piece, NULL), KMPX_OK);
        check_written(i == 1 ? "(1,4,1)(4,6,2)[abc:1][ax:2]" : "(1,3,2)c[ax:2]");
        CHECK(kmpx_scanner_copy(scanners[i], NULL) == KMPX_ERROR_NULL && kmpx_scanner_reset(NULL) == KMPX_ERROR_NULL);
        CHECK(kmpx_splitter_copy(NULL, NULL) == KMPX_ERROR_NULL && kmpx_splitter_reset(NULL) == KMPX_ERROR_NULL);
        kmpx_scanner_free(scanners[i]);
        kmpx_splitter_free(splitters[i]);
    }
    kmpx_multi_free(multi);
    kmpx_multi_free(other);
}

static void replace_writes_what_fits(void) {
    const kmpx_bytes swapped[] = {{TEXT("b")}, {TEXT("a")}}, longer = {TEXT("<>")}, nothing = {NULL, 0};
    kmpx_multi *multi = compile_list("a,b", LEFTMOST);
    memset(written, 0, sizeof written);
    CHECK_EQ(kmpx_multi_replace(multi, TEXT("a-b"), &nothing, 1, written, SIZE_MAX), 1);
    check_written("-");
    CHECK_EQ(kmpx_multi_replace(multi, TEXT("a-b"), &longer, 1, NULL, 0), 5);
    CHECK_EQ(kmpx_multi_replace(multi, TEXT("a-b"), &longer, 1, written, 4), 5);
    check_written("<>-<");
    CHECK_EQ(kmpx_multi_replace(multi, TEXT("abba"), swapped, 2, written, 4), 4);
    check_written("baab");
    kmpx_multi_free(multi);
}

static void a_stop_lasts_until_the_next_finish(void) {
    kmpx_multi *multi = compile_list("a,abc", LEFTMOST);
    kmpx_scanner *scanner = NULL;
    kmpx_splitter *splitter = NULL;
    CHECK(kmpx_scanner_new(multi, &scanner) == KMPX_OK && kmpx_splitter_new(multi, &splitter) == KMPX_OK);
    CHECK_EQ(kmpx_scanner_feed(scanner, TEXT("aaa"), write_match, written), KMPX_STOPPED);
    CHECK_EQ(kmpx_splitter_feed(splitter, TEXT("-aa"), write_piece, written), KMPX_STOPPED);
    CHECK_EQ(kmpx_scanner_feed(scanner, TEXT("aa"), write_match, NULL), KMPX_STOPPED);
    CHECK_EQ(kmpx_splitter_feed(splitter, NULL, 0, write_piece, NULL), KMPX_STOPPED);
    CHECK_EQ(kmpx_scanner_finish(scanner, write_match, NULL), KMPX_STOPPED);
    CHECK_EQ(kmpx_splitter_finish(splitter, write_piece, NULL), KMPX_STOPPED);
    check_written("(0,1,0)-");
    /* A stop in finish readies the object too. */
    for (int round = 0; round < 2; round++) {
        CHECK_EQ(kmpx_scanner_feed(scanner, TEXT("-ab"), write_match, NULL), KMPX_OK);
        CHECK_EQ(kmpx_scanner_finish(scanner, write_match, written), KMPX_STOPPED);
        check_written("(1,2,0)");
    }
    kmpx_scanner_free(scanner);
    kmpx_splitter_free(splitter);
    kmpx_multi_free(multi);
}

static void errors_write_nothing(void) {
    placed guard = place("", 0, BEFORE_GUARD);
    const size_t too_long = (size_t)PTRDIFF_MAX + 1;
    const kmpx_bytes a = {TEXT("a")}, null = {NULL, 1}, broken = {TEXT("\xFF")}, huge = {guard.bytes, PTRDIFF_MAX};
    const kmpx_bytes with_empty[] = {{TEXT("a")}, {NULL, 0}}, over[] = {{guard.bytes, 1 << 28}, {guard.bytes, 1}};
    kmpx_multi *overlapping = compile_list("a", 0), *leftmost = compile_list("a,b,c", LEFTMOST), *out = NULL;
    kmpx_scanner *scanner = NULL;
    kmpx_splitter *splitter = NULL;
    kmpx_match match = {7, 7, 7};

    CHECK_EQ(kmpx_multi_new(NULL, 1, 0, &out), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_new(&null, 1, 0, &out), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_new(&a, 1, 0, NULL), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_new(with_empty, 2, 0, &out), KMPX_ERROR_EMPTY);
    CHECK_EQ(kmpx_multi_new(over, 2, UTF8, &out), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_multi_new((const void *)guard.bytes, SIZE_MAX, 0, &out), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_multi_new(&broken, 1, UTF8, &out), KMPX_ERROR_ENCODING);
    for (uint32_t bit = 128; bit != 0; bit <<= 1) CHECK_EQ(kmpx_multi_new(&a, 1, bit, &out), KMPX_ERROR_ARGUMENT);
    CHECK(strcmp(kmpx_strerror(KMPX_ERROR_ENCODING), kmpx_strerror(-99)) != 0);

    CHECK_EQ(kmpx_scanner_new(NULL, &scanner), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_splitter_new(NULL, &splitter), KMPX_ERROR_NULL);
    CHECK(kmpx_scanner_new(leftmost, NULL) == KMPX_ERROR_NULL && kmpx_splitter_new(leftmost, NULL) == KMPX_ERROR_NULL);
    CHECK(!out && !scanner && !splitter);
    for (int bad = 0; bad < 3; bad++) {
        const kmpx_multi *multi = bad == 0 ? NULL : leftmost;
        const char *text = bad == 0 ? "a" : bad == 1 ? NULL : guard.bytes;
        size_t len = bad == 2 ? too_long : 1;
        int code = bad == 2 ? KMPX_ERROR_TOO_LONG : KMPX_ERROR_NULL;
        CHECK_EQ(kmpx_multi_find(multi, text, len, &match), code);
        CHECK_EQ(kmpx_multi_count(multi, text, len), code);
        CHECK_EQ(kmpx_multi_contains(multi, text, len), code);
        CHECK_EQ(kmpx_multi_scan(multi, text, len, write_match, NULL), code);
        CHECK_EQ(kmpx_multi_contains_rows(multi, text, len, (int64_t[]){0, 1}, 1, (uint8_t *)written), code);
        CHECK_EQ(kmpx_multi_find_all(multi, text, len, &match, 1), code);
        CHECK_EQ(kmpx_multi_replace(multi, text, len, &a, 1, written, 1), code);
        CHECK_EQ(kmpx_scanner_feed(scanner, text, len, write_match, NULL), code);
        CHECK_EQ(kmpx_splitter_feed(splitter, text, len, write_piece, NULL), code);
        if (bad == 0) CHECK(kmpx_scanner_new(leftmost, &scanner) == 0 && kmpx_splitter_new(leftmost, &splitter) == 0);
    }
    CHECK_EQ(kmpx_multi_find_all(leftmost, TEXT("a"), NULL, 1), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_replace(overlapping, TEXT("a"), with_empty, 2, written, 1), KMPX_ERROR_ARGUMENT);
    CHECK_EQ(kmpx_multi_replace(leftmost, TEXT("a"), with_empty, 2, written, 1), KMPX_ERROR_ARGUMENT);
    CHECK_EQ(kmpx_multi_replace(leftmost, TEXT("a"), NULL, 1, written, 1), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_replace(leftmost, TEXT("a"), &null, 1, written, 1), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_replace(leftmost, TEXT("a"), &a, 1, NULL, 1), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_multi_replace(leftmost, TEXT("-aa"), &huge, 1, written, 1), KMPX_ERROR_TOO_LONG);
    CHECK_EQ(kmpx_scanner_feed(scanner, TEXT("a"), NULL, NULL), KMPX_ERROR_NULL);
    CHECK_EQ(kmpx_splitter_feed(splitter, TEXT("a"), NULL, NULL), KMPX_ERROR_NULL);
    CHECK(kmpx_scanner_finish(scanner, NULL, NULL) == KMPX_ERROR_NULL &&
          kmpx_splitter_finish(NULL, write_piece, NULL) == KMPX_ERROR_NULL);
    CHECK(match.start == 7 && match.end == 7 && match.needle == 7);
    check_written("");

    /* The refused calls have not moved the stream. */
    CHECK_EQ(kmpx_scanner_feed(scanner, TEXT("b"), write_match, NULL), KMPX_OK);
    check_written("(0,1,1)");
    kmpx_scanner_free(scanner);
    kmpx_splitter_free(splitter);
    kmpx_multi_free(overlapping);
    kmpx_multi_free(leftmost);
    kmpx_scanner_free(NULL);
    kmpx_splitter_free(NULL);
    kmpx_multi_free(NULL);
    release(guard);
}

static void no_byte_outside_a_buffer_is_touched(void) {
    static const size_t COUNTS[] = {1, 3, 20, 150}, SHORTEST[] = {1, 4, 7, 12, 18};
    static const char *const ALPHABETS[] = {"ab", "aAbBkK", "etaoin shrdlu"};
    static char text[20000];
    for (size_t round = 0; round < 120; round++) {
        const char *alphabet = ALPHABETS[random_below(COUNT_OF(ALPHABETS))];
        fill_random(text, sizeof text, alphabet);
        set s = cut_set(text, 400, COUNTS[round % 4], SHORTEST[round % 5], (uint32_t)random_below(16));
        for (size_t len = random_below(9); len < (round % 20 ? 300 : sizeof text); len += 1 + len / 2) {
            placed haystack = place(text, len, (placement)(round % PLACEMENTS));
            check_set(&s, haystack.bytes, len);
            release(haystack);
        }
        kmpx_multi_free(s.multi);
    }
}

int main(void) {
    RUN(both_kinds_of_match);
    RUN(the_splitter_holds_back_just_enough);
    RUN(unicode_case);
    RUN(whole_words);
    RUN(replace_leaves_no_byte_of_any_match);
    RUN(a_copied_stream_goes_on_by_itself);
    RUN(replace_writes_what_fits);
    RUN(a_stop_lasts_until_the_next_finish);
    RUN(errors_write_nothing);
    RUN(no_byte_outside_a_buffer_is_touched);
    return finish("multi");
}
