/* The standard problem that has a pencil's eigenvalues, up to the rounding in forming it. */
#ifndef BJ_METHOD_REDUCTION_H
#define BJ_METHOD_REDUCTION_H

#include "factor/cholesky.h"
#include "pencil/basis.h"

/* Cholesky's factorization of C + shift I, in the pencil's coordinates. It fails as bj_cholesky()
 * does. The factor starts as zeros, and may be used again. */
bj_status bj_factor_metric(const bj_pencil *pencil, double shift, bj_team *team, bj_factor *factor);

/* M y = mu scale y, with M = L^-1 P N P' L^-'. For a standard problem M is A. */
typedef struct bj_reduction {
    bj_matrix matrix;
    bj_wide scale;
    bj_matrix storage;
    bj_factor metric; /* Without entries for a standard problem. */
} bj_reduction;

/* The reduction must hold its metric and nothing else. On failure free it too. */
bj_status bj_reduce(const bj_pencil *pencil, bj_team *team, bj_reduction *reduction);
size_t bj_reduction_memory(size_t n);
void bj_reduction_free(bj_reduction *reduction);

/* R = L^-1 P R, and Y = P'L^-' Y. */
bj_status bj_reduce_images(const bj_reduction *reduction, bj_matrix r, bj_team *team);
bj_status bj_restore_vectors(const bj_reduction *reduction, bj_matrix y, bj_team *team);

/* Turns the eigenpairs of M into the pencil's. */
bj_status bj_reduction_undo(const bj_reduction *reduction, bj_basis *basis, bj_team *team);

#endif
