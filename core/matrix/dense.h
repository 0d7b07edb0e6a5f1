/* Plain operations on whole matrices, shared out over a team. */
#ifndef BJ_MATRIX_DENSE_H
#define BJ_MATRIX_DENSE_H

#include <stdint.h>

#include "matrix/blas.h"
#include "support/team.h"

/* Matrices are scaled to have their largest entry here: far from underflow, yet with room for the
 * norm of any order and for growth. */
#define BJ_TOP 0x1p980

/* The largest real or imaginary part. Without a team, the calling thread finds it. */
double bj_largest_entry(bj_matrix a, const bj_team *team);

/* Reads the lower triangle. */
bool bj_is_diagonal(bj_matrix a);

void bj_copy(bj_matrix from, bj_matrix to);
void bj_copy_adjoint(bj_matrix from, bj_matrix to); /* They must not overlap. */
void bj_set_zero(bj_matrix a);
void bj_set_identity(bj_matrix a);

/* Writes the lower triangle of `a`, scaled up to `top`, above it zeros, and returns the scale. */
bj_wide bj_copy_scaled(bj_matrix a, double top, bj_matrix copy, const bj_team *team);

/* Makes the matrix Hermitian, from its lower triangle. */
void bj_mirror_lower(bj_matrix a, const bj_team *team);

/* Moves row k to row rows[k]. */
bj_status bj_scatter_rows(const uint32_t *rows, bj_matrix x, const bj_team *team);

/* Puts column sources[k] in place k. */
bj_status bj_gather_columns(const uint32_t *sources, bj_matrix x);

void bj_scale_vector(size_t n, bj_scalar *x, bj_wide factor);

/* Scales each column to unit length, or leaves it zero. `lengths` may be NULL. */
void bj_normalize_columns(bj_matrix x, bj_wide *lengths, const bj_team *team);

/* C = op(A) B + beta C */
bj_status bj_multiply_whole(bj_matrix a, bj_op op, bj_matrix b, double beta, bj_matrix c,
                            bj_team *team);

/* C = A'B on and below the diagonal. Above it, C is left unset. */
bj_status bj_multiply_lower(bj_matrix a, bj_matrix b, bj_matrix c, bj_team *team);

/* X = op(L)^-1 X or X op(L)^-1, for a lower triangular L. */
bj_status bj_divide(bj_side side, bj_matrix lower, bj_op op, bj_matrix x, bj_team *team);

/* A becomes L^-1 A L^-'. Only its lower triangle is read, and the result is exactly Hermitian. */
bj_status bj_divide_both_sides(bj_matrix lower, bj_matrix a, bj_team *team);

#endif
