/* The examples that tutorials print. */
#include <string.h>

#include "support/check.h"
#include "support/inputs.h"

#define CHECK_TABLE(kind, needle, ...) check_table(kind, TEXT(needle), (int32_t[]){__VA_ARGS__})

static void check_table(uint32_t kind, const char *needle, size_t len, const int32_t *expected) {
    int32_t table[16];
    table[len] = 99;
    CHECK_EQ(kmpx_table(needle, len, kind, table, COUNT_OF(table)), KMPX_OK);
    for (size_t i = 0; i < len; i++) CHECK_EQ(table[i], expected[i]);
    CHECK_EQ(table[len], 99);
}

static void tables(void) {
    CHECK_TABLE(KMPX_TABLE_PREFIX, "ababaab", 0, 0, 1, 2, 3, 1, 2);
    CHECK_TABLE(KMPX_TABLE_NEXT, "ababaab", -1, 0, 0, 1, 2, 3, 1);
    CHECK_TABLE(KMPX_TABLE_LAST_INDEX, "ababaab", -1, -1, 0, 1, 2, 0, 1);
    CHECK_TABLE(KMPX_TABLE_STRONG, "ababaab", -1, 0, -1, 0, -1, 3, 0);
    CHECK_TABLE(KMPX_TABLE_PREFIX, "ababababca", 0, 0, 1, 2, 3, 4, 5, 6, 0, 1);
    CHECK_TABLE(KMPX_TABLE_NEXT, "aabaabcaabaabt", -1, 0, 1, 0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6);
    CHECK_TABLE(KMPX_TABLE_NEXT, "abcabcmn", -1, 0, 0, 0, 1, 2, 3, 0);
    for (uint32_t kind = 0; kind <= KMPX_TABLE_STRONG; kind++) check_table(kind, NULL, 0, NULL);
}

static void searches(void) {
    CHECK(kmpx_contains(TEXT("abababaabc"), TEXT("ababaab"), 0));
    CHECK_EQ(kmpx_count(TEXT("abababab"), TEXT("abab"), 0), 3);
    CHECK_EQ(kmpx_count(TEXT("abababab"), TEXT("abab"), KMPX_NON_OVERLAPPING), 2);
    CHECK_EQ(kmpx_find(TEXT("abcde"), TEXT("cd"), 0), 2);
    CHECK_EQ(kmpx_find(TEXT("hello"), TEXT("ll"), 0), 2);
    CHECK_EQ(kmpx_find(TEXT("abcd"), TEXT("de"), 0), KMPX_NOT_FOUND);
    CHECK_EQ(kmpx_find(TEXT("abcd"), TEXT("abcde"), 0), KMPX_NOT_FOUND);
    CHECK_EQ(kmpx_find(TEXT("abcd"), TEXT(""), 0), 0);
    CHECK_EQ(kmpx_rfind(TEXT("aaa"), TEXT("aa"), KMPX_NON_OVERLAPPING), 1);
}

static void the_automaton(void) {
    static const char text[] = "abababaabab";
    static const ptrdiff_t states[] = {1, 2, 3, 4, 5, 4, 5, 6, 7, 3, 4};
    char needle[] = "ababaab";
    kmpx_pattern *pattern = compile(TEXT(needle), 0);
    memset(needle, 0, sizeof needle); /* The pattern has its own copy. */
    CHECK_EQ(kmpx_pattern_len(pattern), 7);
    CHECK_EQ(kmpx_pattern_period(pattern), 5);
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        CHECK_EQ(kmpx_pattern_step(pattern, i ? (size_t)states[i - 1] : 0, (uint8_t)text[i]), states[i]);
    }
    kmpx_pattern_free(pattern);
}

int main(void) {
    RUN(tables);
    RUN(searches);
    RUN(the_automaton);
    return finish("textbook");
}
