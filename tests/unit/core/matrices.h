/* Seeded symmetric test matrices, n by n and from malloc. The benchmarks use them too. */
#ifndef TESTS_CORE_MATRICES_H
#define TESTS_CORE_MATRICES_H

#include <stdbool.h>
#include <stddef.h>

#include "strategy/random.h"

double draw_uniform(bj_random *seed, double low, double high);
size_t draw_size(bj_random *seed, size_t low, size_t high);

double *zero_matrix(size_t n);
double *noise_matrix(bj_random *seed, size_t n);

/* F'F + 10 I for a square F of noise. */
double *gram_matrix(bj_random *seed, size_t n);

/* Q diag(values) Q', rounded, for a random orthogonal Q. */
double *matrix_with_spectrum(bj_random *seed, size_t n, const double *values);

/* With eigenvalues spaced evenly over so many decades, from 1 down. */
double *conditioned_matrix(bj_random *seed, size_t n, double decades, bool indefinite);

double *hilbert_matrix(size_t n);

/* Turns H into D H D, whose diagonal spreads over so many decades in random order. Returns it. */
double *grade(bj_random *seed, size_t n, double decades, double *h);

#endif
