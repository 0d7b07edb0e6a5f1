/* One round of the vector pivot solver: the rotations of disjoint pairs, LANES at a time. */
#ifndef BJ_KERNEL_LANES_ROTATIONS_H
#define BJ_KERNEL_LANES_ROTATIONS_H

#include "kernel/lanes_parts.h"

/* A rotation without its cosine, and an exchange: (x, y) becomes (y + of_x x, x + of_y y). */
typedef struct {
    parts of_x, of_y;
} mixing;

LANES_INLINE mixing for_columns(mixing by)
{
    return (mixing){conjugate(by.of_x), conjugate(by.of_y)};
}

LANES_INLINE void mix(mixing by, parts *x, parts *y)
{
    parts first = multiply_add(by.of_x, *x, *y);
    *y = multiply_add(by.of_y, *y, *x);
    *x = first;
}

/* The opposite of bj_negligible(), for finite entries. */
LANES_INLINE lane_mask significant(parts entry, lanes root_i, lanes root_j, double tolerance)
{
    return (lane_mask)(size_of(entry) > lanes_max(tolerance * root_i * root_j, broadcast(DBL_MIN)));
}

/* A power of two that brings a positive normal number to between 2 and 4. */
LANES_INLINE lanes normalizer(lanes x)
{
    const int64_t exponent = INT64_C(0x7ff) << 52;
    return (lanes)(~(lane_mask)x & exponent);
}

typedef struct {
    parts t; /* The tangent, times the phase of a_pq. */
    lanes c;
    lane_mask active;
} rotation;

/* The plain kernel's rotation, or none where the entry is negligible. Every round waits for this
 * chain of operations, so it is arranged to need only two roots and two divisions. */
LANES_INLINE rotation find_rotation(lanes a_pp, lanes a_qq, parts a_pq, lanes kind,
                                    double tolerance)
{
    lanes gap = kind * a_qq * 0.5 - a_pp * 0.5, smallest = broadcast(DBL_MIN),
          entry = size_of(a_pq);
    lanes size = lanes_max(lanes_max(magnitude(gap), smallest), entry), scale = normalizer(size);
    parts y = scaled(a_pq, scale);
    lanes square = overlap(y, y), hyperbolic = size * scale;
    if (BJ_PARTS > 1) /* The size of a complex number falls short of its modulus. */
        hyperbolic = lanes_max(hyperbolic, lanes_sqrt(square));
    lanes x = choose((lane_mask)(kind < 0), -hyperbolic, gap * scale);

    /* The square of the relative test. Rounding and underflow can only make it stricter. */
    lanes p = tolerance * magnitude(a_pp), q = tolerance * magnitude(a_qq);
    lanes limit = lanes_max(p, q) * scale * lanes_min(p, q) * (1 - 0x1p-30);
    lane_mask active =
        (lane_mask)(entry > smallest) & ~(lane_mask)(entry * scale * entry + smallest < limit);

    square *= kind;
    lanes radicand = lanes_max(lanes_fma(x, x, square), broadcast(BJ_SMALLEST_RADICAND));
    lanes z = magnitude(x) + lanes_sqrt(radicand);
    return (rotation){only(active, divided(y, with_sign_of(z, x))),
                      choose(active, z / lanes_sqrt(lanes_fma(z, z, square)), broadcast(1)),
                      active};
}

#endif
