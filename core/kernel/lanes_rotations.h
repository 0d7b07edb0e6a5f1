/* One round of the vector pivot solver: the rotations of disjoint pairs, LANES at a time. */
#ifndef BJ_KERNEL_LANES_ROTATIONS_H
#define BJ_KERNEL_LANES_ROTATIONS_H

#include "kernel/lanes.h"

/* (x, y) becomes (xx x + xy y, yx x + yy y). */
typedef struct {
    lanes xx, xy, yx, yy;
} mixing;

LANES_INLINE void mix(const mixing *by, lanes *x, lanes *y)
{
    lanes first = lanes_fma(by->xx, *x, by->xy * *y);
    *y = lanes_fma(by->yx, *x, by->yy * *y);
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
    return (mixing){broadcast(some->xx[lane]), broadcast(some->xy[lane]), broadcast(some->yx[lane]),
                    broadcast(some->yy[lane])};
}

/* The opposite of bj_negligible(), for finite entries. */
LANES_INLINE lane_mask significant(lanes entry, lanes root_i, lanes root_j, double tolerance)
{
    return (lane_mask)(magnitude(entry) > larger(tolerance * root_i * root_j, broadcast(DBL_MIN)));
}

/* As in the plain kernel, but for the lanes outside `active`, which get 0. */
LANES_INLINE lanes tangents(lanes a_pp, lanes a_qq, lanes a_pq, lanes kind, lane_mask active)
{
    lanes gap = kind * a_qq * 0.5 - a_pp * 0.5;
    lanes inverse = 1 / choose(active, larger(magnitude(gap), magnitude(a_pq)), broadcast(1));
    lanes x = choose((lane_mask)(kind < 0), kind, gap * inverse), y = a_pq * inverse;
    lanes radicand = larger(lanes_fma(x, x, kind * y * y), broadcast(BJ_SMALLEST_RADICAND));
    return choose(active, y / (x + with_sign_of(lanes_sqrt(radicand), x)), broadcast(0));
}

/* Rotates by these tangents and then exchanges x and y, in the lanes that are `paired`. */
LANES_INLINE mixing rotation_and_exchange(lanes t, lanes kind, lane_mask paired)
{
    lanes one = broadcast(1), zero = broadcast(0);
    lanes c = 1 / lanes_sqrt(lanes_fma(kind * t, t, one)), s = t * c;
    return (mixing){choose(paired, s, one), choose(paired, c, zero), choose(paired, c, zero),
                    choose(paired, -kind * s, one)};
}

#endif
