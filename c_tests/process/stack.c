/* No call uses more than 4 KiB of stack. The calls run on a painted stack, and the paint shows how deep they went.
 * The test's own frames count against the library. */
#include <string.h>
#include <ucontext.h>

#include "../support/check.h"
#include "../support/workout.h"

enum { BOUND = 4096, PAINT = 0xA5 };

static workout work;

static void run(void) {
    run_workout(&work);
}

static void the_stack_stays_within_its_bound(void) {
    static unsigned char stack[1 << 16];
    static ucontext_t caller, painted;
    memset(stack, PAINT, sizeof stack);
    CHECK_EQ(getcontext(&painted), 0);
    painted.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    painted.uc_link = &caller;
    makecontext(&painted, run, 0);
    CHECK_EQ(swapcontext(&caller, &painted), 0);

    size_t used = sizeof stack;
    while (used > 0 && stack[sizeof stack - used] == PAINT) used--;
    CHECK(used > 0);
    if (used > BOUND) CHECK_EQ(used, BOUND);
}

int main(void) {
    static const size_t NEEDLE_LENS[] = {5, 40, 100, 5000, (2 << 20) - 1, 64 << 20};
    for (size_t i = 0; i < COUNT_OF(NEEDLE_LENS); i++) {
        work = prepare_workout(NEEDLE_LENS[i]);
        if (i == 0) run_in_child(the_stack_stays_within_its_bound); /* The first call of a process. */
        compile_workout(&work);
        RUN(the_stack_stays_within_its_bound);
        release_workout(&work);
    }
    return finish("stack");
}
