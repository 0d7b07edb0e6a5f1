/* Matrices in fixed point, as planes of small integers, and exact arithmetic on them by GEMM.
 *
 * An entry is the sum over the planes p of digit * 2^(BJ_DIGIT_BITS (top - p)). Each function runs
 * on the calling thread alone. */
#ifndef BJ_EXACT_DIGITS_H
#define BJ_EXACT_DIGITS_H

#include <stdint.h>

#include <mpfr.h>

#include "matrix/blas.h"

enum {
    BJ_DIGIT_BITS = 22,
    BJ_MAX_PLANES = 256,
};

typedef struct bj_digits {
    size_t rows, columns, planes;
    int top;
    int32_t *data; /* Each is at most half the radix. A complex entry has two. */
    size_t plane_step, column_step;
    int32_t *storage; /* NULL in a window. */
} bj_digits;

/* A real number in the same form. */
typedef struct bj_numeral {
    int top;
    size_t planes;
    int32_t digits[BJ_MAX_PLANES];
} bj_numeral;

bj_numeral bj_numeral_of_integer(int64_t integer);

/* Errs by less than 2^(BJ_DIGIT_BITS (2 - planes)) of the number. */
void bj_numeral_from(mpfr_srcptr number, size_t planes, bj_numeral *numeral);

/* All zeros. */
bj_status bj_digits_make(size_t rows, size_t columns, int top, size_t planes, bj_digits *digits);
void bj_digits_free(bj_digits *digits);

static inline size_t bj_plane_bytes(size_t rows, size_t columns)
{
    return rows * columns * BJ_PARTS * sizeof(int32_t);
}

static inline size_t bj_digits_bytes(const bj_digits *digits)
{
    return bj_allocation(digits->columns * digits->column_step, sizeof(int32_t));
}

/* The place of the plane that holds 2^exponent, counted as `top` is. */
static inline int bj_place_of(int exponent)
{
    return (exponent - (exponent < 0 ? BJ_DIGIT_BITS - 1 : 0)) / BJ_DIGIT_BITS;
}

static inline int bj_lowest_place(const bj_digits *digits)
{
    return digits->top + 1 - (int)digits->planes;
}

bj_digits bj_digits_window(const bj_digits *digits, size_t row, size_t column, size_t rows,
                           size_t columns);

/* The matrix whose entry (r, c) is a's times 2^(row_exponents[r] + column_exponents[c]). Either
 * list may be NULL for zeros. The second function only counts the planes that it needs. */
bj_status bj_digits_from(bj_matrix a, const int *row_exponents, const int *column_exponents,
                         bj_digits *digits);
size_t bj_planes_for(bj_matrix a, const int *row_exponents, const int *column_exponents, int *top);

/* op(left) right, for BJ_AS_IS or BJ_ADJOINT. Terms below the place `lowest` may be left out, so
 * INT_MIN makes it exact. */
bj_status bj_digits_multiply(const bj_digits *left, bj_op op, const bj_digits *right, int lowest,
                             bj_digits *product);

/* The most that it holds, its result included, for factors with so many planes. */
size_t bj_digits_product_memory(size_t rows, size_t depth, size_t columns, size_t left_planes,
                                size_t right_planes);

/* f x + g y */
bj_status bj_digits_combine(const bj_numeral *f, const bj_digits *x, const bj_numeral *g,
                            const bj_digits *y, bj_digits *sum);

/* Replaces `sum` by its sum with x. */
bj_status bj_digits_add(const bj_digits *x, bj_digits *sum);

/* Leaves out the planes of zeros at either end. */
void bj_digits_trim(bj_digits *digits);

/* Drops the planes that `to` has no room for at its low end. Returns false if there is one at its
 * high end. */
bool bj_digits_copy(const bj_digits *from, const bj_digits *to);

/* Writes the parts of a column's entries, each to 2^-61 of itself. */
void bj_digits_read(const bj_digits *digits, size_t column, bj_wide *parts);

#endif
