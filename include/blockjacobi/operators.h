/* Block Jacobi annihilators and operators, from section 2.4 of the paper: what a step and a sweep
 * do to the off-diagonal blocks, as linear maps.
 *
 * Matrices are stored by rows. A partition is `blocks` positive orders with a sum n of at most
 * BJ_MAX_ORDER; functions that return no status take that on trust. All run on one thread. */
#ifndef BLOCKJACOBI_OPERATORS_H
#define BLOCKJACOBI_OPERATORS_H

#include <blockjacobi/strategy.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The largest K for which an operator is formed or measured. */
#define BJ_MAX_OPERATOR_ORDER 2048

/* How far an entry of UU' may be from that of I. */
#define BJ_ORTHOGONALITY_TOLERANCE 1e-8

/* K, the number of entries above the diagonal blocks. */
BJ_API size_t bj_vec_length(const size_t *partition, size_t blocks);

/* Lists those entries of the n by n matrix `a`: the blocks in column-cyclic order, and each block
 * column by column. */
BJ_API void bj_vec(const size_t *partition, size_t blocks, const double *a, double *vec);

/* The symmetric matrix with zero diagonal blocks that has this vec. */
BJ_API void bj_vec_inverse(const size_t *partition, size_t blocks, const double *vec, double *a);

/* Replaces `vec` by R_ij(U) vec: the vec of U'AU with its pivot block set to zero. `u` is the pivot
 * submatrix, orthogonal and of order n_i + n_j, with i < j. */
BJ_API bj_status bj_annihilate(const size_t *partition, size_t blocks, bj_pair pair,
                               const double *u, double *vec, bj_error *error);

/* The doubles in a sweep's transformations: one pivot submatrix a step, one after another. */
BJ_API size_t bj_transformations_size(const size_t *partition, const bj_sequence *sequence);

/* Draws a sweep's transformations, each a random orthogonal matrix with its columns ordered by
 * pivoted QR, so that sigma_min(U_ii) >= gamma_ij. */
BJ_API bj_status bj_transformations_draw(const size_t *partition, const bj_sequence *sequence,
                                         uint64_t seed, double *transformations, bj_error *error);

/* Writes the K by K product of the sweep's annihilators, the first step rightmost. */
BJ_API bj_status bj_operator_form(const size_t *partition, const bj_sequence *sequence,
                                  const double *transformations, double *matrix, bj_error *error);

/* The spectral norm and radius of a finite matrix. Both are 0 for order 0. */
BJ_API bj_status bj_operator_measure(size_t order, const double *matrix, double *norm,
                                     double *radius, bj_error *error);

#ifdef __cplusplus
}
#endif

#endif
