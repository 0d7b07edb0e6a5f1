/* LANES scalars at once, with their real parts in one vector and their imaginary parts in another.
 * For real scalars the second is never stored or used, and the compiler drops it. */
#ifndef BJ_KERNEL_LANES_PARTS_H
#define BJ_KERNEL_LANES_PARTS_H

#include "kernel/lanes.h"

typedef struct {
    lanes real, imaginary;
} parts;

/* In memory the imaginary parts lie `plane` doubles after the real ones. */
LANES_INLINE parts load_parts(const double *from, size_t plane)
{
    return (parts){load_once(from), BJ_PARTS > 1 ? load_once(from + plane) : broadcast(0)};
}

LANES_INLINE void store_parts(double *to, size_t plane, parts x)
{
    store(to, x.real);
    if (BJ_PARTS > 1)
        store(to + plane, x.imaginary);
}

LANES_INLINE parts broadcast_parts(const double *from, size_t plane)
{
    return (parts){broadcast(*from), broadcast(BJ_PARTS > 1 ? from[plane] : 0)};
}

LANES_INLINE bj_scalar first_lane(parts x)
{
    return bj_scalar_of(x.real[0], x.imaginary[0]);
}

LANES_INLINE parts conjugate(parts x)
{
    return (parts){x.real, BJ_PARTS > 1 ? -x.imaginary : x.imaginary};
}

LANES_INLINE parts scaled(parts x, lanes factor)
{
    return (parts){x.real * factor, BJ_PARTS > 1 ? x.imaginary * factor : x.imaginary};
}

LANES_INLINE parts divided(parts x, lanes divisor)
{
    return (parts){x.real / divisor, BJ_PARTS > 1 ? x.imaginary / divisor : x.imaginary};
}

/* Zero in the other lanes. */
LANES_INLINE parts only(lane_mask where, parts x)
{
    return (parts){(lanes)(where & (lane_mask)x.real), (lanes)(where & (lane_mask)x.imaginary)};
}

/* a b + c */
LANES_INLINE parts multiply_add(parts a, parts b, parts c)
{
    if (BJ_PARTS == 1)
        return (parts){lanes_fma(a.real, b.real, c.real), c.imaginary};
    return (parts){
        lanes_fma(a.real, b.real, lanes_fma(-a.imaginary, b.imaginary, c.real)),
        lanes_fma(a.real, b.imaginary, lanes_fma(a.imaginary, b.real, c.imaginary)),
    };
}

/* As bj_overlap() and bj_size(). */
LANES_INLINE lanes overlap(parts x, parts y)
{
    if (BJ_PARTS == 1)
        return x.real * y.real;
    return lanes_fma(x.real, y.real, x.imaginary * y.imaginary);
}

LANES_INLINE lanes size_of(parts x)
{
    if (BJ_PARTS == 1)
        return magnitude(x.real);
    return lanes_max(magnitude(x.real), magnitude(x.imaginary));
}

#endif
