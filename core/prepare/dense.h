/* Plain operations on n by n matrices stored by columns, shared out over a team. */
#ifndef BJ_PREPARE_DENSE_H
#define BJ_PREPARE_DENSE_H

#include <stdint.h>

#include "kernel/kernels.h"

/* Matrices are scaled to have their largest entry here: far from underflow, yet with room for the
 * norm of any order and for growth. */
#define BJ_TOP 0x1p980

double bj_largest_entry(size_t n, const double *a, const bj_team *team);

bool bj_is_diagonal(size_t n, const double *a);

/* Writes the lower triangle of `a`, scaled up to `top`, above it zeros, and returns the scale. */
bj_wide bj_copy_scaled(size_t n, const double *a, double top, double *copy, const bj_team *team);

/* Copies the lower triangle to the upper. */
void bj_mirror_lower(size_t n, double *a, const bj_team *team);

/* Moves row k to row rows[k]. */
bj_status bj_scatter_rows(size_t n, const uint32_t *rows, double *x, const bj_team *team);

/* Scales each column to unit length, or leaves it zero. `lengths` may be NULL. */
void bj_normalize_columns(size_t n, double *x, bj_wide *lengths, const bj_team *team);

typedef enum bj_division {
    BJ_INVERSE_TIMES,           /* L^-1 X */
    BJ_INVERSE_TRANSPOSE_TIMES, /* L^-T X */
    BJ_TIMES_INVERSE_TRANSPOSE, /* X L^-T */
} bj_division;

/* Divides X in place by the lower triangular L. */
bj_status bj_divide(size_t n, const double *lower, bj_division side, double *x, bj_team *team);

/* A becomes L^-1 A L^-T. Only its lower triangle is read, and the result is exactly symmetric. */
bj_status bj_divide_both_sides(size_t n, const double *lower, double *a, bj_team *team);

#endif
