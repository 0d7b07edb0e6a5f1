/* The proof that a window misses no eigenvalue, and how little the rest of the spectrum matters to
 * it (step 9 of docs/bounds.md).
 *
 * The rest is the C-orthonormal vectors y_i that diagonalize N on the window's complement, with
 * their positions theta_i. Their entries in column k of F are y_i' r_k. */
#ifndef BJ_CERTIFY_FENCE_H
#define BJ_CERTIFY_FENCE_H

#include "basis/window.h"
#include "pencil/basis.h"

typedef struct bj_fences {
    /* As many of the rest as the window has left out on a flank lie beyond its fence. A flank that
     * has none has its fence infinitely far out. NaN if nothing was proved. */
    bj_wide at[2];
    /* For each column, at least the sum of |y_i' r_k|^2; or, if `is_weighed`, of those over the
     * distance from theta_i to the fence. */
    bj_wide *couplings;
    bool is_weighed;
} bj_fences;

/* The basis must be settled. A reciprocal pencil's B is also proven definite but for its rows of
 * zeros. On failure free the fences too. */
bj_status bj_fences_make(const bj_pencil *pencil, const bj_basis *basis,
                         const bj_spectral_window *window, bj_team *team, bj_fences *fences);
void bj_fences_free(bj_fences *fences);

#endif
