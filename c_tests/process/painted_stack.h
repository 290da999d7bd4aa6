/* Runs a function on a painted stack. The paint shows how deep it went, the test's own frames included. */
#ifndef PAINTED_STACK_H
#define PAINTED_STACK_H

#include <string.h>
#include <ucontext.h>

#include "../support/check.h"

static void check_stack(void (*run)(void), size_t bound) {
    enum { PAINT = 0xA5 };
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
    if (used > bound) CHECK_EQ(used, bound);
}

#endif
