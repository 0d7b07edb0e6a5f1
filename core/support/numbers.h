#ifndef BJ_SUPPORT_NUMBERS_H
#define BJ_SUPPORT_NUMBERS_H

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* For O(n^2) bookkeeping: a product of a few doubles neither overflows nor underflows in it. */
typedef long double bj_wide;
_Static_assert(LDBL_MAX_EXP >= 16384 && LDBL_MANT_DIG >= 64, "long double must be extended");

#define BJ_UNIT_ROUNDOFF 0x1p-53

/* A bound that was computed as a sum of positive terms is multiplied by this, for its own rounding.
 */
#define BJ_MARGIN (1 + 0x1p-20)

static inline size_t bj_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t bj_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline size_t bj_ceil_div(size_t a, size_t b)
{
    return (a + b - 1) / b;
}

static inline size_t bj_round_up(size_t a, size_t multiple)
{
    return bj_ceil_div(a, multiple) * multiple;
}

/* Unlike fmax() and its kin, these compile to an instruction or two. */
static inline double bj_larger(double a, double b)
{
    return a > b ? a : b;
}

static inline bj_wide bj_wide_larger(bj_wide a, bj_wide b)
{
    return a > b ? a : b;
}

static inline bj_wide bj_wide_smaller(bj_wide a, bj_wide b)
{
    return a < b ? a : b;
}

static inline bj_wide bj_square(bj_wide x)
{
    return x * x;
}

/* Knuth's two-sum: returns what the rounding of *sum + term dropped. */
static inline double bj_add_exactly(double *sum, double term)
{
    double old = *sum, rounded = *sum = old + term, part = rounded - old;
    return (old - (rounded - part)) + (term - part);
}

/* The least power of two above x, or 1 if x is 0. */
static inline bj_wide bj_power_above(bj_wide x)
{
    /* Most are normal doubles, whose bits say it much sooner. */
    double narrow = fabs((double)x);
    if (DBL_MIN < narrow && narrow < 0x1p1022) {
        uint64_t bits = 0;
        memcpy(&bits, &narrow, sizeof bits);
        bits &= UINT64_C(0x7ff) << 52;
        memcpy(&narrow, &bits, sizeof bits);
        return narrow > fabsl(x) ? narrow : 2 * narrow;
    }
    int exponent = 0;
    (void)frexpl(x, &exponent);
    return ldexpl(1, exponent);
}

/* The power of four that brings `largest` to just under `top`. Its root is exact. */
static inline bj_wide bj_scale_to(bj_wide largest, double top)
{
    return 1 / bj_square(bj_power_above(sqrtl(largest / top)));
}

#endif
