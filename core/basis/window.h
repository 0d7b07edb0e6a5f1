/* A run of neighbouring eigenpairs of a tridiagonal matrix, for those who want only a few. */
#ifndef BJ_BASIS_WINDOW_H
#define BJ_BASIS_WINDOW_H

#include "basis/tridiagonal.h"

/* The values in the places from `first` to just before `end` of the ascending spectrum, counted
 * from 0, that also lie from `low` to `high`. */
typedef struct bj_wish {
    size_t first, end;
    bj_wide low, high;
} bj_wish;

typedef enum bj_flank {
    BJ_BELOW,
    BJ_ABOVE,
} bj_flank;

typedef struct bj_spectral_window {
    size_t count;       /* The values that it holds; 0 for the whole spectrum. */
    size_t left_out[2]; /* On each flank. */
    size_t margins[2];  /* So many of its own values only keep the wanted ones apart from those. */
    bj_wide next[2];    /* About the nearest value that is left out. */
} bj_spectral_window;

/* Whether the values in these places are few enough to be worth it. */
bool bj_is_worth_a_window(size_t first, size_t end, size_t n);

/* Leaves the count 0 if the wish is for too many values, or no gap sets them apart. The wish and
 * the values are `scale` times smaller than those of T. The vectors are packed, and nearly
 * orthonormal.
 */
bj_status bj_solve_window(const bj_tridiagonal *t, bj_wide scale, bj_wish wish,
                          bj_spectral_window *window, bj_wide *values, double *vectors);

#endif
