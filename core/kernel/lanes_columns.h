/* The passes down columns that the reductions and the factorizations spend their time in. */
#include "kernel/lanes.h"

/* The sum of conj(b) x over some rows, from the sums of b x and of b times x swapped. */
LANES_INLINE bj_scalar inner_product(lanes straight, lanes crossed)
{
    double real = 0, imaginary = 0;
    for (int lane = 0; lane < LANES; lane += 2) {
        real += straight[lane] + straight[lane + 1];
        imaginary += crossed[lane] - crossed[lane + 1];
    }
    return bj_scalar_of(real, imaginary);
}

/* The block on the diagonal, and the rows up to `end` that fill no vector. */
LANES_INLINE void top_rows_times(size_t end, const bj_scalar *a, size_t stride,
                                 const bj_scalar *restrict x, bj_scalar *restrict y,
                                 bj_scalar sums[4])
{
#pragma GCC unroll 4
    for (size_t r = 0; r < 4; r++) {
        sums[r] = y[r] + bj_real(a[r + r * stride]) * x[r];
#pragma GCC unroll 4
        for (size_t c = 0; c < r; c++) {
            sums[r] += bj_times(a[r + c * stride], x[c]);
            sums[c] += bj_times(bj_conj(a[r + c * stride]), x[r]);
        }
    }
    for (size_t r = 4; r < end; r++) {
        bj_scalar sum = y[r];
#pragma GCC unroll 4
        for (size_t c = 0; c < 4; c++) {
            sum += bj_times(a[r + c * stride], x[c]);
            sums[c] += bj_times(bj_conj(a[r + c * stride]), x[r]);
        }
        y[r] = sum;
    }
}

static void four_columns_times(size_t n, const bj_scalar *a, size_t stride, const bj_scalar *x,
                               bj_scalar *y)
{
    size_t top = 4 + n % SCALARS;
    bj_scalar sums[4];
    top_rows_times(top, a, stride, x, y, sums);
    lanes real[4], imaginary[4], straight[4] = {0}, crossed[4] = {0};
    for (size_t c = 0; c < 4; c++)
        real[c] = broadcast(bj_real(x[c])), imaginary[c] = broadcast(bj_imaginary(x[c]));
    for (size_t r = top; r < n + 4; r += SCALARS) {
        lanes x_r = load_once(x + r), sum = load(y + r), to_turn = {0};
#pragma GCC unroll 4
        for (size_t c = 0; c < 4; c++) {
            lanes b = load_once(a + r + c * stride);
            sum = lanes_fma(b, real[c], sum);
            straight[c] = lanes_fma(b, x_r, straight[c]);
            if (BJ_PARTS > 1) {
                to_turn = lanes_fma(b, imaginary[c], to_turn);
                crossed[c] = lanes_fma(b, lanes_swap(x_r), crossed[c]);
            }
        }
        store(y + r, BJ_PARTS > 1 ? sum + turned(to_turn, quarter_turn(false)) : sum);
    }
#pragma GCC unroll 4
    for (size_t c = 0; c < 4; c++)
        y[c] = sums[c] + inner_product(straight[c], crossed[c]);
}

/* y - a x */
LANES_INLINE lanes less_multiple(lanes y, bj_scalar a, lanes x)
{
    y = lanes_fma(broadcast(-bj_real(a)), x, y);
    if (BJ_PARTS > 1)
        y = lanes_fma(broadcast(bj_imaginary(a)), turned(x, quarter_turn(true)), y);
    return y;
}

/* The last vector is found first and stored last, so that it may overlap the one before it. */
static double eliminate(size_t n, bj_scalar a, const bj_scalar *x, bj_scalar *y)
{
    if (n < SCALARS)
        return NARROWER.eliminate(n, a, x, y);
    size_t end = n - SCALARS;
    lanes last = less_multiple(load(y + end), a, load(x + end));
    lanes sizes = lanes_max(magnitude(last), broadcast(0));
#pragma GCC unroll 2
    for (size_t k = 0; k < end; k += SCALARS) {
        lanes entries = less_multiple(load(y + k), a, load(x + k));
        store(y + k, entries);
        sizes = lanes_max(magnitude(entries), sizes);
    }
    store(y + end, last);
    double largest = 0;
    for (int lane = 0; lane < LANES; lane++)
        largest = bj_larger(sizes[lane], largest);
    return largest;
}

static void subtract_outer(size_t n, const bj_scalar *x, const bj_scalar *y, bj_scalar *a)
{
    size_t r = 0;
    for (; r + SCALARS <= n; r += SCALARS) {
        lanes x_r = load(x + r);
#pragma GCC unroll 4
        for (size_t c = 0; c < n; c++)
            store(a + r + c * n, less_multiple(load(a + r + c * n), y[c], x_r));
    }
    for (; r < n; r++)
        for (size_t c = 0; c < n; c++)
            a[r + c * n] -= bj_times(x[r], y[c]);
}
