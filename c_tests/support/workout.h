/* Makes every call that may not allocate, and checks its answer. A test then asks what else happened meanwhile. */
#ifndef WORKOUT_H
#define WORKOUT_H

#include "brute_force.h"

typedef struct {
    char *haystack, *needle;
    size_t haystack_len, needle_len, start;
    kmpx_pattern *patterns[FLAG_COMBINATIONS];
} workout;

/* One match, in the middle of text that takes the search down its slowest paths. This calls nothing in the library. */
workout prepare_workout(size_t needle_len);
void compile_workout(workout *w);
void release_workout(workout *w);

/* Leaves out the calls that take a pattern, unless the workout has been compiled. */
void run_workout(const workout *w);

#endif
