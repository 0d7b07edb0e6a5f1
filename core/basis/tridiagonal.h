/* The two halves of LAPACK's dsyevd, cut into tasks of fixed shape. Its own threads would make the
 * bits depend on their number, and a call of it cannot be cancelled. */
#ifndef BJ_BASIS_TRIDIAGONAL_H
#define BJ_BASIS_TRIDIAGONAL_H

#include "kernel/kernels.h"

typedef struct bj_tridiagonal {
    size_t n;
    double *diagonal, *below;
} bj_tridiagonal;

/* Q'AQ = T from the lower triangle of A, which is left with the n - 1 reflectors, as by dsytrd. */
bj_status bj_tridiagonalize(double *a, double *tau, bj_tridiagonal *t, bj_team *team);

/* Leaves the eigenvalues in the diagonal, in no order, and writes the eigenvectors. */
bj_status bj_divide_and_conquer(bj_tridiagonal *t, double *vectors, bj_team *team);

#endif
