/* Checks a computed basis against the given matrices. It knows nothing of where the basis came
 * from, so one proof serves every method, converged or not. */
#ifndef BJ_CERTIFY_CERTIFY_H
#define BJ_CERTIFY_CERTIFY_H

#include "certify/enclose.h"
#include "method/pencil.h"

typedef struct bj_certificate {
    bj_interval *intervals; /* For the problem's eigenvalues lambda, ascending. */
    double residual, orthogonality;
} bj_certificate;

/* `values` are the pencil's mu, by rising magnitude, and `vectors` are scaled as in bj_result. With
 * `correct`, a value gives way to its Rayleigh quotient where that is better.
 * Allocates the intervals, which the caller frees, after a failure too. */
bj_status bj_certify(const bj_pencil *pencil, bj_wide *values, const double *vectors, bool correct,
                     bj_team *team, bj_certificate *certificate);

/* The distance from `value` to the far end of the interval, rounded up. */
double bj_error_bound(bj_interval interval, double value);

#endif
