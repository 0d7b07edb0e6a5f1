/* The seeded problems that the solvers are timed on. */
#ifndef TESTS_BENCH_PROBLEMS_H
#define TESTS_BENCH_PROBLEMS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t rows, columns;
    bool is_complex, is_svd;
    double *a, *b; /* By columns. `b` may be NULL. */
} problem;

/* It is made once, for one `n` in a process, and then shared. NULL if there is no such name. */
const problem *problem_named(const char *name, size_t n);

/* The doubles in one of its matrices. */
size_t problem_size(const problem *p);

/* From malloc, and never NULL. */
double *zeros(size_t count);

#endif
