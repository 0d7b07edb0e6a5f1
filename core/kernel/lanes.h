/* Vectors of LANES doubles. The file that includes the vector kernels first defines LANES,
 * lanes_fma(a, b, c) = a b + c, lanes_sqrt(x), lanes_max(x, y) and lanes_min(x, y), which give y if
 * either is NaN, lanes_swap(x), which exchanges the lanes in pairs, and NARROWER: the table for
 * small operands. */
#ifndef BJ_KERNEL_LANES_H
#define BJ_KERNEL_LANES_H

#include <stdint.h>

#include "kernel/kernels.h"

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));
typedef double unaligned_lanes __attribute__((vector_size(sizeof(lanes)), aligned(8), may_alias));
typedef int64_t lane_mask __attribute__((vector_size(sizeof(lanes))));

/* The scalars in a vector. */
#define SCALARS (LANES / BJ_PARTS)

#define LANES_INLINE static inline __attribute__((always_inline))

LANES_INLINE lanes load(const void *from)
{
    return *(const unaligned_lanes *)from;
}

/* For a vector that several operations use. GCC would read it anew for each. */
LANES_INLINE lanes load_once(const void *from)
{
    return *(const volatile unaligned_lanes *)from;
}

LANES_INLINE void store(void *to, lanes x)
{
    *(unaligned_lanes *)to = x;
}

LANES_INLINE lanes broadcast(double x)
{
    return x - (lanes){0};
}

LANES_INLINE lanes choose(lane_mask where, lanes then, lanes otherwise)
{
    return (lanes)((where & (lane_mask)then) | (~where & (lane_mask)otherwise));
}

LANES_INLINE lanes magnitude(lanes x)
{
    return (lanes)((lane_mask)x & INT64_MAX);
}

LANES_INLINE lanes with_sign_of(lanes positive, lanes sign)
{
    return (lanes)((lane_mask)positive | ((lane_mask)sign & INT64_MIN));
}

LANES_INLINE bool any(lane_mask mask)
{
    int64_t all = 0;
    for (int lane = 0; lane < LANES; lane++)
        all |= mask[lane];
    return all != 0;
}

LANES_INLINE lane_mask lane_numbers(void)
{
    lane_mask numbers = {0};
    for (int lane = 0; lane < LANES; lane++)
        numbers[lane] = lane;
    return numbers;
}

/* The signs that turn swapped parts into the product with i, or with -i. */
LANES_INLINE lane_mask quarter_turn(bool backwards)
{
    lane_mask signs = {0};
    for (int lane = 0; lane < LANES; lane++)
        signs[lane] = lane % 2 ? 0 : INT64_MIN;
    return signs ^ (backwards ? INT64_MIN : 0);
}

/* Multiplies a vector of complex scalars by i or -i. */
LANES_INLINE lanes turned(lanes x, lane_mask turn)
{
    return (lanes)((lane_mask)lanes_swap(x) ^ turn);
}

#endif
