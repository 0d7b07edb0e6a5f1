/* One-pass loops that the compiler vectorizes by itself. Each instruction set includes a copy. */
#include <stdint.h>
#include <string.h>

#include "kernel/kernels.h"

static bj_pole_sums sum_poles(size_t n, const double *poles, const double *weights, double origin,
                              double offset)
{
    double value = 0, slope = 0;
#pragma omp simd reduction(+ : value, slope)
    for (size_t j = 0; j < n; j++) {
        double inverse = 1 / ((poles[j] - origin) - offset), term = weights[j] * inverse;
        value += term;
        slope += term * (inverse * offset);
    }
    return (bj_pole_sums){value, slope};
}

static double rescale(size_t n, const bj_scalar *x, const double *scale, double factor,
                      bj_scalar *y)
{
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < n; k++) {
        y[k] = x[k] * scale[k] * factor;
        largest = bj_larger(bj_size(y[k]), largest);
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

static double combine(size_t n, const bj_term *first, const bj_term *second, double *sum)
{
    const bj_term s = *first, t = *second;
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t r = 0; r < n; r++) {
        double x = s.factor.high * s.high[r], y = t.factor.high * t.high[r];
        double x_low = fma(s.factor.high, s.high[r], -x) +
                       (s.factor.high * s.low[r] + s.factor.low * s.high[r]);
        double y_low = fma(t.factor.high, t.high[r], -y) +
                       (t.factor.high * t.low[r] + t.factor.low * t.high[r]);
        double x_scale = s.weights[r] * s.scale, y_scale = t.weights[r] * t.scale;
        sum[r] = (x * x_scale + y * y_scale) + (x_low * x_scale + y_low * y_scale);
        double measured = sum[r] / bj_larger(s.weights[r] * s.unit, t.weights[r] * t.unit);
        squares += measured * measured;
    }
    return squares;
}
