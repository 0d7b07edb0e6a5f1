/* LANES members side by side, and arithmetic on their entries. No lane ever reads another.
 *
 * Beside what kernel/lanes.h asks for, the including file defines lanes_fused(a, b, c), which is
 * a b + c with one rounding. */
#ifndef BJ_STACK_BATCH_H
#define BJ_STACK_BATCH_H

#include "kernel/lanes.h"
#include "stack/tuned.h"

/* One entry of each member. A real one has a single part, which is never used as imaginary. */
typedef struct {
    lanes part[BJ_PARTS];
} cell;

#define IS_COMPLEX (BJ_PARTS == 2)
#define RE(x) ((x).part[0])
#define IM(x) ((x).part[BJ_PARTS - 1])

/* Matrices are n by n, by columns. */
typedef struct {
    lane_mask is_open;     /* The lane holds a sound member that is not yet served. */
    lane_mask is_singular; /* A is, by its pattern. */
    lanes a_norm, b_norm;  /* Frobenius norms, but 1 for the identity. */
    lanes value_unit, vector_unit;
    lanes theta[BJ_TUNED_ORDER];

    size_t n, first; /* `first` is the member in lane 0. */
    cell *a, *b;     /* Scaled. B is NULL for the identity. */
    cell *x, *bx;    /* The vectors, and B X. They are one if there is no B. */
    cell *r;         /* A X - B X Theta. */
    cell *spare;     /* During the sweeps, the upper triangle of X'AX. */
} batch;

LANES_INLINE cell real_cell(lanes real)
{
    return (cell){{real}};
}

LANES_INLINE cell conjugate(cell x)
{
    if (IS_COMPLEX)
        IM(x) = -IM(x);
    return x;
}

LANES_INLINE cell scaled(lanes factor, cell x)
{
    for (size_t p = 0; p < BJ_PARTS; p++)
        x.part[p] *= factor;
    return x;
}

LANES_INLINE cell chosen(lane_mask where, cell then, cell otherwise)
{
    for (size_t p = 0; p < BJ_PARTS; p++)
        then.part[p] = choose(where, then.part[p], otherwise.part[p]);
    return then;
}

/* sum + factor x */
LANES_INLINE cell plus_multiple(cell sum, lanes factor, cell x)
{
    for (size_t p = 0; p < BJ_PARTS; p++)
        sum.part[p] = lanes_fma(factor, x.part[p], sum.part[p]);
    return sum;
}

/* sum + x y */
LANES_INLINE cell plus_product(cell sum, cell x, cell y)
{
    sum = plus_multiple(sum, RE(x), y);
    if (IS_COMPLEX) {
        RE(sum) = lanes_fma(-IM(x), IM(y), RE(sum));
        IM(sum) = lanes_fma(IM(x), RE(y), IM(sum));
    }
    return sum;
}

LANES_INLINE lanes squared(cell x)
{
    return IS_COMPLEX ? lanes_fma(RE(x), RE(x), IM(x) * IM(x)) : RE(x) * RE(x);
}

LANES_INLINE lanes modulus(cell x)
{
    return IS_COMPLEX ? lanes_sqrt(squared(x)) : magnitude(RE(x));
}

/* The larger of `size` and the parts of x. */
LANES_INLINE lanes widened(lanes size, cell x)
{
    for (size_t p = 0; p < BJ_PARTS; p++)
        size = lanes_max(magnitude(x.part[p]), size);
    return size;
}

/* x'y */
LANES_INLINE cell dot(size_t n, const cell *x, const cell *y)
{
    cell sum = {0};
    for (size_t k = 0; k < n; k++)
        sum = plus_product(sum, conjugate(x[k]), y[k]);
    return sum;
}

LANES_INLINE lanes length_of(size_t n, const cell *x)
{
    lanes square = RE(dot(n, x, x));
    return lanes_sqrt(square);
}

/* y += factor x */
LANES_INLINE void add_multiple(size_t n, cell factor, const cell *x, cell *y)
{
    for (size_t k = 0; k < n; k++)
        y[k] = plus_product(y[k], factor, x[k]);
}

LANES_INLINE void rescale(size_t n, lanes factor, cell *x)
{
    for (size_t k = 0; k < n; k++)
        x[k] = scaled(factor, x[k]);
}

/* The largest of `least` and the chosen lanes. NaN is passed over. */
LANES_INLINE double largest_lane(lane_mask where, lanes x, double least)
{
    x = choose(where, x, (lanes){0});
    for (int lane = 0; lane < LANES; lane++)
        least = bj_larger(x[lane], least);
    return least;
}

#endif
