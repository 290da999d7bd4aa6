/* A stream is plain data: it can be cut anywhere, saved, moved and forged. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/brute_force.h"
#include "support/check.h"
#include "support/inputs.h"
#include "support/portable.h"

#define BOUNDARY "\r\n--boundary"
#define FIVE_GIB (UINT64_C(5) << 30)

static char haystack[6001], needle[301];

static search random_search(void) {
    search s = {haystack, random_below(sizeof haystack), needle, 0, (uint32_t)random_below(FLAG_COMBINATIONS)};
    s.needle_len = 1 + random_below(random_below(2) ? 12 : sizeof needle - 1);
    make_search(haystack, s.haystack_len, needle, s.needle_len, random_below(2) ? "ab" : "aAbBc");
    return s;
}

static void any_chunking_gives_the_matches_of_one_search(void) {
    static const size_t LONGEST_CHUNKS[] = {1, 10, 150, 2000, 12000};
    for (size_t round = 0; round < 150; round++) {
        search s = random_search();
        kmpx_pattern *pattern = compile(s.needle, s.needle_len, s.flags);
        check_stream_calls(s, pattern, LONGEST_CHUNKS[round % COUNT_OF(LONGEST_CHUNKS)], 1 + random_below(8));
        kmpx_pattern_free(pattern);
    }
}

/* A state that passes the checks stands for the needle's first `matched` bytes, whatever really came before. */
static void a_forged_state_reads_only_its_chunk(void) {
    for (size_t round = 0; round < 300; round++) {
        search s = random_search();
        kmpx_pattern *pattern = compile(s.needle, s.needle_len, s.flags);
        placed chunk = place(s.haystack, s.haystack_len, (placement)(round % PLACEMENTS));
        size_t matched = random_below(s.needle_len);
        kmpx_stream forged = {matched, matched}, honest = {0, 0};
        CHECK_EQ(kmpx_stream_count(&honest, pattern, s.needle, matched), 0);
        CHECK_EQ(kmpx_stream_count(&forged, pattern, chunk.bytes, s.haystack_len),
                 kmpx_stream_count(&honest, pattern, s.haystack, s.haystack_len));
        CHECK_EQ(memcmp(&forged, &honest, sizeof forged), 0);
        release(chunk);
        kmpx_pattern_free(pattern);
    }
}

static kmpx_stream stop_inside_a_boundary(uint64_t position) {
    kmpx_pattern *pattern = compile(TEXT(BOUNDARY), 0);
    kmpx_stream stream = {position, 0};
    CHECK_EQ(kmpx_stream_count(&stream, pattern, TEXT("body\r\n--bou")), 0);
    kmpx_pattern_free(pattern);
    return stream;
}

static void check_resumes(kmpx_stream stream, uint64_t position) {
    kmpx_pattern *pattern = compile(TEXT(BOUNDARY), 0);
    uint64_t starts[3];
    size_t consumed;
    CHECK_EQ(kmpx_stream_feed(&stream, pattern, TEXT("ndary" BOUNDARY "\r"), starts, 3, &consumed), 2);
    CHECK(starts[0] == position + 4 && starts[1] == position + 16);
    CHECK(stream.position == position + 29 && stream.matched == 1);
    kmpx_pattern_free(pattern);
}

static void offsets_do_not_wrap(void) {
    const uint64_t positions[] = {INT32_MAX - 8, UINT32_MAX - 8, FIVE_GIB, INT64_MAX - 8, UINT64_MAX - 29};
    for (size_t i = 0; i < COUNT_OF(positions); i++) check_resumes(stop_inside_a_boundary(positions[i]), positions[i]);
}

#ifdef HAS_FORK
static int channel[2];

static void save_to_the_channel(void) {
    kmpx_stream stream = stop_inside_a_boundary(FIVE_GIB);
    CHECK_EQ(write(channel[1], &stream, sizeof stream), sizeof stream);
}

static void a_state_from_another_process_resumes(void) {
    kmpx_stream stream;
    CHECK_EQ(pipe(channel), 0);
    run_in_child(save_to_the_channel);
    CHECK_EQ(read(channel[0], &stream, sizeof stream), sizeof stream);
    check_resumes(stream, FIVE_GIB);
    CHECK(close(channel[0]) == 0 && close(channel[1]) == 0);
}
#endif

/* The fixture is what stop_inside_a_boundary(FIVE_GIB) gave in version 0.1.0, on x86-64. Never write it again. */
static void a_stored_state_resumes(void) {
    unsigned char bytes[16];
    uint64_t fields[2] = {0, 0};
    FILE *file = fopen("c_tests/fixtures/stream-0.1.0.bin", "rb");
    CHECK(file && fread(bytes, sizeof bytes, 1, file) == 1 && fgetc(file) == EOF && fclose(file) == 0);
    for (int i = 0; i < 16; i++) fields[i / 8] |= (uint64_t)bytes[i] << i % 8 * 8;
    check_resumes((kmpx_stream){fields[0], fields[1]}, FIVE_GIB);
}

int main(void) {
    RUN(any_chunking_gives_the_matches_of_one_search);
    RUN(a_forged_state_reads_only_its_chunk);
    RUN(offsets_do_not_wrap);
#ifdef HAS_FORK
    RUN(a_state_from_another_process_resumes);
#endif
    RUN(a_stored_state_resumes);
    return finish("streams");
}
