/* The columns of R and of C X for the precise vectors, in exact arithmetic (step 7 of
 * docs/bounds.md). */
#ifndef BJ_CERTIFY_PRECISE_H
#define BJ_CERTIFY_PRECISE_H

#include "certify/residual.h"

/* If the basis needs exact forms, it writes columns of F and of G in their place. Returns
 * BJ_TOO_LARGE if it would hold more than `allowance` bytes. */
bj_status bj_form_precise_residuals(const bj_pencil *pencil, const bj_basis *basis,
                                    const bj_residuals *out, size_t allowance, bj_team *team,
                                    bj_column_facts *facts);

/* Bounds the errors of X'R in the precise columns, from rounding both factors and their product. */
bj_status bj_bound_precise_products(const bj_basis *basis, bj_matrix residuals, bj_team *team,
                                    bj_matrix *errors);

#endif
