/* Calls from a signal handler, and from many threads at once. */
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>

#include "support/check.h"
#include "support/sets.h"
#include "support/workout.h"

enum { THREADS = 8, ROUNDS = 3 };

static workout shared;
static set needles;
static volatile sig_atomic_t handled;

#ifdef __x86_64__
/* qemu 7 enters a handler with the stack misaligned, which the ABI forbids. */
__attribute__((force_align_arg_pointer))
#endif
static void search_in_handler(int number) {
    errno = EDOM;
    run_workout(&shared);
    CHECK_EQ(errno, EDOM);
    handled = number;
}

static void a_signal_handler_may_search(void) {
    handled = 0;
    CHECK(signal(SIGTERM, search_in_handler) != SIG_ERR && raise(SIGTERM) == 0);
    CHECK_EQ(handled, SIGTERM);
}

static int searching;

static void *search_for_a_while(void *unused) {
    for (int round = 0; round < ROUNDS; round++) {
        run_workout(&shared);
        check_set(&needles, shared.haystack, 2000);
    }
    __atomic_sub_fetch(&searching, 1, __ATOMIC_RELAXED);
    return unused;
}

static void threads_share_patterns_and_a_multi_while_the_backend_changes(void) {
    pthread_t threads[THREADS];
    searching = THREADS;
    for (size_t i = 0; i < THREADS; i++) CHECK_EQ(pthread_create(&threads[i], NULL, search_for_a_while, NULL), 0);
    for (size_t turn = 0; __atomic_load_n(&searching, __ATOMIC_RELAXED) > 0; turn++) {
        kmpx_set_backend(BACKENDS[turn % COUNT_OF(BACKENDS)]);
        sched_yield();
    }
    for (size_t i = 0; i < THREADS; i++) CHECK_EQ(pthread_join(threads[i], NULL), 0);
}

int main(void) {
    shared = prepare_workout(300);
    /* Nothing has called the library yet, so the child's handler makes the first call of its process. */
    run_in_child(a_signal_handler_may_search);
    compile_workout(&shared);
    needles = cut_set(shared.haystack, 2000, 5, 8, 0);
    RUN(a_signal_handler_may_search);
    run_in_child(threads_share_patterns_and_a_multi_while_the_backend_changes);
    kmpx_multi_free(needles.multi);
    release_workout(&shared);
    return finish("concurrency");
}
