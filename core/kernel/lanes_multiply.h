/* Small products without packing. The right factor is read one entry at a time, so it may lie
 * either way round in memory, and a block is never transposed or copied to be updated. */
#include "kernel/lanes.h"

/* Twelve sums fill the registers of AVX2 and hide the latency of a multiply-add. */
enum {
    PATCH_VECTORS = 2,
    PATCH_COLUMNS = 6,
};

LANES_INLINE void multiply_patch(const bj_multiplication *p, size_t row, size_t column,
                                 const size_t vectors, const size_t columns)
{
    lanes sums[PATCH_COLUMNS][PATCH_VECTORS] = {0};
    const double *left = p->left + row;
    for (const bj_strided *view = p->right; view < p->right + 2 && view->depth; view++) {
        const double *right = view->data + column * view->across;
        size_t down = view->down, across = view->across, left_stride = p->left_stride;
#pragma GCC unroll 2
        for (size_t k = view->depth; k > 0; k--, left += left_stride, right += down)
#pragma GCC unroll 6
            for (size_t c = 0; c < columns; c++)
#pragma GCC unroll 2
                for (size_t v = 0; v < vectors; v++)
                    sums[c][v] =
                        lanes_fma(load(left + v * LANES), broadcast(right[c * across]), sums[c][v]);
    }
    size_t out_stride = p->out_stride, corner = row + column * out_stride;
    double *out = p->out + corner;
    if (p->addend) {
#pragma GCC unroll 6
        for (size_t c = 0; c < columns; c++)
#pragma GCC unroll 2
            for (size_t v = 0; v < vectors; v++)
                sums[c][v] += load(p->addend + corner + c * out_stride + v * LANES);
    }
#pragma GCC unroll 6
    for (size_t c = 0; c < columns; c++)
#pragma GCC unroll 2
        for (size_t v = 0; v < vectors; v++)
            store(out + c * out_stride + v * LANES, sums[c][v]);
}

/* A ragged end is covered by moving the last patch up: it writes some sums a second time. */
LANES_INLINE void multiply_columns(const bj_multiplication *p, size_t column, const size_t columns)
{
    size_t height = PATCH_VECTORS * LANES;
    for (size_t row = 0; row < p->rows;)
        if (p->rows >= height && p->rows - row > LANES) {
            multiply_patch(p, bj_min(row, p->rows - height), column, PATCH_VECTORS, columns);
            row += height;
        } else {
            multiply_patch(p, bj_min(row, p->rows - LANES), column, 1, columns);
            row += LANES;
        }
}

static void multiply(const bj_multiplication *p)
{
    if (p->rows < LANES) {
        NARROWER.multiply(p);
        return;
    }
    size_t fetched = 0, per_column = p->ahead.size / p->columns + 1;
    for (size_t column = 0; column < p->columns;) {
        size_t due = bj_min((column + PATCH_COLUMNS) * per_column, p->ahead.size);
        for (; fetched < due; fetched += BJ_MAX_LANES)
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
