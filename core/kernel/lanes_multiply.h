/* Small products without packing. The right factor is read one entry at a time, so it may lie
 * either way round in memory, and a block is never transposed or copied to be updated. */
#ifndef BJ_KERNEL_LANES_MULTIPLY_H
#define BJ_KERNEL_LANES_MULTIPLY_H

#include "kernel/lanes.h"

/* Twelve sums fill the registers of AVX2 and hide the latency of a multiply-add. */
enum {
    PATCH_VECTORS = 2,
    PATCH_COLUMNS = 6,
};

typedef lanes patch[PATCH_COLUMNS][PATCH_VECTORS];

/* Adds a column of the left factor times a row of the right one. For the imaginary parts of that
 * row, the column is turned. */
LANES_INLINE void add_outer_product(patch sums, const bj_scalar *left, const bj_scalar *right,
                                    size_t across, lane_mask turn, const size_t vectors,
                                    const size_t columns)
{
#pragma GCC unroll 2
    for (size_t part = 0; part < BJ_PARTS; part++)
#pragma GCC unroll 6
        for (size_t c = 0; c < columns; c++)
#pragma GCC unroll 2
            for (size_t v = 0; v < vectors; v++) {
                lanes x = load(left + v * SCALARS);
                lanes y = broadcast(((const double *)(right + c * across))[part]);
                sums[c][v] = lanes_fma(part ? turned(x, turn) : x, y, sums[c][v]);
            }
}

/* A patch that would stick out is moved up. It writes some sums again, but adds none twice. */
LANES_INLINE void multiply_patch(const bj_multiplication *p, size_t first, size_t column,
                                 const size_t vectors, const size_t columns)
{
    patch sums = {0};
    size_t row = bj_min(first, p->rows - vectors * SCALARS);
    const bj_scalar *left = p->left + row;
    for (const bj_strided *view = p->right; view < p->right + 2 && view->depth; view++) {
        const bj_scalar *right = view->data + column * view->across;
        size_t down = view->down, across = view->across, left_stride = p->left_stride;
        lane_mask turn = quarter_turn(view->conjugate);
#pragma GCC unroll 2
        for (size_t k = view->depth; k > 0; k--, left += left_stride, right += down)
            add_outer_product(sums, left, right, across, turn, vectors, columns);
    }
    size_t out_stride = p->out_stride;
    bj_scalar *out = p->out + row + column * out_stride;
    if (p->adds) {
        lane_mask is_fresh = lane_numbers() >= (int64_t)((first - row) * BJ_PARTS);
#pragma GCC unroll 6
        for (size_t c = 0; c < columns; c++)
#pragma GCC unroll 2
            for (size_t v = 0; v < vectors; v++)
                sums[c][v] = load(out + c * out_stride + v * SCALARS) +
                             (v ? sums[c][v] : (lanes)((lane_mask)sums[c][v] & is_fresh));
    }
#pragma GCC unroll 6
    for (size_t c = 0; c < columns; c++)
#pragma GCC unroll 2
        for (size_t v = 0; v < vectors; v++)
            store(out + c * out_stride + v * SCALARS, sums[c][v]);
}

LANES_INLINE void multiply_columns(const bj_multiplication *p, size_t column, const size_t columns)
{
    size_t height = PATCH_VECTORS * SCALARS;
    for (size_t row = 0; row < p->rows;)
        if (p->rows >= height && p->rows - row > SCALARS) {
            multiply_patch(p, row, column, PATCH_VECTORS, columns);
            row += height;
        } else {
            multiply_patch(p, row, column, 1, columns);
            row += SCALARS;
        }
}

static void multiply(const bj_multiplication *p)
{
    if (p->rows < SCALARS) {
        NARROWER.multiply(p);
        return;
    }
    size_t fetched = 0, per_column = p->ahead.size / p->columns + 1;
    for (size_t column = 0; column < p->columns;) {
        size_t due = bj_min((column + PATCH_COLUMNS) * per_column, p->ahead.size);
        for (; fetched < due; fetched += BJ_MAX_LANES / BJ_PARTS)
            __builtin_prefetch(p->ahead.data + fetched);
        size_t remaining = p->columns - column;
        if (remaining >= PATCH_COLUMNS && remaining != 8) {
            multiply_columns(p, column, PATCH_COLUMNS);
            column += PATCH_COLUMNS;
        } else if (remaining >= 4) {
            multiply_columns(p, column, 4);
            column += 4;
        } else {
            multiply_columns(p, column++, 1);
        }
    }
}

#endif
