/* Large products of scaled factors, plainly or in twofold precision (step 6 of docs/bounds.md).
 *
 * A band of the left factor is scaled and packed into panels of two vectors' height, and the right
 * factor is read where it lies. A complex column of the left factor is packed twice, as it is and
 * times i, so that the inner loops see only real numbers. */
#include <string.h>

#include "kernel/lanes.h"

enum {
    PANEL_HEIGHT = 2 * LANES,
    PLAIN_WIDTH = 6, /* Either way, twelve sums fill the registers of AVX2. */
    TWOFOLD_WIDTH = 3,
    COLUMNS_AHEAD = 8,
};

/* So many doubles of a band's rows, and of the inner index. */
typedef struct {
    size_t row, rows, first, depth;
} packed_band;

typedef struct {
    lanes high[PLAIN_WIDTH][2], low[PLAIN_WIDTH][2];
} patch_sums;

LANES_INLINE bj_scalar scaled_entry(const bj_accumulation *p, size_t r, size_t c)
{
    return *bj_at(p->left, r, c) * p->row_scale[r] * p->column_scale[c];
}

/* Column k of op(S left T) within the band. */
LANES_INLINE void read_column(const bj_accumulation *p, const packed_band *band, size_t k,
                              bj_scalar *restrict column)
{
    size_t top = band->row / BJ_PARTS, rows = band->rows / BJ_PARTS;
    if (p->is_adjoint) {
        for (size_t r = 0; r < rows; r++)
            column[r] = bj_conj(scaled_entry(p, k, top + r));
        return;
    }
    for (size_t r = 0; k + COLUMNS_AHEAD < p->left.columns && r < rows; r += 2 * SCALARS)
        __builtin_prefetch(bj_at(p->left, top + r, k + COLUMNS_AHEAD));
#pragma omp simd
    for (size_t r = 0; r < rows; r++)
        column[r] = scaled_entry(p, top + r, k);
}

/* Returns whether any entry is not zero. */
static bool pack_band(const bj_accumulation *p, const packed_band *band)
{
    bj_scalar column[BJ_BAND / BJ_PARTS] = {0};
    lane_mask bits = {0};
    for (size_t k = 0; k < band->depth; k += BJ_PARTS) {
        read_column(p, band, (band->first + k) / BJ_PARTS, column);
        for (size_t row = 0; row < band->rows; row += PANEL_HEIGHT)
            for (size_t v = 0; v < PANEL_HEIGHT; v += LANES) {
                double *place = p->scratch + row * band->depth + k * PANEL_HEIGHT + v;
                lanes x = load(column + (row + v) / BJ_PARTS);
                bits |= (lane_mask)magnitude(x);
                store(place, x);
                if (BJ_PARTS > 1)
                    store(place + PANEL_HEIGHT, turned(x, quarter_turn(false)));
            }
    }
    return any(bits);
}

/* This loop and the next stand apart from their caller, or else GCC would spill their sums. */
__attribute__((noinline)) static void sum_plainly(const double *panel, const double *const *right,
                                                  size_t depth, patch_sums *out)
{
    lanes sums[PLAIN_WIDTH][2] = {0};
#pragma GCC unroll 4
    for (size_t k = 0; k < depth; k++, panel += PANEL_HEIGHT)
#pragma GCC unroll 12
        for (size_t j = 0; j < 2 * PLAIN_WIDTH; j++)
            sums[j / 2][j % 2] = lanes_fma(load(panel + j % 2 * LANES), broadcast(right[j / 2][k]),
                                           sums[j / 2][j % 2]);
#pragma GCC unroll 12
    for (size_t j = 0; j < 2 * PLAIN_WIDTH; j++)
        out->high[j / 2][j % 2] = sums[j / 2][j % 2];
}

/* The bias keeps a sum on one grid. So what it has gained is known exactly, and a second
 * multiply-add finds the rest of the product. */
LANES_INLINE void add_term(lanes x, lanes y, lanes *high, lanes *low)
{
    lanes before = *high;
    *high = lanes_fma(x, y, before);
    *low += lanes_fma(x, y, before - *high);
}

__attribute__((noinline)) static void sum_twofold(const double *panel, const double *const *right,
                                                  size_t depth, double bias, patch_sums *out)
{
    lanes high[2 * TWOFOLD_WIDTH], low[2 * TWOFOLD_WIDTH] = {0};
#pragma GCC unroll 6
    for (size_t j = 0; j < 2 * TWOFOLD_WIDTH; j++)
        high[j] = broadcast(bias);
#pragma GCC unroll 4
    for (size_t k = 0; k < depth; k++, panel += PANEL_HEIGHT)
#pragma GCC unroll 6
        for (size_t j = 0; j < 2 * TWOFOLD_WIDTH; j++)
            add_term(load(panel + j % 2 * LANES), broadcast(right[j / 2][k]), &high[j], &low[j]);
#pragma GCC unroll 6
    for (size_t j = 0; j < 2 * TWOFOLD_WIDTH; j++)
        out->high[j / 2][j % 2] = high[j], out->low[j / 2][j % 2] = low[j];
}

LANES_INLINE void add_to_result(const bj_accumulation *p, const patch_sums *sums, size_t corner,
                                const size_t rows, size_t columns)
{
    for (size_t c = 0; c < columns; c++, corner += p->rows * BJ_PARTS) {
        const double *high = (const double *)sums->high[c], *low = (const double *)sums->low[c];
        double *to_high = (double *)p->high + corner, bias = p->bias;
        if (p->low) {
            double *to_low = (double *)p->low + corner;
#pragma omp simd
            for (size_t r = 0; r < rows; r++)
                to_low[r] += bj_add_exactly(&to_high[r], high[r] - bias) + low[r];
        } else {
#pragma omp simd
            for (size_t r = 0; r < rows; r++)
                to_high[r] += high[r];
        }
    }
}

/* At a ragged end the last column is summed several times, and kept once. */
static void accumulate_columns(const bj_accumulation *p, const packed_band *band, size_t column,
                               size_t columns)
{
    const double *right[PLAIN_WIDTH];
    for (size_t c = 0; c < PLAIN_WIDTH; c++)
        right[c] =
            (const double *)bj_column(p->right, column + bj_min(c, columns - 1)) + band->first;
    for (size_t row = 0; row < band->rows; row += PANEL_HEIGHT) {
        const double *panel = p->scratch + row * band->depth;
        size_t corner = band->row + row + column * p->rows * BJ_PARTS;
        patch_sums sums;
        if (p->low)
            sum_twofold(panel, right, band->depth, p->bias, &sums);
        else
            sum_plainly(panel, right, band->depth, &sums);
        if (band->rows - row >= PANEL_HEIGHT)
            add_to_result(p, &sums, corner, PANEL_HEIGHT, columns);
        else
            add_to_result(p, &sums, corner, band->rows - row, columns);
    }
}

static void accumulate(const bj_accumulation *p)
{
    size_t rows = p->rows * BJ_PARTS, depth = p->right.rows * BJ_PARTS;
    size_t width = p->low ? TWOFOLD_WIDTH : PLAIN_WIDTH;
    for (size_t first = 0; first < depth; first += BJ_RUN)
        for (size_t row = 0; row < rows; row += BJ_BAND) {
            packed_band band = {row, bj_min(BJ_BAND, rows - row), first,
                                bj_min(BJ_RUN, depth - first)};
            if (!pack_band(p, &band))
                continue;
            for (size_t c = 0; c < p->right.columns; c += width)
                accumulate_columns(p, &band, c, bj_min(width, p->right.columns - c));
        }
}
