/* The drop-in works where little else may run. */
#include <limits.h>
#include <pthread.h>
#include <signal.h>

#include "../support/workout.h"
#include "bound.h"

static workout work;
static volatile sig_atomic_t searches;

static void search_three_ways(void) {
    const char *expected = work.haystack + work.start;
    CHECK(strstr(work.haystack, work.needle) == expected);
    CHECK(strcasestr(work.haystack, work.needle) == expected);
    CHECK(memmem(work.haystack, work.haystack_len, work.needle, work.needle_len) == expected);
    searches++;
}

static void handler(int number) {
    (void)number;
    search_three_ways();
}

static void in_a_signal_handler(void) {
    CHECK(signal(SIGUSR1, handler) != SIG_ERR && raise(SIGUSR1) == 0);
    CHECK_EQ(searches, 1);
}

static void *thread_main(void *unused) {
    search_three_ways();
    return unused;
}

static void on_a_small_thread_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    size_t least = PTHREAD_STACK_MIN, size = least > 16 << 10 ? least : 16 << 10;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, size) == 0);
    CHECK(pthread_create(&thread, &attributes, thread_main, NULL) == 0 && pthread_join(thread, NULL) == 0);
    CHECK_EQ(searches, 1);
}

/* Each child makes the first call of its process. */
__attribute__((constructor)) static void before_main(void) {
    work = prepare_workout(5000);
    run_in_child(search_three_ways);
    run_in_child(in_a_signal_handler);
    run_in_child(on_a_small_thread_stack);
    search_three_ways();
}

int main(void) {
    CHECK_EQ(searches, 1);
    check_bound_to_kmpx();
    return finish("contexts");
}
