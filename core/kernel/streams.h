/* One-pass loops that the compiler vectorizes by itself. Each instruction set includes a copy. */
#include <stdint.h>
#include <string.h>

#include "kernel/kernels.h"

static double eliminate(size_t n, double a, const double *x, double *y)
{
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < n; k++) {
        y[k] -= a * x[k];
        largest = fabs(y[k]) > largest ? fabs(y[k]) : largest;
    }
    return largest;
}

static double rescale(size_t n, const double *x, const double *scale, double factor, double *y)
{
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < n; k++) {
        y[k] = x[k] * scale[k] * factor;
        largest = fabs(y[k]) > largest ? fabs(y[k]) : largest;
    }
    return largest;
}

static inline uint64_t magnitude_bits(double x)
{
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return bits << 1;
}

static unsigned split(size_t n, const double *x, double grid, double *slice, double *rest)
{
    /* The doubles next to this one are `grid` apart, so adding it rounds, and the rest is exact. */
    double shift = 0x1.8p52 * grid;
    uint64_t in_slice = 0, in_rest = 0;
#pragma omp simd reduction(| : in_slice, in_rest)
    for (size_t k = 0; k < n; k++) {
        double rounded = (x[k] + shift) - shift, remainder = x[k] - rounded;
        in_slice |= magnitude_bits(slice[k] = rounded);
        in_rest |= magnitude_bits(rest[k] = remainder);
    }
    return (in_slice ? BJ_NONZERO_SLICE : 0) | (in_rest ? BJ_NONZERO_REST : 0);
}
