/* The products of the shears. They are so short that their loops and addresses would cost a quarter
 * of the time, so the usual orders of a block are compiled with both unrolled. */
#include "kernel/lanes_multiply.h"

enum {
    SHEAR_COLUMNS = 4,
};

LANES_INLINE void shear_patch(const bj_shear *s, size_t row, size_t column, const size_t order,
                              const bool is_adjoint, const size_t vectors)
{
    const size_t down = is_adjoint ? order : 1, across = is_adjoint ? 1 : order;
    const bj_scalar *left = s->left + row, *right = s->right + column * across;
    bj_scalar *out = s->out + row + column * order;
    patch sums = {0};
#ifndef __SANITIZE_ADDRESS__ /* Its checks would take minutes to compile. */
#pragma GCC unroll 32
#endif
    for (size_t k = 0; k < order; k++)
        add_outer_product(sums, left + k * order, right + k * down, across,
                          quarter_turn(is_adjoint), vectors, SHEAR_COLUMNS);
#pragma GCC unroll 4
    for (size_t c = 0; c < SHEAR_COLUMNS; c++)
#pragma GCC unroll 2
        for (size_t v = 0; v < vectors; v++) {
            bj_scalar *entries = out + c * order + v * SCALARS;
            store(entries, load(entries) + sums[c][v]);
        }
}

LANES_INLINE void shear_strips(const bj_shear *given, const size_t order, const bool is_adjoint)
{
    const bj_shear s = *given;
    const size_t height = PATCH_VECTORS * SCALARS, strip = SHEAR_COLUMNS * order;
    for (size_t column = 0; column < s.columns; column += SHEAR_COLUMNS) {
        if (column * order + strip <= s.ahead.size)
#pragma GCC unroll 32
            for (size_t k = 0; k < strip; k += BJ_MAX_LANES / BJ_PARTS)
                __builtin_prefetch(s.ahead.data + column * order + k);
        size_t row = 0;
#pragma GCC unroll 1
        for (; row + height <= order; row += height)
            shear_patch(&s, row, column, order, is_adjoint, PATCH_VECTORS);
        if (order % height)
            shear_patch(&s, row, column, order, is_adjoint, 1);
    }
}

LANES_INLINE bool shear_of_order(const bj_shear *s, const size_t order)
{
    if (s->rows != order || s->depth != order || s->columns % SHEAR_COLUMNS ||
        (s->is_adjoint && s->columns != order))
        return false;
    if (s->is_adjoint)
        shear_strips(s, order, true);
    else
        shear_strips(s, order, false);
    return true;
}

static bool shear(const bj_shear *s)
{
    return shear_of_order(s, 16) || shear_of_order(s, 24) || shear_of_order(s, 32);
}
