/* One round of the vector pivot solver: the rotations of disjoint pairs, LANES at a time. */
#ifndef BJ_KERNEL_LANES_ROTATIONS_H
#define BJ_KERNEL_LANES_ROTATIONS_H

#include "kernel/lanes.h"

/* (x, y) becomes (xx x + xy y, xy x + yy y). */
typedef struct {
    lanes xx, xy, yy;
} mixing;

LANES_INLINE void mix(const mixing *by, lanes *x, lanes *y)
{
    lanes first = lanes_fma(by->xx, *x, by->xy * *y);
    *y = lanes_fma(by->xy, *x, by->yy * *y);
    *x = first;
}

LANES_INLINE void mix_in_place(const mixing *by, double *x_address, double *y_address)
{
    lanes x = load(x_address), y = load(y_address);
    mix(by, &x, &y);
    store(x_address, x);
    store(y_address, y);
}

LANES_INLINE mixing one_lane_of(const mixing *all, size_t pair)
{
    const mixing *some = &all[pair / LANES];
    size_t lane = pair % LANES;
    return (mixing){broadcast(some->xx[lane]), broadcast(some->xy[lane]),
                    broadcast(some->yy[lane])};
}

/* The opposite of bj_negligible(), for finite entries. */
LANES_INLINE lane_mask significant(lanes entry, lanes root_i, lanes root_j, double tolerance)
{
    return (lane_mask)(magnitude(entry) > larger(tolerance * root_i * root_j, broadcast(DBL_MIN)));
}

/* A power of two that brings a positive normal number to between 2 and 4. */
LANES_INLINE lanes normalizer(lanes x)
{
    const int64_t exponent = INT64_C(0x7ff) << 52;
    return (lanes)(~(lane_mask)x & exponent);
}

typedef struct {
    lane_mask active;
    lanes t, c;
} rotation;

/* The plain kernel's rotation, or none where the entry is negligible. Every round waits for this
 * chain of operations, so it is arranged to need only two roots and two divisions. */
LANES_INLINE rotation find_rotation(lanes a_pp, lanes a_qq, lanes a_pq, lanes kind,
                                    double tolerance)
{
    lanes gap = kind * a_qq * 0.5 - a_pp * 0.5, smallest = broadcast(DBL_MIN);
    lanes size = larger(larger(magnitude(gap), smallest), magnitude(a_pq)),
          scale = normalizer(size);
    lanes x = choose((lane_mask)(kind < 0), -size, gap) * scale, y = a_pq * scale;

    /* The square of the relative test. Rounding and underflow can only make it stricter. */
    lanes p = tolerance * magnitude(a_pp), q = tolerance * magnitude(a_qq);
    lanes limit = larger(p, q) * scale * smaller(p, q) * (1 - 0x1p-30);
    lane_mask active =
        (lane_mask)(magnitude(a_pq) > smallest) & ~(lane_mask)(y * a_pq + smallest < limit);

    lanes square = kind * y * y;
    lanes z =
        magnitude(x) + lanes_sqrt(larger(lanes_fma(x, x, square), broadcast(BJ_SMALLEST_RADICAND)));
    return (rotation){active, choose(active, y / with_sign_of(z, x), broadcast(0)),
                      choose(active, z / lanes_sqrt(lanes_fma(z, z, square)), broadcast(1))};
}

/* Rotates and then exchanges x and y, in the lanes that are `paired`. */
LANES_INLINE mixing rotation_and_exchange(rotation by, lanes kind, lane_mask paired)
{
    lanes one = broadcast(1), s = by.t * by.c, c = choose(paired, by.c, broadcast(0));
    return (mixing){choose(paired, s, one), c, choose(paired, -kind * s, one)};
}

#endif
