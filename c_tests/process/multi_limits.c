/* The memory and the stack of many needles. */
#include <errno.h>
#include <string.h>

#include "../support/check.h"
#include "../support/inputs.h"
#include "../support/sets.h"
#include "counting_allocator.h"
#include "painted_stack.h"

static char text[1 << 22];
static kmpx_bytes needles[1 << 18];
static set sets[32];
static size_t turn;

static void check_kept(size_t count, size_t limit) {
    for (uint32_t flags = 0; flags < 16; flags += 2) {
        size_t before = live_bytes;
        kmpx_multi *multi;
        CHECK_EQ(kmpx_multi_new(needles, count, flags, &multi), KMPX_OK);
        CHECK(live_bytes > before && live_bytes - before <= limit);
        kmpx_multi_info info;
        CHECK(kmpx_multi_describe(multi, &info) == KMPX_OK && info.memory <= live_bytes - before);
        CHECK(live_bytes - before < info.memory + 4200);
        kmpx_multi_free(multi);
        CHECK_EQ(live_bytes, before);
    }
}

static void a_multi_stays_within_its_bound(void) {
    static const char *const WORDS[] = {"password", "secret",      "token",  "credential",  "Authorization",
                                        "Москва",   "συνθηματικό", "bearer", "private_key", "Schlüssel"};
    for (size_t i = 0; i < 10; i++) needles[i] = (kmpx_bytes){WORDS[i], strlen(WORDS[i])};
    check_kept(10, 64 << 10);

    /* Short needles have the most branches, and middling ones the largest table. */
    fill_random(text, sizeof text, "abcdefghijklmnopqrstuvwxyz0123456789!#$%&()*+,-./:;<=>?@[]^_{|}~");
    for (size_t len = 3, count = COUNT_OF(needles); len < 50; len *= 2, count /= 6) {
        for (size_t i = 0; i < count; i++) needles[i] = (kmpx_bytes){text + i * len, len};
        check_kept(count, 26 * count * len + (7 << 20));
    }
    /* This has a failure pop for each byte. */
    memset(text, 'a', sizeof text);
    needles[0] = (kmpx_bytes){text, 1};
    needles[1] = (kmpx_bytes){text, sizeof text};
    check_kept(2, 26 * sizeof text + (7 << 20));
}

static void building_a_word_list_peaks_at_25_bytes_for_each(void) {
    kmpx_multi *multi;
    fill_random(text, sizeof text, "abcdefghijklmnopqrstuvwxyz");
    for (size_t i = 0; i < COUNT_OF(needles); i++) needles[i] = (kmpx_bytes){text + 10 * i, 6 + i % 9};
    size_t before = peak_bytes = live_bytes;
    CHECK_EQ(kmpx_multi_new(needles, COUNT_OF(needles), 0, &multi), KMPX_OK);
    CHECK(peak_bytes - before <= 25 * 10 * COUNT_OF(needles));

    /* Loading it takes next to nothing, and refusing it nothing at all. */
    size_t len = (size_t)kmpx_multi_save(multi, NULL, 0);
    char *saved = malloc(len);
    CHECK(saved && kmpx_multi_save(multi, saved, len) == (ptrdiff_t)len);
    before = bytes_asked;
    CHECK(kmpx_multi_load(saved, len - 1, &multi) == KMPX_ERROR_FORMAT && bytes_asked == before);
    CHECK(kmpx_multi_load(saved, len, &multi) == KMPX_OK && bytes_asked - before < 4096);
}

static void streams_keep_to_their_sizes(void) {
    fill_random(text, 2188, "ks ");
    needles[0] = (kmpx_bytes){text, 2188};
    needles[1] = (kmpx_bytes){"other", 5};
    for (uint32_t flags = 0; flags < 16; flags++) {
        kmpx_multi *multi;
        kmpx_multi_info info;
        kmpx_scanner *new_scanner;
        kmpx_splitter *new_splitter;
        CHECK(kmpx_multi_new(needles, 2, flags, &multi) == KMPX_OK && kmpx_multi_describe(multi, &info) == KMPX_OK);
        size_t before = bytes_asked, held = (size_t)info.longest * 3 / 2;
        CHECK_EQ(kmpx_scanner_new(multi, &new_scanner), KMPX_OK);
        /* With whole words, a byte has one edge at most. */
        size_t scanner_bytes = flags < 4 ? 128 : 1024 + 8 * 2189 * (flags & KMPX_WHOLE_WORDS ? 2 : 1);
        CHECK(bytes_asked - before <= scanner_bytes);
        before = bytes_asked;
        CHECK(kmpx_splitter_new(multi, &new_splitter) == KMPX_OK && bytes_asked - before <= scanner_bytes + 128 + held + 12);
    }
}

static void each_allocation_may_fail(void) {
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        static char saved[1 << 20];
        const size_t len = (size_t)kmpx_multi_save(sets[i].multi, saved, sizeof saved);
        kmpx_multi *multi = NULL, *loaded = NULL, *wide = NULL;
        kmpx_scanner *scanner = NULL;
        kmpx_splitter *splitter = NULL;
        for (int kind = 0; kind < 5; kind++) {
            size_t before = live_blocks, tries = 0;
            for (int result = KMPX_ERROR_NO_MEMORY; result != KMPX_OK; tries++) {
                CHECK(result == KMPX_ERROR_NO_MEMORY && live_blocks == before);
                CHECK(kind == 0 ? !multi : kind == 1 ? !scanner : kind == 2 ? !splitter : kind == 3 ? !loaded : !wide);
                refused_call = calls + 1 + tries;
                errno = EDOM;
                result = kind == 0   ? kmpx_multi_new(sets[i].needles, sets[i].count, sets[i].flags, &multi)
                         : kind == 1 ? kmpx_scanner_new(multi, &scanner)
                         : kind == 2 ? kmpx_splitter_new(multi, &splitter)
                         : kind == 3 ? kmpx_multi_load(saved, len, &loaded)
                                     : kmpx_multi_new32(sets[i].needles, sets[i].count, sets[i].flags % 4, &wide);
                CHECK_EQ(errno, EDOM);
            }
            CHECK(tries > 1 && calls < refused_call);
            refused_call = 0;
        }
        kmpx_scanner_free(scanner);
        kmpx_splitter_free(splitter);
        kmpx_multi_free(multi);
        kmpx_multi_free(loaded);
        kmpx_multi_free(wide);
    }
}

static void a_search_that_must_allocate_may_fail(void) {
    char out = 'x';
    kmpx_multi *multi;
    memset(text, 'k', 2000);
    const kmpx_bytes runs[] = {{text, 1}, {text, 1000}};
    CHECK_EQ(kmpx_multi_new(runs, 2, KMPX_IGNORE_CASE_UTF8, &multi), KMPX_OK);
    for (size_t later = 1; later <= 2; later++) {
        refused_call = calls + later;
        CHECK(kmpx_multi_replace(multi, text, 2000, runs, 1, &out, 1) == KMPX_ERROR_NO_MEMORY && out == 'x');
    }
    refused_call = calls + 1;
    CHECK(kmpx_multi_contains(multi, text, 2000) == 1 && kmpx_multi_count(multi, text, 2000) == 3001);
    CHECK_EQ(kmpx_multi_find(multi, text, 2000, NULL), KMPX_ERROR_NO_MEMORY);
}

static void the_limit_is_refused_before_any_allocation(void) {
    const char *unreadable = place("", 0, BEFORE_GUARD).bytes;
    const kmpx_bytes over[] = {{unreadable, 1 << 27}, {unreadable, (1 << 27) + 1}},
                     within = {map_zeros(1 << 28), 1 << 28};
    size_t before = calls;
    kmpx_multi *multi = NULL;
    cap_memory();
    CHECK(kmpx_multi_new(over, 2, 0, &multi) == KMPX_ERROR_TOO_LONG && calls == before);
    CHECK(kmpx_multi_new(&within, 1, 0, &multi) == KMPX_ERROR_NO_MEMORY && !multi);
}

static kmpx_scanner *scanner, *spare_scanner;
static kmpx_splitter *splitter, *spare_splitter;
/* Sets whose needles are as long as a search takes without allocating, with a match at each byte. */
static kmpx_multi *crowded[2];
static char run[1 << 12];

static int on_match(void *user, const kmpx_match *match) { return user || !match; }

static int on_piece(void *user, const void *bytes, size_t len, ptrdiff_t needle) {
    return user || !bytes || !len || needle < KMPX_NOT_FOUND;
}

static void search(void) {
    check_buffer_set(&sets[turn], text, 12000);
    for (size_t at = 0; at < 40000; at += 10000) {
        CHECK_EQ(kmpx_scanner_feed(scanner, text + at, 10000, on_match, NULL), KMPX_OK);
        CHECK_EQ(kmpx_splitter_feed(splitter, text + at, 10000, on_piece, NULL), KMPX_OK);
    }
    CHECK(kmpx_scanner_copy(spare_scanner, scanner) == KMPX_OK && kmpx_scanner_reset(spare_scanner) == KMPX_OK);
    CHECK(kmpx_splitter_copy(spare_splitter, splitter) == KMPX_OK && kmpx_splitter_reset(spare_splitter) == KMPX_OK);
    CHECK_EQ(kmpx_multi_replace(crowded[turn % 2], run, sizeof run, &(kmpx_bytes){NULL, 0}, 1, NULL, 0), 0);
    CHECK(kmpx_multi_prefix(crowded[turn % 2], run, sizeof run, NULL) == 256 && kmpx_multi_count(crowded[1], run, 99) > 0);
    CHECK(kmpx_scanner_finish(scanner, on_match, NULL) == KMPX_OK &&
          kmpx_splitter_finish(splitter, on_piece, NULL) == KMPX_OK);
}

static void searching_allocates_nothing_and_fits_its_stack(void) {
    for (turn = 0; turn < COUNT_OF(sets); turn++) {
        CHECK(kmpx_scanner_new(sets[turn].multi, &spare_scanner) == KMPX_OK &&
              kmpx_splitter_new(sets[turn].multi, &spare_splitter) == KMPX_OK);
        CHECK(kmpx_scanner_new(sets[turn].multi, &scanner) == KMPX_OK &&
              kmpx_splitter_new(sets[turn].multi, &splitter) == KMPX_OK);
        size_t before = calls;
        check_stack(search, 32 << 10);
        CHECK_EQ(calls, before);
        kmpx_scanner_free(spare_scanner);
        kmpx_splitter_free(spare_splitter);
        kmpx_scanner_free(scanner);
        kmpx_splitter_free(splitter);
    }
}

int main(void) {
    static const size_t COUNTS[] = {1, 5, 60, 150};
    fill_random(text, 5000, "ksab ");
    fill_random(text + 5000, 40000, "abcdefghijklmnopqrstuvwxyz");
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        sets[i] = cut_set(text, 6000, COUNTS[i % 4], i % 3 * 4 + 1, (uint32_t)(i / 4 * 2));
    for (size_t i = 0; i < sizeof run; i++) run[i] = "k-"[i % 2];
    const kmpx_bytes runs[] = {{run, 1}, {run + 1, 1}, {run, 256}};
    CHECK_EQ(kmpx_multi_new(runs, 3, KMPX_WHOLE_WORDS | KMPX_IGNORE_ACCENTS, &crowded[0]), KMPX_OK);
    CHECK_EQ(kmpx_multi_new(runs, 3, KMPX_NORMALIZE | KMPX_NON_OVERLAPPING, &crowded[1]), KMPX_OK);
    RUN(searching_allocates_nothing_and_fits_its_stack);
    run_in_child(each_allocation_may_fail);
    run_in_child(a_search_that_must_allocate_may_fail);
    run_in_child(a_multi_stays_within_its_bound);
    run_in_child(building_a_word_list_peaks_at_25_bytes_for_each);
    run_in_child(streams_keep_to_their_sizes);
    run_in_child(the_limit_is_refused_before_any_allocation);
    return finish("multi_limits");
}
