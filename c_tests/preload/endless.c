/* The drop-in survives where glibc does: on a mapping with no NUL, and with a length that only means "enough". */
#include "../support/endless.h"
#include "bound.h"

static char *memmem_without_limit(const char *haystack, const char *needle) {
    volatile size_t enough = SIZE_MAX; /* Hidden from the compiler, which would warn. */
    return memmem(haystack, enough, needle, strlen(needle));
}

static void the_search_stops_at_the_page_of_its_match(void) {
    check_endless(strstr, NULL);
    check_endless(strcasestr, NULL);
    check_endless(memmem_without_limit, NULL);
    check_endless(NULL, wcsstr);
}

int main(void) {
    check_bound_to_kmpx();
    run_in_child(the_search_stops_at_the_page_of_its_match);
    return finish("endless");
}
