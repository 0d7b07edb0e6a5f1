/* A finite double as an odd integer times a power of two. */
#ifndef BJ_EXACT_BINARY_H
#define BJ_EXACT_BINARY_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct bj_binary {
    int64_t odd; /* Or 0. */
    int exponent;
} bj_binary;

enum {
    BJ_LOWEST_EXPONENT = -1074,
    BJ_EXPONENTS = 2098,
};

static inline bj_binary bj_binary_of(double x)
{
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    int biased = (int)(bits >> 52 & 0x7ff);
    uint64_t mantissa = (bits << 12 >> 12) | (uint64_t)(biased > 0) << 52;
    int zeros = mantissa ? __builtin_ctzll(mantissa) : 0;
    int64_t odd = (int64_t)(mantissa >> zeros);
    return (bj_binary){bits >> 63 ? -odd : odd, BJ_LOWEST_EXPONENT + biased - (biased > 0) + zeros};
}

/* The bits of the integer. */
static inline int bj_binary_length(bj_binary x)
{
    return x.odd ? 64 - __builtin_clzll((uint64_t)llabs(x.odd)) : 0;
}

#endif
