/* P A P' = G J G', as Cholesky's and Bunch and Parlett's factorizations leave it. */
#ifndef BJ_FACTOR_FACTOR_H
#define BJ_FACTOR_FACTOR_H

#include "matrix/dense.h"

typedef struct bj_factor {
    size_t n;
    size_t rank; /* The columns of G from here on are zero, unless Cholesky broke down here. */
    /* Lower triangular, but for one entry above the diagonal in each 2 by 2 pivot. */
    bj_matrix g;
    bool *negative;      /* J_kk = -1. */
    uint32_t *rows;      /* Row k of G belongs to row rows[k] of A. */
    uint32_t *exchanges; /* Step k exchanged rows k and exchanges[k]. */
    /* If set, Cholesky picks its pivots as if A were divided by these on both sides. */
    const double *units;
    bj_wide scale; /* What is factored is A times this. */
} bj_factor;

/* On failure free the factor too. */
bj_status bj_factor_make(size_t n, bj_factor *factor);
size_t bj_factor_memory(size_t n);
void bj_factor_free(bj_factor *factor);

/* Puts a scaled copy of A in the place of G. The factorizations start from there. */
void bj_factor_load(bj_factor *factor, bj_matrix a, const bj_team *team);

/* The same after the caller has written a lower triangle to G, with zeros above it. */
void bj_factor_reset(bj_factor *factor, bj_wide scale);

void bj_factor_row_lengths(const bj_factor *factor, double *lengths, const bj_team *team);

/* For the factorizations: exchanges index k with a later one in the part that remains, and in the
 * columns from `first` on. Earlier columns catch up at the end, when that is cheaper. */
void bj_factor_exchange(bj_factor *factor, size_t first, size_t k, size_t later);
void bj_factor_catch_up(bj_factor *factor, size_t column, size_t first_missed);

#endif
