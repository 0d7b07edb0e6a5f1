/* The pieces of which the families make their samples. Matrices are by rows, and from malloc. */
#ifndef TESTS_CORE_DRAFTS_H
#define TESTS_CORE_DRAFTS_H

#include "matrices.h"
#include "sample.h"

typedef struct {
    bj_random random;
    size_t n; /* The order of the square matrices below. */
    sample s; /* If it is complex, so are they. */
} draft;

double between(draft *d, double low, double high);
int whole_between(draft *d, int low, int high);
bool coin(draft *d);
double any_sign(draft *d);

/* Of about unit size, or with whole parts up to 4. */
double complex draw_entry(draft *d, bool whole);
double complex entry_times_power(double complex z, int exponent);

/* Sets an entry and its mirror image. */
void set_entry(const draft *d, double complex *m, size_t r, size_t c, double complex z);

/* U diag(values) V', rounded, for random unitary U and V. If `hermitian`, V is U. */
double complex *with_values(draft *d, size_t rows, size_t columns, const double *values,
                            bool hermitian);

/* With eigenvalues spread over so many decades, from 1 down. */
double complex *conditioned(draft *d, double decades, bool indefinite);

/* F diag(weights) F' without a rounding, for whole weights of few bits and a whole n by n F. */
double complex *whole_congruence(const draft *d, const double complex *f, const double *weights);

/* A regular whole matrix. */
double complex *whole_basis(draft *d);

/* These change a matrix in place, and return it. The second spreads a diagonal over so many bits by
 * powers of two, and does the same to `other` if there is one. */
double complex *scaled(const draft *d, double complex *m, int exponent);
double complex *graded_exactly(draft *d, int bits, double complex *m, double complex *other);
double complex *graded(draft *d, double decades, double complex *m);

/* Conditioned and graded by up to so many decades. */
double complex *mild(draft *d, double condition, bool indefinite, double grading);

#endif
