/* The columns of R and of C X for vectors that are held in doubles. */
#ifndef BJ_CERTIFY_RESIDUAL_H
#define BJ_CERTIFY_RESIDUAL_H

#include "certify/measure.h"

/* A stored column has no entry much above this. */
#define BJ_TOP_RESIDUAL 0x1p900

/* The facts must have their mixes. Fills in their lengths, and their two mixed columns. */
bj_status bj_form_residuals(const bj_pencil *pencil, const bj_basis *basis, bj_demand demand,
                            const bj_residuals *out, bj_team *team, bj_measurement *measurement);

/* Starts a mixed column with its roots. */
static inline bj_mixed_column bj_mixed_column_for(bj_mix mix)
{
    return (bj_mixed_column){sqrtl(fabsl(bj_value_of(mix.u))),
                             .root_v = sqrtl(fabsl(bj_value_of(mix.v)))};
}

#endif
