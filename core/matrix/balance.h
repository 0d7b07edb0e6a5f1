/* A = D H D, with powers of two in D that give the rows of H like sizes. D holds the grading of A,
 * and what is left in H decides how well its entries determine its eigenvalues. */
#ifndef BJ_MATRIX_BALANCE_H
#define BJ_MATRIX_BALANCE_H

#include "matrix/view.h"
#include "support/team.h"

typedef struct bj_balanced {
    size_t n;
    bj_matrix matrix; /* Borrowed. */
    double *d, *inverse_d;
    double frobenius; /* At least |H|_F. No row of H is longer than 1. */
    bj_wide grading;  /* (max d / min d)^2 */
} bj_balanced;

/* On failure free the result too. */
bj_status bj_balance(bj_matrix a, const bj_team *team, bj_balanced *balanced);
void bj_balanced_free(bj_balanced *balanced);

/* |D x| */
bj_wide bj_weighted_norm(size_t n, const double *d, const bj_scalar *x);

#endif
