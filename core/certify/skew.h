/* G = X'CX, and how far it is from I (step 5 of docs/bounds.md). */
#ifndef BJ_CERTIFY_SKEW_H
#define BJ_CERTIFY_SKEW_H

#include "certify/measurement.h"

/* Forms the lower triangle of G from X and its `masses` C X, given the facts' errors. If
 * `positions` is not NULL, they are exact and ascend in magnitude, and all of F is there. Then most
 * of G comes from F.
 */
bj_status bj_form_gram(bj_matrix x, bj_matrix masses, const bj_wide *positions, bj_team *team,
                       bj_measurement *measurement);

/* Completes G, and fills in the skews. */
void bj_bound_skew(bj_measurement *measurement, const bj_team *team);

#endif
