/* The order of the columns of a step's transformation, from section 2.3 of the paper.
 *
 * U is n by n, stored by rows, and its first block has order `leading`. An ordering lists the old
 * column that goes to each place. */
#ifndef BJ_KERNEL_ORDERING_H
#define BJ_KERNEL_ORDERING_H

#include <stdint.h>

#include "kernel/kernels.h"

/* Gives the first block the columns that pivoted QR of [U_ii U_ij] picks. Returns false, and no
 * ordering, if it has them already. `scratch` holds (leading + 2) n scalars. */
bool bj_order_ubc(size_t n, size_t leading, const bj_scalar *u, uint32_t *ordering,
                  bj_scalar *scratch);

/* Makes the diagonal of `a` nonincreasing, both before index `boundary` and from it on. */
void bj_order_sorted(size_t n, size_t boundary, const bj_scalar *a, uint32_t *ordering);

/* Whether it is sure that this ordering gives sigma_min(U_ii) >= gamma_ij, which is the bound that
 * pivoted QR guarantees. `scratch` holds (leading + 3) leading scalars. */
bool bj_order_is_ubc(const bj_kernels *kernels, size_t n, size_t leading, const bj_scalar *u,
                     const uint32_t *ordering, bj_scalar *scratch);

/* Applies an ordering to the columns of U and to both sides of A. `scratch` holds (n + 1) n. */
void bj_order_apply(size_t n, const uint32_t *ordering, bj_scalar *a, bj_scalar *u,
                    bj_scalar *scratch);

/* sigma_min(U_ii), or NaN if LAPACK fails. `scratch` holds (leading + 6) leading scalars. */
double bj_smallest_cosine(size_t n, size_t leading, const bj_scalar *u, bj_scalar *scratch);

#endif
