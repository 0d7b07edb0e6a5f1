/* A = D H D, with powers of two in D that give the rows of H like sizes. D holds the grading of A,
 * and what is left in H decides how well its entries determine its eigenvalues. */
#ifndef BJ_MATRIX_BALANCE_H
#define BJ_MATRIX_BALANCE_H

#include "matrix/view.h"
#include "support/team.h"

typedef struct bj_balance {
    double *inverse_d;
    double norm;      /* At least the 2-norm of |H|. No row of H is longer than 1. */
    bj_wide grading;  /* (max d / min d)^2 */
    size_t zero_rows; /* These have the smallest d. */
} bj_balance;

/* On failure free the result too. */
bj_status bj_balance_make(bj_matrix a, const bj_team *team, bj_balance *balance);
void bj_balance_free(bj_balance *balance);

/* |D x| */
bj_wide bj_weighted_norm(size_t n, const double *d, const bj_scalar *x);

#endif
