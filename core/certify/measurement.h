/* How far a basis is from the eigenvectors, with every rounding counted (step 5 of docs/bounds.md).
 *
 * With the residuals r_k = (N - theta_k C) x_k at the positions theta_k, it is the two matrices
 * F = X'R and G = X'CX. */
#ifndef BJ_CERTIFY_MEASUREMENT_H
#define BJ_CERTIFY_MEASUREMENT_H

#include "certify/image.h"
#include "pencil/basis.h"

/* A computed column of (u A + v B) X. Row r is weighed by omega_r, the larger of root_u times A's
 * weight and root_v times B's. */
typedef struct bj_mixed_column {
    bj_wide root_u, root_v;
    bj_wide scale; /* What is stored is the column over this. */
    bj_wide norm;  /* Of the column over omega, */
    bj_wide error; /* and of its error. */
    bj_wide floor; /* What underflows add to the error of its product with a vector. */
} bj_mixed_column;

typedef struct bj_column_facts {
    bj_wide a, b; /* At least |W x|, with A's weights and with B's. */
    bj_mix mix;
    bj_mixed_column residual, mass;

    /* Entry (i, k) of F errs by at most bj_reach() f_error + residual.floor + 2^-52 of itself, and
     * G's likewise. Once the position has moved, F_kk is at most diagonal_error + residual.floor.
     */
    bj_wide f_error, diagonal_error, g_error;
    bj_wide f_diagonal, g_diagonal;
    bj_wide shift; /* How far the position has moved since the residual was formed. */

    double skew;             /* At least the norm of this column of G - I, */
    double largest_skew;     /* whose largest entry off the diagonal is about this. */
    bj_wide peak, peak_of_x; /* Of r and x, in the problem's coordinates. */
} bj_column_facts;

typedef struct bj_measurement {
    size_t n;
    bj_matrix f; /* Column k is stored over its residual's scale. */
    bj_matrix g;
    /* For the precise columns, by their slots: what each entry of F errs by on top of that, over
     * the same scale. A norm would miss that their residuals may vanish where other vectors are
     * large. */
    bj_matrix f_errors;
    bj_column_facts *facts;
    double skew;       /* At least |G - I|_F, */
    double skew_error; /* of which so much is owed to rounding errors. */

    /* Kept from one measurement for the next. */
    bj_image a_image, b_image;
    bj_matrix earlier;
} bj_measurement;

/* Relative to its reach squared, a smaller value cannot be told from the rounding of its vector. It
 * is zero, or needs more than doubles. */
#define BJ_NOISE_LEVEL 0x1p-50

/* At least the length of omega times vector i. */
static inline bj_wide bj_reach(const bj_mixed_column *column, const bj_column_facts *i)
{
    return column->root_u * i->a + column->root_v * i->b;
}

static inline bj_wide bj_largest_omega(const bj_pencil *pencil, const bj_mixed_column *column)
{
    return BJ_TOP_WEIGHT *
           bj_wide_larger(column->root_u * pencil->a.unit, column->root_v * pencil->b.unit);
}

/* |u v|, which is |lambda| in units of mu: a relative change of lambda moves mu by so much. */
static inline bj_wide bj_magnitude(const bj_column_facts *facts)
{
    return fabsl(bj_value_of(facts->mix.u) * bj_value_of(facts->mix.v));
}

#endif
