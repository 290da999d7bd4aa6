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
static set sets[16];
static size_t turn;

static void check_kept(size_t count, size_t limit) {
    for (uint32_t flags = 0; flags < 8; flags += 2) {
        size_t before = live_bytes;
        kmpx_multi *multi;
        CHECK_EQ(kmpx_multi_new(needles, count, flags, &multi), KMPX_OK);
        CHECK(live_bytes > before && live_bytes - before <= limit);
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
        check_kept(count, 32 * count * len + (8 << 20));
    }
    /* This has a failure pop for each byte. */
    memset(text, 'a', sizeof text);
    needles[0] = (kmpx_bytes){text, 1};
    needles[1] = (kmpx_bytes){text, sizeof text};
    check_kept(2, 32 * sizeof text + (8 << 20));
}

static void each_allocation_may_fail(void) {
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        kmpx_multi *multi = NULL;
        kmpx_scanner *scanner = NULL;
        kmpx_splitter *splitter = NULL;
        for (int kind = 0; kind < 3; kind++) {
            size_t before = live_blocks, tries = 0;
            for (int result = KMPX_ERROR_NO_MEMORY; result != KMPX_OK; tries++) {
                CHECK(result == KMPX_ERROR_NO_MEMORY && live_blocks == before);
                CHECK(kind == 0 ? !multi : kind == 1 ? !scanner : !splitter);
                refused_call = calls + 1 + tries;
                errno = EDOM;
                result = kind == 0   ? kmpx_multi_new(sets[i].needles, sets[i].count, sets[i].flags, &multi)
                         : kind == 1 ? kmpx_scanner_new(multi, &scanner)
                                     : kmpx_splitter_new(multi, &splitter);
                CHECK_EQ(errno, EDOM);
            }
            CHECK(tries > 1 && calls < refused_call);
            refused_call = 0;
        }
        kmpx_scanner_free(scanner);
        kmpx_splitter_free(splitter);
        kmpx_multi_free(multi);
    }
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

static kmpx_scanner *scanner;
static kmpx_splitter *splitter;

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
    CHECK(kmpx_scanner_finish(scanner, on_match, NULL) == KMPX_OK &&
          kmpx_splitter_finish(splitter, on_piece, NULL) == KMPX_OK);
}

static void searching_allocates_nothing_and_fits_its_stack(void) {
    for (turn = 0; turn < COUNT_OF(sets); turn++) {
        CHECK(kmpx_scanner_new(sets[turn].multi, &scanner) == KMPX_OK &&
              kmpx_splitter_new(sets[turn].multi, &splitter) == KMPX_OK);
        size_t before = calls;
        check_stack(search, 32 << 10);
        CHECK_EQ(calls, before);
        kmpx_scanner_free(scanner);
        kmpx_splitter_free(splitter);
    }
}

int main(void) {
    static const size_t COUNTS[] = {1, 5, 60, 150};
    fill_random(text, 5000, "ksab");
    fill_random(text + 5000, 40000, "abcdefghijklmnopqrstuvwxyz");
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        sets[i] = cut_set(text, 6000, COUNTS[i % 4], i % 3 * 4 + 1, (uint32_t)(i / 4 * 2));
    RUN(searching_allocates_nothing_and_fits_its_stack);
    run_in_child(each_allocation_may_fail);
    run_in_child(a_multi_stays_within_its_bound);
    run_in_child(the_limit_is_refused_before_any_allocation);
    return finish("multi_limits");
}
