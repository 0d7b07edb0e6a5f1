/* The type of a matrix entry. The numerical code is written over it, and is compiled once for real
 * entries and once, with BJ_COMPLEX_SCALARS, for complex ones. */
#ifndef BJ_MATRIX_SCALAR_H
#define BJ_MATRIX_SCALAR_H

#include <stdbool.h>

#include "support/numbers.h"

#ifdef BJ_COMPLEX_SCALARS

typedef double _Complex bj_scalar;
#define BJ_PARTS ((size_t)2) /* The doubles in a scalar. */

static inline bj_scalar bj_scalar_of(double real, double imaginary)
{
    return __builtin_complex(real, imaginary);
}

static inline double bj_real(bj_scalar x)
{
    return __builtin_creal(x);
}

static inline double bj_imaginary(bj_scalar x)
{
    return __builtin_cimag(x);
}

/* C's own product also looks for infinities, which keeps a loop from being vectorized. */
static inline bj_scalar bj_times(bj_scalar x, bj_scalar y)
{
    return bj_scalar_of(bj_real(x) * bj_real(y) - bj_imaginary(x) * bj_imaginary(y),
                        bj_real(x) * bj_imaginary(y) + bj_imaginary(x) * bj_real(y));
}

/* Re(conj(x) y) */
static inline double bj_overlap(bj_scalar x, bj_scalar y)
{
    return bj_real(x) * bj_real(y) + bj_imaginary(x) * bj_imaginary(y);
}

static inline bj_wide bj_wide_abs2(bj_scalar x)
{
    return bj_square(bj_real(x)) + bj_square(bj_imaginary(x));
}

static inline double bj_abs(bj_scalar x)
{
    return (double)sqrtl(bj_wide_abs2(x));
}

/* The larger part: cheaper than the modulus, and within a factor of sqrt 2 of it. */
static inline double bj_size(bj_scalar x)
{
    return bj_larger(fabs(bj_real(x)), fabs(bj_imaginary(x)));
}

/* Splits x into a real amplitude and a phase of modulus 1. */
static inline double bj_amplitude(bj_scalar x, bj_scalar *phase)
{
    bj_wide modulus = sqrtl(bj_wide_abs2(x));
    *phase = modulus > 0
                 ? bj_scalar_of((double)(bj_real(x) / modulus), (double)(bj_imaginary(x) / modulus))
                 : 1;
    return (double)modulus;
}

#else

typedef double bj_scalar;
#define BJ_PARTS ((size_t)1)

static inline bj_scalar bj_scalar_of(double real, double imaginary)
{
    (void)imaginary;
    return real;
}

static inline double bj_real(bj_scalar x)
{
    return x;
}

static inline double bj_imaginary(bj_scalar x)
{
    (void)x;
    return 0;
}

static inline bj_scalar bj_times(bj_scalar x, bj_scalar y)
{
    return x * y;
}

static inline double bj_overlap(bj_scalar x, bj_scalar y)
{
    return x * y;
}

static inline bj_wide bj_wide_abs2(bj_scalar x)
{
    return bj_square(x);
}

static inline double bj_abs(bj_scalar x)
{
    return fabs(x);
}

static inline double bj_size(bj_scalar x)
{
    return fabs(x);
}

/* A real amplitude keeps its sign. */
static inline double bj_amplitude(bj_scalar x, bj_scalar *phase)
{
    *phase = 1;
    return x;
}

#endif

static inline bj_scalar bj_conj(bj_scalar x)
{
    return bj_scalar_of(bj_real(x), -bj_imaginary(x));
}

static inline double bj_abs2(bj_scalar x)
{
    return bj_overlap(x, x);
}

/* For a factor that may lie outside the range of a double. */
static inline bj_scalar bj_scaled(bj_scalar x, bj_wide factor)
{
    return bj_scalar_of((double)(bj_real(x) * factor), (double)(bj_imaginary(x) * factor));
}

static inline bool bj_is_finite(bj_scalar x)
{
    return isfinite(bj_real(x)) && isfinite(bj_imaginary(x));
}

static inline bj_wide bj_sum_of_squares(size_t n, const bj_scalar *x)
{
    bj_wide sum = 0;
    for (size_t k = 0; k < n; k++)
        sum += bj_wide_abs2(x[k]);
    return sum;
}

#endif
