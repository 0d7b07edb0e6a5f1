/* How far a relative change of the given entries moves each value, to first order. These are
 * estimates, right to a few digits, and no part of any proof. */
#ifndef BJ_CERTIFY_SENSITIVITY_H
#define BJ_CERTIFY_SENSITIVITY_H

#include "pencil/pencil.h"

/* sums[k] = |left_k|' |S| |right_k|, for S = diag(scale) s diag(scale), where `scale` may be NULL.
 * If `left` has no data, S is Hermitian and the right vectors serve for both. No entry of S or of a
 * vector may be much above 1. */
bj_status bj_magnitude_forms(bj_matrix s, const double *scale, bj_matrix left, bj_matrix right,
                             bj_team *team, bj_wide *sums);
size_t bj_magnitude_forms_memory(size_t rows, size_t columns, const bj_team *team);

/* |x|'|A||x| for these columns of X, with the operand in the place of A. */
bj_status bj_operand_forms(const bj_operand *operand, bj_matrix x, size_t count,
                           const uint32_t *columns, bj_team *team, bj_wide *sums);

#endif
