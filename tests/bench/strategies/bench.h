/* Each table is printed in Markdown, ready for the manual. A failure ends the program. */
#ifndef TESTS_BENCH_STRATEGIES_BENCH_H
#define TESTS_BENCH_STRATEGIES_BENCH_H

#include <blockjacobi/classes.h>
#include <blockjacobi/solve.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

void print_classify(void);
void print_routes(void);
void print_sweeps(void);
void print_parallelism(void);
void print_census(void);

typedef enum {
    INDEFINITE, /* Entries uniform in (-1, 1). */
    GRADED,     /* Definite, with a diagonal that falls over 20 decades. */
    CLUSTERED,  /* Four clusters of eigenvalues, each about 1e-6 wide. */
    LAPLACIAN,  /* Tridiagonal: -1, 2, -1. */
} matrix_kind;

/* From malloc. */
double *matrix_of(matrix_kind kind, size_t n, unsigned seed);

_Noreturn void give_up(const char *why);
void *allocated(size_t count, size_t size);
bj_sequence sequence_of(bj_strategy strategy, size_t blocks);
bj_class class_of(const bj_sequence *sequence, bj_witness *witness);
bj_result solution_of(const double *a, size_t n, const bj_options *options,
                      const bj_observer *observer);

/* The shortest of several calls, in seconds. */
double best_time(int calls, void (*work)(const void *context), const void *context);

#endif
