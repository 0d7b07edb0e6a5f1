/* X'AX with a small error in every entry relative to its diagonal, and a bound on that error.
 *
 * It is formed in balanced terms: with A = D H D and D X = Y C, where the powers of two in C bring
 * the columns of Y to about unit length, X'AX = C (Y'HY) C. The columns of X come by rising
 * |x'Ax|, and entry (i, j) is y_i' (H y_j) for i >= j: from the image that is smaller. */
#ifndef BJ_MATRIX_CONGRUENCE_H
#define BJ_MATRIX_CONGRUENCE_H

#include "matrix/balance.h"

/* The parts of the error in column j of Y'HY. The last two are alternatives. */
typedef struct bj_column_error {
    double image;    /* From forming H y_j. */
    double balanced; /* From the inner products with it. */
    double plain;    /* The same, per unit of `length` of the other column. */
    double length;   /* |x_j| / c_j */
} bj_column_error;

typedef struct bj_congruence {
    size_t n;
    bj_wide *c;
    bj_wide *x_lengths;
    double *image; /* HY; NULL if A is I. */
    double *form;  /* The lower triangle of Y'HY. */
    bj_column_error *errors;
} bj_congruence;

typedef enum bj_purpose {
    BJ_TO_SOLVE, /* The errors are in fact at rounding level. */
    BJ_TO_PROVE, /* So are their bounds, which takes more slices. */
} bj_purpose;

/* `a` is NULL for the identity. `expected` has about x_j'Ax_j, or is NULL for ones; it decides the
 * precision, but the bounds hold whatever it is. On failure free the result too. */
bj_status bj_congruence_form(size_t n, const bj_balanced *a, const double *x,
                             const bj_wide *expected, bj_purpose purpose, bj_team *team,
                             bj_congruence *result);

void bj_congruence_free(bj_congruence *congruence);

/* Bounds the error of entry (i, j) of `form`, for i >= j. */
static inline double bj_congruence_error(const bj_congruence *s, size_t i, size_t j)
{
    const bj_column_error *column = &s->errors[j];
    double plain = column->plain * s->errors[i].length;
    return 0x1p-51 * fabs(s->form[i + j * s->n]) + column->image +
           (plain < column->balanced ? plain : column->balanced);
}

#endif
