/* The string calls touch no page after the one in which the first match ends. */
#include "support/endless.h"

static char *strnstr_without_limit(const char *haystack, const char *needle) {
    return kmpx_strnstr(haystack, needle, SIZE_MAX);
}

static void the_search_stops_at_the_page_of_its_match(void) {
    check_endless(kmpx_strstr, NULL);
    check_endless(kmpx_strcasestr, NULL);
    check_endless(strnstr_without_limit, NULL);
    check_endless(NULL, kmpx_wcsstr);
}

int main(void) {
    RUN(the_search_stops_at_the_page_of_its_match);
    return finish("endless");
}
