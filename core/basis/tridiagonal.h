/* The two halves of LAPACK's dsyevd, cut into tasks of fixed shape. Its own threads would make the
 * bits depend on their number, and a call of it cannot be cancelled. */
#ifndef BJ_BASIS_TRIDIAGONAL_H
#define BJ_BASIS_TRIDIAGONAL_H

#include "matrix/view.h"
#include "support/team.h"

typedef struct bj_tridiagonal {
    size_t n;
    double *diagonal, *below;
} bj_tridiagonal;

/* Q'AQ = T from the lower triangle of A, which is left with the n - 1 reflectors, as by dsytrd. */
bj_status bj_tridiagonalize(bj_matrix a, bj_scalar *tau, bj_tridiagonal *t, bj_team *team);
size_t bj_tridiagonalization_memory(size_t n);

/* Leaves the eigenvalues in the diagonal, in no order, and writes the eigenvectors. */
bj_status bj_divide_and_conquer(bj_tridiagonal *t, double *vectors, bj_team *team);
size_t bj_conquest_memory(size_t n, const bj_team *team);

#endif
