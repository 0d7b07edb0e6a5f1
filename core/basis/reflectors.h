/* Products of Householder reflectors, stored as LAPACK's QR factorization stores them. */
#ifndef BJ_BASIS_REFLECTORS_H
#define BJ_BASIS_REFLECTORS_H

#include "kernel/kernels.h"

/* So many are applied at once, as I - V T V'. */
#define BJ_REFLECTOR_PANEL 64

typedef struct bj_reflectors {
    size_t rows, count;
    const double *v; /* Reflector k is 1 in row k, and has its later entries below that. */
    size_t stride;   /* Between columns, here and in the matrix that they are applied to. */
    const double *tau;
} bj_reflectors;

/* X becomes Q X, or Q'X, where Q is the product of the reflectors from left to right. */
bj_status bj_reflect(const bj_reflectors *q, bool transpose, size_t columns, double *x,
                     bj_team *team);

#endif
