/* No call for one needle uses more than 4 KiB of stack. */
#include "../support/workout.h"
#include "painted_stack.h"

static workout work;

static void run(void) {
    run_workout(&work);
}

static void the_stack_stays_within_its_bound(void) {
    check_stack(run, 4096);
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
