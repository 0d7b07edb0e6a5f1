/* L'R to any accuracy from ordinary GEMMs, by Ozaki's splitting.
 *
 * Both factors are cut into slices with so few bits that products of slices, and their sums, have
 * no rounding error. Only the tail is rounded, and each slice makes it some 20 bits smaller. With k
 * slices it takes k (k + 1) / 2 GEMMs, less those of slices that are zero. docs/bounds.md has the
 * error analysis. */
#ifndef BJ_MATRIX_PRODUCT_H
#define BJ_MATRIX_PRODUCT_H

#include <stdint.h>

#include "kernel/kernels.h"

#define BJ_MAX_SLICES 8

/* Covers every underflow in scaling and multiplying operands, whose entries are at most 1. */
#define BJ_UNDERFLOW_ALLOWANCE 0x1p-450

/* An n by n matrix stored by columns, times powers of two that leave no column longer than 1. */
typedef struct bj_operand {
    const double *data;
    const double *row_scale, *column_scale;
} bj_operand;

typedef struct bj_product {
    size_t n;
    bj_operand left, right;
    const uint8_t *slices; /* For each column. 0 leaves it alone, and 1 is a plain GEMM. */
    bool lower_only;       /* The entries above the diagonal are not wanted. */
    bool accumulate;       /* Add to `high`. */
    double *high;          /* The product, rounded. */
    double *low;           /* What that rounding dropped; may be NULL. */
} bj_product;

bj_status bj_product_form(const bj_product *product, bj_team *team);

/* The fewest slices that shrink the rounded part by the factor `gain`, or the most there are. */
uint8_t bj_slices_for(size_t n, double gain);

/* An entry of high + low is within this, plus 2^-98 of its size, of the exact one. With one slice
 * the error is also within this times the product of the entries' magnitudes. */
double bj_product_error(size_t n, size_t slices);

/* The doubles that each thread works in. */
size_t bj_product_scratch(size_t n, size_t slices);

#endif
