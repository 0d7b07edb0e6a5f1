/* A product to any accuracy from ordinary GEMMs, by Ozaki's splitting (step 6 of docs/bounds.md).
 *
 * Both factors are cut into slices with so few bits that products of slices, and their sums, have
 * no rounding error. Only the tail is rounded, and each slice makes it some 20 bits smaller. With k
 * slices it takes k (k + 1) / 2 GEMMs, less those of slices that are zero. With fused multiply-adds
 * the tail is summed in twofold precision instead, and two of the slices are never cut. */
#ifndef BJ_MATRIX_PRODUCT_H
#define BJ_MATRIX_PRODUCT_H

#include <stdint.h>

#include "matrix/blas.h"
#include "support/team.h"

#define BJ_MAX_SLICES 5

/* Covers every underflow in scaling and multiplying factors whose entries are at most 1. */
#define BJ_UNDERFLOW_ALLOWANCE 0x1p-450

/* A row of the left factor and a column of the right one may be so long. */
#define BJ_UNIT_LENGTH (1 + 0x1p-20)

/* high + low gains op(S left T) right diag(factors). S, T and the factors are powers of two, and
 * may be NULL for ones. */
typedef struct bj_product {
    bj_matrix left;
    bj_op op; /* BJ_AS_IS or BJ_ADJOINT. */
    const double *row_scale, *column_scale;
    bj_matrix right;
    const double *factors;
    const uint8_t
        *slices;     /* At least so many for each column. 0 leaves it alone; 1 is a plain GEMM. */
    bool lower_only; /* The entries above the diagonal are not wanted. */
    bj_matrix high, low;
} bj_product;

bj_status bj_product_add(const bj_product *product, bj_team *team);
size_t bj_product_memory(size_t rows, size_t depth, size_t columns, const bj_team *team);

/* Before its factor, an entry of the product errs by at most this. The addition to high + low errs
 * by at most BJ_TWOFOLD_ERROR times their size before and after it. */
double bj_product_error(size_t depth, size_t slices);
#define BJ_TWOFOLD_ERROR 0x1p-100

/* The fewest slices whose error is at most `wanted`, or else the most there are. */
uint8_t bj_slices_for(size_t depth, bj_wide wanted);

/* So many, or more if this processor takes no longer for them. */
uint8_t bj_slices_at_same_cost(uint8_t slices, const bj_team *team);

/* An inner product of `depth` scalars, added in any order, errs by at most this times the inner
 * product of their magnitudes. */
static inline double bj_sum_error(size_t depth, double roundoff)
{
    double terms = (double)(depth * BJ_PARTS + 2) * roundoff;
    return (BJ_PARTS == 1 ? 1 : 1.5) * terms / (1 - terms);
}

#endif
