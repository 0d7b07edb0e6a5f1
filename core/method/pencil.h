/* Every problem as A x = mu B x, with B positive definite or the identity. A x = lambda J x is the
 * pencil J x = mu A x, with mu = 1 / lambda. */
#ifndef BJ_PREPARE_PENCIL_H
#define BJ_PREPARE_PENCIL_H

#include "factor/cholesky.h"
#include "matrix/balance.h"

typedef struct bj_pencil {
    size_t n;
    bj_balanced a, b; /* b.matrix.data is NULL for the identity. */
    bool reciprocal;  /* The problem had a signature, */
    size_t signature; /* which is this. */
    double *j;
} bj_pencil;

/* On failure free the pencil too. */
bj_status bj_pencil_make(const bj_problem *problem, const bj_team *team, bj_pencil *pencil);
void bj_pencil_free(bj_pencil *pencil);

/* NULL for the identity. */
static inline const bj_balanced *bj_pencil_b(const bj_pencil *pencil)
{
    return pencil->b.matrix.data ? &pencil->b : NULL;
}

/* The standard problem C y = mu scale y with the same eigenvalues, up to the rounding in forming
 * C = L^-1 P A P' L^-T. If B is the identity, C is A. */
typedef struct bj_reduction {
    size_t n;
    const double *c;
    bj_wide scale;
    double *storage;
    bj_factor factor;        /* Of B, with the rows of L brought to about unit length */
    double *inverse_lengths; /* by these. */
} bj_reduction;

/* On failure free the reduction too. */
bj_status bj_reduce(const bj_pencil *pencil, bj_team *team, bj_reduction *reduction,
                    bj_error *error);
void bj_reduction_free(bj_reduction *reduction);

/* Turns eigenvalues and eigenvectors of C into the pencil's. `vectors` may be NULL. */
bj_status bj_reduction_undo(const bj_reduction *reduction, bj_wide *values, double *vectors,
                            bj_team *team);

#endif
