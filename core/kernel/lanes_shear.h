/* The products of the shears. They are so short that their loops and addresses would cost a quarter
 * of the time, so the usual orders of a block are compiled with both unrolled. */
#include "kernel/lanes_multiply.h"

enum {
    SHEAR_COLUMNS = 4,
};

LANES_INLINE void shear_patch(const bj_scalar *left, const bj_scalar *right, bj_scalar *out,
                              const size_t order, const size_t vectors)
{
    patch sums = {0};
#pragma GCC unroll 32
    for (size_t k = 0; k < order; k++)
        add_outer_product(sums, left + k * order, right + k, order, quarter_turn(false), vectors,
                          SHEAR_COLUMNS);
#pragma GCC unroll 4
    for (size_t c = 0; c < SHEAR_COLUMNS; c++)
#pragma GCC unroll 2
        for (size_t v = 0; v < vectors; v++) {
            bj_scalar *entries = out + c * order + v * SCALARS;
            store(entries, load(entries) + sums[c][v]);
        }
}

LANES_INLINE void shear_of_order(const bj_shear *given, const size_t order)
{
    const bj_shear s = *given;
    const size_t height = PATCH_VECTORS * SCALARS, strip = SHEAR_COLUMNS * order;
    for (size_t first = 0; first < s.columns * order; first += strip) {
        if (first + strip <= s.ahead.size)
#pragma GCC unroll 32
            for (size_t k = 0; k < strip; k += BJ_MAX_LANES / BJ_PARTS)
                __builtin_prefetch(s.ahead.data + first + k);
        size_t row = 0;
#pragma GCC unroll 1
        for (; row + height <= order; row += height)
            shear_patch(s.left + row, s.right + first, s.out + first + row, order, PATCH_VECTORS);
        if (order % height)
            shear_patch(s.left + row, s.right + first, s.out + first + row, order, 1);
    }
}

static bool shear(const bj_shear *s)
{
    if (s->depth != s->rows || s->columns % SHEAR_COLUMNS)
        return false;
    if (s->rows == 16)
        shear_of_order(s, 16);
    else if (s->rows == 24)
        shear_of_order(s, 24);
    else if (s->rows == 32)
        shear_of_order(s, 32);
    else
        return false;
    return true;
}
