/* Sequences and seeded choices for the tests. Failures end the running test. */
#ifndef TESTS_STRATEGY_SAMPLES_H
#define TESTS_STRATEGY_SAMPLES_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <blockjacobi/strategy.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* cmocka compares floats only. */
#define assert_close(got, wanted, tolerance) check_close(got, wanted, tolerance, __FILE__, __LINE__)
void check_close(double got, double wanted, double tolerance, const char *file, int line);

/* Each test program draws the same numbers on every run. */
size_t random_below(size_t limit);
double random_real(void); /* From -1 to 1. */
void random_permutation(uint32_t *images, size_t count);

bj_sequence built(bj_strategy strategy, size_t blocks);
bj_sequence named(bj_strategy_name name, size_t blocks);

/* From pairs of digits that count from 1, such as "12 13 23". */
bj_sequence spelled(const char *text);

/* `strategy` applied to the pairs of `source`. */
bj_sequence transformed(const bj_sequence *source, bj_strategy strategy);

void swap_steps(bj_sequence *sequence, size_t a, size_t b);

/* Both change the sequence in place: by many admissible transpositions, or into any order. */
void transpose_randomly(bj_sequence *sequence);
void shuffle(bj_sequence *sequence);

/* A copy after several rounds of a random shift and transpositions. */
bj_sequence weakly_disguised(const bj_sequence *source);

#endif
