/* The eigenpairs at one end of a tridiagonal matrix's spectrum, for those who want only a few. */
#ifndef BJ_BASIS_END_H
#define BJ_BASIS_END_H

#include "basis/tridiagonal.h"

/* The values in places `first` to `last` of the ascending spectrum, counted from 0, that also lie
 * from `low` to `high`. */
typedef struct bj_wish {
    size_t first, last;
    bj_wide low, high;
} bj_wish;

typedef struct bj_end {
    size_t count;  /* The values that it holds; 0 for the whole spectrum. */
    size_t wanted; /* So many from the end reach as far as the wish. The others keep them apart. */
    bool is_top;
    bj_wide next; /* About the nearest value that is left out. */
} bj_end;

/* Whether so many values from an end are few enough to be worth it. */
bool bj_is_short_end(size_t wanted, size_t n);

/* Leaves the count 0 if the wish is for too many values, or if LAPACK fails. The wish and the
 * values are `scale` times smaller than those of T. The vectors are packed, and nearly orthonormal.
 */
bj_status bj_solve_end(const bj_tridiagonal *t, bj_wide scale, const bj_wish *wish, bj_end *end,
                       bj_wide *values, double *vectors);

#endif
