/* One-pass loops that the compiler vectorizes by itself. Each instruction set includes a copy. */
#include <stdint.h>
#include <string.h>

#include "kernel/kernels.h"

#ifdef FP_FAST_FMA
#define MULTIPLY_ADD(a, b, c) fma(a, b, c)
#else
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#endif

/* a b + c */
static inline bj_scalar multiply_add(bj_scalar a, bj_scalar b, bj_scalar c)
{
    double real = MULTIPLY_ADD(bj_real(a), bj_real(b), bj_real(c));
    if (BJ_PARTS == 1)
        return real;
    double imaginary = MULTIPLY_ADD(bj_real(a), bj_imaginary(b), bj_imaginary(c));
    return bj_scalar_of(MULTIPLY_ADD(-bj_imaginary(a), bj_imaginary(b), real),
                        MULTIPLY_ADD(bj_imaginary(a), bj_real(b), imaginary));
}

/* Row r of the 4 by 4 block on the diagonal, times x. */
static inline bj_scalar corner_times(const bj_scalar *a, size_t stride, size_t r,
                                     const bj_scalar *x)
{
    bj_scalar sum = 0;
    for (size_t c = 0; c < 4; c++) {
        bj_scalar entry = c < r ? a[r + c * stride] : bj_conj(a[c + r * stride]);
        sum += bj_times(c == r ? bj_real(entry) : entry, x[c]);
    }
    return sum;
}

static void four_columns_times(size_t n, const bj_scalar *a, size_t stride, const bj_scalar *x,
                               bj_scalar *y)
{
    const bj_scalar *a0 = a, *a1 = a0 + stride, *a2 = a1 + stride, *a3 = a2 + stride;
    bj_scalar x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
    bj_scalar y0 = corner_times(a, stride, 0, x), y1 = corner_times(a, stride, 1, x);
    bj_scalar y2 = corner_times(a, stride, 2, x), y3 = corner_times(a, stride, 3, x);
#pragma omp simd reduction(+ : y0, y1, y2, y3)
    for (size_t k = 4; k < n + 4; k++) {
        bj_scalar b0 = a0[k], b1 = a1[k], b2 = a2[k], b3 = a3[k], x_k = x[k];
        y[k] = multiply_add(b0, x0,
                            multiply_add(b1, x1, multiply_add(b2, x2, multiply_add(b3, x3, y[k]))));
        y0 = multiply_add(bj_conj(b0), x_k, y0);
        y1 = multiply_add(bj_conj(b1), x_k, y1);
        y2 = multiply_add(bj_conj(b2), x_k, y2);
        y3 = multiply_add(bj_conj(b3), x_k, y3);
    }
    y[0] += y0, y[1] += y1, y[2] += y2, y[3] += y3;
}

static double eliminate(size_t n, bj_scalar a, const bj_scalar *x, bj_scalar *y)
{
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < n; k++) {
        y[k] = multiply_add(-a, x[k], y[k]);
        largest = bj_larger(bj_size(y[k]), largest);
    }
    return largest;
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
