/* BLAS and LAPACK on views, for either scalar. Each call runs on the calling thread alone. */
#ifndef BJ_MATRIX_BLAS_H
#define BJ_MATRIX_BLAS_H

#include "matrix/view.h"

typedef enum bj_op {
    BJ_AS_IS,
    BJ_TRANSPOSED,
    BJ_ADJOINT,
    BJ_CONJUGATED,
} bj_op;

typedef enum bj_side {
    BJ_LEFT,
    BJ_RIGHT,
} bj_side;

/* C = alpha op(A) op(B) + beta C */
void bj_gemm(double alpha, bj_matrix a, bj_op op_a, bj_matrix b, bj_op op_b, double beta,
             bj_matrix c);

/* y = alpha op(A) x + beta y, where the entries of x lie `step` apart. */
void bj_gemv(double alpha, bj_matrix a, bj_op op, const bj_scalar *x, size_t step, double beta,
             bj_scalar *y);

/* C -= A A' in the lower triangle, and C = A'A in the upper one. */
void bj_subtract_outer_product(bj_matrix a, bj_matrix c);
void bj_upper_gram(bj_matrix a, bj_matrix c);

/* X = X op(U) for an upper triangular U. */
void bj_trmm(bj_matrix upper, bj_op op, bj_matrix x);

/* X = op(L)^-1 X or X op(L)^-1, for a lower triangular L. */
void bj_trsm(bj_side side, bj_matrix lower, bj_op op, bj_matrix x);

/* y += x, and y = alpha x + beta y. */
void bj_add(size_t n, const bj_scalar *x, bj_scalar *y);
void bj_axpby(size_t n, bj_scalar alpha, const bj_scalar *x, bj_scalar beta, bj_scalar *y);

/* x'y, and |x|. */
bj_scalar bj_dot(size_t n, const bj_scalar *x, const bj_scalar *y);
double bj_norm(size_t n, const bj_scalar *x);

/* The sum of the magnitudes of all real and imaginary parts. */
double bj_sum_of_parts(size_t n, const bj_scalar *x);

/* (x, y) = (c x + s y, c y - s x) */
void bj_rotate(size_t n, bj_scalar *x, bj_scalar *y, double c, double s);

/* Makes the reflector that leaves x real in its first entry and zero in the others, where the
 * reflector's own entries go. Returns its tau. */
bj_scalar bj_make_reflector(size_t n, bj_scalar *x);

/* Unblocked QR. `work` holds a row. */
void bj_factor_qr_panel(bj_matrix a, bj_scalar *tau, bj_scalar *work);

/* Of a square matrix, which is used up. NaN if LAPACK fails. `work` holds 6 columns. */
double bj_smallest_singular_value(bj_matrix a, bj_scalar *work);

#endif
