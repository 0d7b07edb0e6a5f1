/* The proof that a basis of a few vectors misses no eigenvalue at its end of the spectrum (step 9
 * of docs/bounds.md). */
#ifndef BJ_CERTIFY_FENCE_H
#define BJ_CERTIFY_FENCE_H

#include "pencil/basis.h"

/* No more eigenvalues lie between its end of the spectrum and `value` than the basis has vectors.
 */
typedef struct bj_fence {
    bool is_top;
    bj_wide value; /* Infinitely far out if nothing was proved. */
} bj_fence;

/* For a standard problem. `next` is about the nearest eigenvalue that the basis leaves out. */
bj_status bj_prove_fence(const bj_pencil *pencil, const bj_basis *basis, bool is_top, bj_wide next,
                         bj_team *team, bj_fence *fence);

#endif
