/* The LAPACK routines that only real matrices need. Indices in them start at 1. */
#ifndef BJ_MATRIX_REAL_LAPACK_H
#define BJ_MATRIX_REAL_LAPACK_H

#include "matrix/view.h"

/* dstedc. `work` holds n^2 + 4 n + 1 doubles, and `indices` 5 n + 3. Returns whether it succeeded.
 */
bool bj_solve_tridiagonal(double *diagonal, double *below, bj_matrix vectors, double *work,
                          int *indices);

/* Two solved halves of a tridiagonal matrix, and the rank-one term rho z z' that joins them. */
typedef struct bj_merge {
    bj_matrix q;
    size_t upper; /* The order of the first half. */
    double *values, *z, rho;
    int *ascending; /* The order of the values in each half, and at the end in the whole. */

    size_t kept; /* The eigenvalues that were not deflated. */
    double *poles, *weights, *halves;
    int *grouping, *group_sizes; /* Columns with entries above only, in both halves, below only. */
} bj_merge;

/* dlaed2. `indices` holds 4 n. */
void bj_deflate(bj_merge *merge, int *indices);

/* dlaed4: finds a root of the secular equation, and puts its distances from the poles in that
 * column of Q. Returns whether it succeeded. */
bool bj_find_root(const bj_merge *merge, size_t root);

/* dlamrg: fills in `ascending` once all roots are found. */
void bj_order_merged(const bj_merge *merge);

/* The 2-norm and the spectral radius of a square matrix. */
bj_status bj_norm_and_radius(bj_matrix a, double *norm, double *radius);

/* Replaces a square matrix by the Q of its QR factorization, and finds the order in which pivoted
 * QR of Q's first `leading` rows takes the columns. `order` starts as zeros. */
bj_status bj_orthogonalize_and_pivot(bj_matrix a, size_t leading, int *order);

#endif
