/* From a measurement to bounds on the eigenvalues and the eigenvectors of the pencil (steps 2 to 4
 * of docs/bounds.md). */
#ifndef BJ_CERTIFY_PROOF_H
#define BJ_CERTIFY_PROOF_H

#include "certify/fence.h"
#include "certify/measurement.h"

/* Neighbours that are bounded together. Its places count the positions in ascending order. */
typedef struct bj_group {
    size_t first, count;
    bj_wide spread; /* From its first position to its last. */
    bj_wide gap;    /* To the nearest other position. */

    /* The eigenvalue in each of its places is within this of the position there. */
    bj_wide radius;
    /* From each of its vectors to its invariant subspace: in C's inner product, and in N's if N is
     * positive semidefinite. */
    double sine, numerator_sine;
} bj_group;

typedef struct bj_proof {
    size_t n, group_count;
    uint32_t *order; /* The column in each place. */
    bj_wide *steps;  /* From each place to the next. */
    bj_group *groups;
} bj_proof;

/* Neighbours are kept apart if their gap is `clearance` times what they may err by. Any will do,
 * but a larger one makes larger groups. The proof starts as zeros, and may be used again. A basis
 * of fewer vectors than the pencil's order needs fences, and any other has NULL. */
bj_status bj_prove(const bj_basis *basis, const bj_measurement *measurement,
                   const bj_fences *fences, double clearance, const bj_team *team, bj_proof *proof);
void bj_proof_free(bj_proof *proof);

/* For a diagonal matrix, whose entries are the positions. */
bj_status bj_prove_exactly(const bj_basis *basis, bj_proof *proof);

#endif
