/* Haystacks too large for a 32-bit offset, and a string too large to measure on every call. */
#include <string.h>
#include <sys/mman.h>

#include "../support/check.h"
#include "../support/inputs.h"

#if SIZE_MAX > UINT32_MAX
static char *zeros;
static const size_t START = ((size_t)4 << 30) + 12345, LEN = ((size_t)4 << 30) + 99999;

static void a_match_past_4_gib_has_its_true_offset(void) {
    kmpx_pattern *pattern = compile(TEXT("needle"), 0);
    kmpx_stream stream = {0, 0};
    uint64_t position;
    size_t consumed;
    CHECK_EQ(kmpx_find(zeros, LEN, TEXT("needle"), 0), START);
    CHECK_EQ(kmpx_rfind(zeros, LEN, TEXT("needle"), 0), START);
    CHECK_EQ(kmpx_rfind(zeros, LEN, TEXT("early"), 0), 7);
    CHECK_EQ(kmpx_count(zeros + 100, START - 100, TEXT("\0\0"), 0), START - 101);
    CHECK_EQ(kmpx_stream_feed(&stream, pattern, zeros, LEN, &position, 1, &consumed), 1);
    CHECK(position == START && consumed == START + 6 && stream.position == consumed);
    kmpx_pattern_free(pattern);
}
#endif

static char *string;
enum { STRING_LEN = 100 * 1000 * 1000, SPACING = 100 };

/* Measuring the rest of the string for each match would read 5 * 10^13 bytes. */
static void a_loop_over_the_matches_of_a_huge_string_ends(void) {
    size_t count = 0;
    for (const char *at = string; (at = kmpx_strstr(at, "needle")); at++) CHECK_EQ(at - string, count++ * SPACING);
    CHECK_EQ(count, STRING_LEN / SPACING);
}

int main(void) {
#if SIZE_MAX > UINT32_MAX
    zeros = map_zeros(LEN);
    madvise(zeros, LEN, MADV_HUGEPAGE); /* Fewer page faults, where the kernel agrees. */
    memcpy(zeros + 7, "early", 5);
    memcpy(zeros + START, "needle", 6);
    RUN(a_match_past_4_gib_has_its_true_offset);
#endif
    string = memset(map_zeros(STRING_LEN + 1), '-', STRING_LEN);
    for (size_t at = 0; at < STRING_LEN; at += SPACING) memcpy(string + at, "needle", 6);
    RUN(a_loop_over_the_matches_of_a_huge_string_ends);
    return finish("huge");
}
