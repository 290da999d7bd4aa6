/* The drop-in's strcasestr gives glibc's answers in each locale named by an argument. */
#include <gnu/lib-names.h>
#include <locale.h>
#include <pthread.h>

#include "../support/inputs.h"
#include "bound.h"

static char *(*glibc_strcasestr)(const char *, const char *);
static const char *locale_name;

static void every_pair_of_bytes(void) {
    for (int a = 1; a < 256; a++) {
        for (int b = 1; b < 256; b++) {
            char haystack[] = {(char)a, '\0'}, needle[] = {(char)b, '\0'};
            CHECK(strcasestr(haystack, needle) == glibc_strcasestr(haystack, needle));
        }
    }
}

static void strings_at_a_guard_page(void) {
    /* The Turkish dotted and dotless i, accented letters in ISO 8859, and their neighbours. */
    static const char *const ALPHABETS[] = {"iI\xdd\xfd", "aA\xc4\xe4", "\xc9\xe9\xd7\xf7", "aAiI\xdf\xff\xc3\xa9"};
    static char haystack[40001], needle[301];
    for (size_t round = 0; round < 2000; round++) {
        size_t haystack_len = random_below(round % 20 ? 400 : sizeof haystack);
        size_t needle_len = random_below(round % 3 ? 12 : sizeof needle);
        make_search(haystack, haystack_len, needle, needle_len, ALPHABETS[random_below(COUNT_OF(ALPHABETS))]);
        placed h = place(haystack, haystack_len + 1, BEFORE_GUARD), n = place(needle, needle_len + 1, BEFORE_GUARD);
        CHECK(strcasestr(h.bytes, n.bytes) == glibc_strcasestr(h.bytes, n.bytes));
        release(h);
        release(n);
    }
}

static void *compare_with_glibc(void *locale) {
    if (locale) CHECK(uselocale(locale));
    every_pair_of_bytes();
    strings_at_a_guard_page();
    return NULL;
}

static void as_the_locale_of_the_process(void) {
    CHECK(setlocale(LC_ALL, locale_name));
    compare_with_glibc(NULL);
    /* Shows that the locale is in force: only Turkish parts I from i. */
    CHECK_EQ(strcasestr("I", "i") == NULL, strncmp(locale_name, "tr", 2) == 0);
    compare_with_glibc(newlocale(LC_ALL_MASK, "C", NULL));
}

static void as_the_locale_of_a_thread(void) {
    pthread_t thread;
    locale_t locale = newlocale(LC_ALL_MASK, locale_name, NULL);
    CHECK(locale && pthread_create(&thread, NULL, compare_with_glibc, locale) == 0 && pthread_join(thread, NULL) == 0);
    compare_with_glibc(NULL);
}

int main(int argc, char **argv) {
    void *symbol = dlsym(dlopen(LIBC_SO, RTLD_NOW), "strcasestr");
    memcpy(&glibc_strcasestr, &symbol, sizeof symbol);
    CHECK(symbol && symbol != dlsym(RTLD_DEFAULT, "strcasestr"));
    check_bound_to_kmpx();
    for (int i = 1; i < argc; i++) {
        locale_name = argv[i];
        run_in_child(as_the_locale_of_the_process);
        run_in_child(as_the_locale_of_a_thread);
    }
    return finish("locales");
}
