/* Ranks modulo a prime.
 *
 * Doubles are fractions over powers of two, so they have residues modulo any odd prime, and the
 * rank of those never exceeds the true rank. It falls short only if the prime divides a certain
 * minor. */
#ifndef BJ_EXACT_MODULAR_H
#define BJ_EXACT_MODULAR_H

#include <stdint.h>

#include "support/team.h"

/* A real or complex matrix by columns, times factor 2^exponent, to be added from `row` down. */
typedef struct bj_summand {
    const double *entries;
    size_t parts, rows, columns, stride;
    double factor;
    int exponent;
    size_t row;
} bj_summand;

typedef struct bj_exact_sum {
    size_t rows, columns;
    size_t count;
    bj_summand summands[2];
    /* The first row is subtracted from each row, or the first column from each column. That leaves
     * the rank that subtracting their mean would. */
    bool centers_rows, centers_columns;
} bj_exact_sum;

/* The largest rank for two primes, or for one if that has full rank. A hash of the entries
 * chooses the primes, so that no family of matrices meets the same ones. */
bj_status bj_modular_rank(const bj_exact_sum *sum, bj_team *team, size_t *rank);
size_t bj_modular_memory(size_t rows, size_t columns);

#endif
