/* The LAPACK routines that only real matrices need. Indices in them start at 1. */
#ifndef BJ_MATRIX_REAL_LAPACK_H
#define BJ_MATRIX_REAL_LAPACK_H

#include "matrix/view.h"

/* C = A B in single precision. A and C are packed. */
void bj_single_gemm(size_t rows, size_t columns, size_t depth, const float *a, const float *b,
                    size_t b_stride, float *c);

/* dstedc. `work` holds n^2 + 4 n + 1 doubles, and `indices` 5 n + 3. Returns whether it succeeded.
 */
bool bj_solve_tridiagonal(double *diagonal, double *below, bj_matrix vectors, double *work,
                          int *indices);

/* dstemr: as many eigenpairs as there are vectors, from place `first` on. `values` holds n. */
bj_status bj_solve_tridiagonal_part(const double *diagonal, const double *below, size_t first,
                                    double *values, bj_matrix vectors);

/* The 2-norm and the spectral radius of a square matrix. */
bj_status bj_norm_and_radius(bj_matrix a, double *norm, double *radius);

/* Replaces a square matrix by the Q of its QR factorization, and finds the order in which pivoted
 * QR of Q's first `leading` rows takes the columns. `order` starts as zeros. */
bj_status bj_orthogonalize_and_pivot(bj_matrix a, size_t leading, int *order);

#endif
