/* The eigenproblem of diag(poles) + u u', where the poles ascend strictly and u has no zero.
 *
 * A root is kept as its distance from the nearer pole. Its distances from all poles then have high
 * relative accuracy, and so has every entry of every eigenvector. */
#ifndef BJ_BASIS_SECULAR_H
#define BJ_BASIS_SECULAR_H

#include "kernel/kernels.h"

typedef struct bj_secular {
    size_t order;
    double *poles, *weights;   /* The weights are the squares of u. */
    double *origins, *offsets; /* Root k is origins[k] + offsets[k]. */
} bj_secular;

/* With a norm of about 1, nothing overflows or underflows while the entries of u and the gaps
 * between the poles are at least this. */
#define BJ_SECULAR_FLOOR 0x1p-300

void bj_find_secular_root(const bj_secular *s, size_t k, const bj_kernels *kernels);

/* |u_k| after Gu and Eisenstat: with these the computed roots are exact, so the vectors are
 * orthogonal. */
double bj_fitted_weight(const bj_secular *s, size_t k);

/* The unit eigenvector of root k. The poles and the fitted u may come in any one order. */
void bj_secular_vector(const bj_secular *s, size_t k, const double *poles, const double *u,
                       double *vector);

#endif
