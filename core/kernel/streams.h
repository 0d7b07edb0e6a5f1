/* One-pass loops that the compiler vectorizes by itself. Each instruction set includes a copy. */
#include <stdint.h>
#include <string.h>

#include "kernel/kernels.h"

#ifdef FP_FAST_FMA
#define MULTIPLY_ADD(a, b, c) fma(a, b, c)
#else
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#endif

static void four_columns_times(size_t n, const double *a, size_t stride, const double *x, double *y)
{
    const double *a0 = a, *a1 = a0 + stride, *a2 = a1 + stride, *a3 = a2 + stride;
    double x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
    double y0 = a0[0] * x0 + a0[1] * x1 + a0[2] * x2 + a0[3] * x3;
    double y1 = a0[1] * x0 + a1[1] * x1 + a1[2] * x2 + a1[3] * x3;
    double y2 = a0[2] * x0 + a1[2] * x1 + a2[2] * x2 + a2[3] * x3;
    double y3 = a0[3] * x0 + a1[3] * x1 + a2[3] * x2 + a3[3] * x3;
#pragma omp simd reduction(+ : y0, y1, y2, y3)
    for (size_t k = 4; k < n + 4; k++) {
        double b0 = a0[k], b1 = a1[k], b2 = a2[k], b3 = a3[k], x_k = x[k];
        y[k] = MULTIPLY_ADD(b0, x0,
                            MULTIPLY_ADD(b1, x1, MULTIPLY_ADD(b2, x2, MULTIPLY_ADD(b3, x3, y[k]))));
        y0 = MULTIPLY_ADD(b0, x_k, y0);
        y1 = MULTIPLY_ADD(b1, x_k, y1);
        y2 = MULTIPLY_ADD(b2, x_k, y2);
        y3 = MULTIPLY_ADD(b3, x_k, y3);
    }
    y[0] += y0, y[1] += y1, y[2] += y2, y[3] += y3;
}

static double eliminate(size_t n, double a, const double *x, double *y)
{
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < n; k++) {
        y[k] = MULTIPLY_ADD(-a, x[k], y[k]);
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
