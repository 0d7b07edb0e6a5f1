/* Products of Householder reflectors, stored as LAPACK's QR factorization stores them. */
#ifndef BJ_BASIS_REFLECTORS_H
#define BJ_BASIS_REFLECTORS_H

#include "matrix/blas.h"
#include "support/team.h"

typedef struct bj_reflectors {
    bj_matrix v; /* Reflector k is 1 in row k, and has its later entries below that. */
    bj_scalar *tau;
} bj_reflectors;

/* X becomes op(Q) X, where Q is the product of the reflectors from left to right. */
bj_status bj_reflect(const bj_reflectors *q, bj_op op, bj_matrix x, bj_team *team);

/* Factors the matrix in `v`, which is left with R above the reflectors. */
bj_status bj_factor_qr(const bj_reflectors *q, bj_team *team);

/* For either, with so many reflectors. */
size_t bj_reflection_memory(size_t rows, size_t count);

#endif
