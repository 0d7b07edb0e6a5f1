/* Intervals for the eigenvalues of a pencil (S, M) that is close to a diagonal one. docs/bounds.md
 * gives the proof, with the same names. */
#ifndef BJ_CERTIFY_ENCLOSE_H
#define BJ_CERTIFY_ENCLOSE_H

#include "matrix/congruence.h"

typedef struct bj_interval {
    bj_wide low, high;
} bj_interval;

/* Interval k holds the k-th smallest eigenvalue. It is the whole line if nothing can be proved. */
bj_status bj_enclose(const bj_congruence *s, const bj_congruence *m, const bj_team *team,
                     bj_interval *intervals);

#endif
