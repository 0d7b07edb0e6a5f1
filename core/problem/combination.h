/* The search for a positive definite p A + q B, by bisection as in Crawford and Moon's method.
 * Where Cholesky's factorization fails, it gives a vector x, and all combinations with p x'Ax + q
 * x'Bx <= 0 are ruled out. */
#ifndef BJ_PROBLEM_COMBINATION_H
#define BJ_PROBLEM_COMBINATION_H

#include "method/reduction.h"

typedef struct bj_trial {
    bj_wide p, q;
    /* The smallest pivot, with the diagonal scaled to about 1; or the first that is not positive.
     */
    double pivot;
    size_t step, row;
} bj_trial;

/* Makes it the pencil's C, and factors that. To find it indefinite is no failure. */
bj_status bj_try_combination(bj_pencil *pencil, bj_wide p, bj_wide q, double shift, bj_team *team,
                             bj_factor *factor, bj_trial *trial);

/* The first one with p = 1 or -1 that is well-conditioned, or else the best. Its pivot is 0 if
 * there is none. The factor serves as scratch. */
bj_status bj_find_combination(bj_pencil *pencil, bj_team *team, bj_factor *factor, bj_trial *best);

#endif
