#ifndef BJ_FACTOR_CHOLESKY_H
#define BJ_FACTOR_CHOLESKY_H

#include "factor/factor.h"

/* Factors what was loaded. Returns BJ_NOT_POSITIVE_DEFINITE at the first pivot that is not
 * positive: `rank` is its index, G has it on its diagonal, and the columns before it are finished.
 */
bj_status bj_cholesky(bj_factor *factor, bool pivoting, bj_team *team);

/* The same with pivots of either sign, up to one that is zero. It is not stable, so the caller must
 * look how large G has grown. What it leaves above the diagonal means nothing. */
bj_status bj_signed_cholesky(bj_factor *factor, bj_team *team);

/* Loads and factors a matrix that must be definite. `name` is for the error. */
bj_status bj_factor_definite(bj_factor *factor, bj_matrix a, const char *name, bj_team *team,
                             bj_error *error);

#endif
