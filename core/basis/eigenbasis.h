/* The approximate eigenbasis from which `preconditioned` starts: orthogonal to working precision,
 * with eigenvalues that are sure to be right only relative to the largest. In practice it also
 * resolves the small ones of a matrix that is graded over up to 80 decades. */
#ifndef BJ_BASIS_EIGENBASIS_H
#define BJ_BASIS_EIGENBASIS_H

#include "basis/tridiagonal.h"
#include "matrix/blas.h"

bj_status bj_eigenbasis(bj_matrix a, bj_wide *values, bj_matrix vectors, bj_team *team);
size_t bj_eigenbasis_memory(size_t n, const bj_team *team);

/* Its first half: Q' (scale A) Q = T. */
typedef struct bj_similarity {
    bj_tridiagonal t;
    bj_wide scale;
    bj_matrix reflectors;
    bj_scalar *tau;
    uint32_t *order, *places; /* Of A's rows; and its inverse, if they were sorted. */
} bj_similarity;

/* On failure free it too. */
bj_status bj_similarity_make(bj_matrix a, bj_team *team, bj_similarity *similarity);
void bj_similarity_free(bj_similarity *similarity);

/* X = Q X, or Q'X. */
bj_status bj_similarity_apply(const bj_similarity *similarity, bj_op op, bj_matrix x,
                              bj_team *team);

/* Its second half, which uses up T. */
bj_status bj_similarity_solve(bj_similarity *similarity, bj_wide *values, bj_matrix vectors,
                              bj_team *team);

/* Makes scalars of the real numbers that are packed at the start of the array. */
void bj_widen(bj_matrix vectors);

#endif
