/* The reference kernels. They also serve operands too small to fill a vector. */
#include "kernel/streams.h"

static void multiply(const bj_multiplication *p)
{
    for (size_t c = 0; c < p->columns; c++)
        for (size_t r = 0; r < p->rows; r++) {
            const bj_scalar *left = p->left + r;
            bj_scalar sum = 0;
            for (const bj_strided *right = p->right; right < p->right + 2; right++)
                for (size_t k = 0; k < right->depth; k++, left += p->left_stride)
                    sum += bj_times(*left, bj_strided_entry(right, k, c));
            bj_scalar *out = p->out + r + c * p->out_stride;
            *out = p->adds ? *out + sum : sum;
        }
}

static void four_columns_times(size_t n, const bj_scalar *a, size_t stride, const bj_scalar *x,
                               bj_scalar *y)
{
    for (size_t c = 0; c < 4; c++, a += stride) {
        bj_scalar sum = bj_real(a[c]) * x[c], x_c = x[c];
#pragma omp simd reduction(+ : sum)
        for (size_t r = c + 1; r < n + 4; r++) {
            y[r] += bj_times(a[r], x_c);
            sum += bj_times(bj_conj(a[r]), x[r]);
        }
        y[c] += sum;
    }
}

static double eliminate(size_t n, bj_scalar a, const bj_scalar *x, bj_scalar *y)
{
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < n; k++) {
        y[k] -= bj_times(a, x[k]);
        largest = bj_larger(bj_size(y[k]), largest);
    }
    return largest;
}

static void subtract_outer(size_t n, const bj_scalar *x, const bj_scalar *y, bj_scalar *a)
{
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r < n; r++)
            a[r + c * n] -= bj_times(x[r], y[c]);
}

/* The tangent that annihilates a_pq: trigonometric if `kind` is 1, and hyperbolic if it is -1. */
static double tangent(double a_pp, double a_qq, double a_pq, double kind)
{
    double gap = kind * a_qq / 2 - a_pp / 2;
    double size = bj_larger(fabs(gap), fabs(a_pq));
    double x = kind < 0 ? -1 : gap / size, y = a_pq / size;
    return y / (x + copysign(sqrt(bj_larger(x * x + kind * y * y, BJ_SMALLEST_RADICAND)), x));
}

static void rotate(const bj_pivot_problem *pivot, size_t p, size_t q)
{
    size_t n = pivot->order;
    bj_scalar *a = pivot->a, *u = pivot->u, phase = 1;
    double a_pp = bj_real(a[p * n + p]), a_qq = bj_real(a[q * n + q]);
    double a_pq = bj_amplitude(a[p * n + q], &phase);
    double kind = (p < pivot->positive) == (q < pivot->positive) ? 1 : -1;
    double t = tangent(a_pp, a_qq, a_pq, kind), c = 1 / sqrt(1 + kind * t * t);
    bj_scalar s = t * c * phase;

    for (size_t k = 0; k < n; k++) {
        bj_scalar x = a[p * n + k], y = a[q * n + k];
        a[p * n + k] = c * x - bj_times(kind * s, y);
        a[q * n + k] = bj_times(bj_conj(s), x) + c * y;
        a[k * n + p] = bj_conj(a[p * n + k]);
        a[k * n + q] = bj_conj(a[q * n + k]);
        x = u[k * n + p], y = u[k * n + q];
        u[k * n + p] = c * x - bj_times(kind * bj_conj(s), y);
        u[k * n + q] = bj_times(s, x) + c * y;
    }
    a[p * n + p] = a_pp - kind * t * a_pq;
    a[q * n + q] = a_qq + t * a_pq;
    a[p * n + q] = a[q * n + p] = 0;
}

static void diagonalize(const bj_pivot_problem *pivot)
{
    size_t n = pivot->order;
    const bj_scalar *a = pivot->a;
    memset(pivot->u, 0, n * n * sizeof *pivot->u);
    for (size_t k = 0; k < n; k++)
        pivot->u[k * n + k] = 1;

    bool rotated = true;
    for (size_t sweep = 0; rotated && sweep < pivot->max_sweeps; sweep++) {
        rotated = false;
        for (size_t p = 0; p + 1 < n && (n < BJ_LONG_STEP || !bj_team_cancelled(pivot->team)); p++)
            for (size_t q = p + 1; q < n; q++)
                if (!bj_negligible(a[p * n + q], sqrt(bj_size(a[p * n + p])),
                                   sqrt(bj_size(a[q * n + q])), pivot->tolerance)) {
                    rotate(pivot, p, q);
                    rotated = true;
                }
    }
}

#define shear NULL
#define accumulate NULL

const bj_kernels bj_plain_kernels = BJ_KERNEL_TABLE;
