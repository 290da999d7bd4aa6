/* Assertions, and a runner that repeats each test on every backend that the CPU has. */
#ifndef CHECK_H
#define CHECK_H

#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
/* A literal as two arguments: its bytes and their number. */
#define TEXT(literal) literal, sizeof literal - 1

#define CHECK_EQ(actual, expected) check_equal((int64_t)(actual), (int64_t)(expected), #actual, __FILE__, __LINE__)
#define CHECK(condition) check_equal(!!(condition), 1, #condition, __FILE__, __LINE__)
#define RUN(test) run_on_each_backend(test, #test)

extern const char *const BACKENDS[6];

void check_equal(int64_t actual, int64_t expected, const char *expression, const char *file, int line);
void run_on_each_backend(void (*test)(void), const char *name);

/* Runs `test` in a child process, which must exit normally; or, with no fork, in this one. */
void run_in_child(void (*test)(void));

/* Prints the tally, and returns main's result. A failed check has already ended the program. */
int finish(const char *program);

/* Where a libc-shaped call found its match, or -1. */
ptrdiff_t offset_in(const void *haystack, const void *found);

#endif
