#include "kernel/ordering.h"

#include <string.h>

#include <blockjacobi/contraction.h>

#include "kernel/invert.h"
#include "matrix/blas.h"

static double sum_of_squares(size_t n, const bj_scalar *x)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < n; k++)
        sum += bj_abs2(x[k]);
    return sum;
}

/* If |U_ij|_F^2 < 1/2, then sigma_min(U_ii) exceeds the norm of every column of U_ij, and at each
 * stage pivoted QR prefers a column of U_ii. */
static bool is_dominant(size_t n, size_t leading, const bj_scalar *u)
{
    double sum = 0;
    for (size_t r = 0; r < leading; r++)
        sum += sum_of_squares(n - leading, u + r * n + leading);
    return sum < 0.5;
}

/* Pivoted QR picks the same columns as pivoted Cholesky of their Gram matrix, which here is a
 * projector and so loses nothing. The picked columns are left with a negative `remaining`. */
static void pick_columns(size_t n, size_t leading, const bj_scalar *u, double *restrict remaining,
                         bj_scalar *factor)
{
    memset(remaining, 0, n * sizeof *remaining);
    for (size_t r = 0; r < leading; r++)
        for (size_t c = 0; c < n; c++)
            remaining[c] += bj_abs2(u[r * n + c]);

    for (size_t stage = 0; stage < leading; stage++) {
        size_t best = 0;
        for (size_t c = 1; c < n; c++)
            best = remaining[c] > remaining[best] ? c : best;

        bj_scalar *restrict row = memset(factor + stage * n, 0, n * sizeof *row);
        for (size_t r = 0; r < leading + stage; r++) {
            const bj_scalar *source = r < leading ? u + r * n : factor + (r - leading) * n;
            bj_scalar weight = bj_conj(r < leading ? source[best] : -source[best]);
            for (size_t c = 0; c < n; c++)
                row[c] += bj_times(weight, source[c]);
        }
        double scale = 1 / sqrt(remaining[best]);
        for (size_t c = 0; c < n; c++) {
            row[c] *= scale;
            remaining[c] -= bj_abs2(row[c]);
        }
        remaining[best] = -INFINITY;
    }
}

bool bj_order_ubc(size_t n, size_t leading, const bj_scalar *u, uint32_t *ordering,
                  bj_scalar *scratch)
{
    if (is_dominant(n, leading, u))
        return false;
    double *remaining = (double *)scratch;
    pick_columns(n, leading, u, remaining, scratch + n);

    /* Only the columns that change blocks move. */
    for (uint32_t c = 0; c < n; c++)
        ordering[c] = c;
    for (uint32_t out = 0, in = (uint32_t)leading; out < leading; out++) {
        if (remaining[out] == -INFINITY)
            continue;
        while (in < n && remaining[in] != -INFINITY)
            in++;
        if (in < n) {
            ordering[out] = in;
            ordering[in++] = out;
        }
    }
    return true;
}

void bj_order_sorted(size_t n, size_t boundary, const bj_scalar *a, uint32_t *ordering)
{
    for (uint32_t next = 0; next < n; next++) {
        size_t place = next, floor = next < boundary ? 0 : boundary;
        for (; place > floor &&
               bj_real(a[ordering[place - 1] * (n + 1)]) < bj_real(a[next * (n + 1)]);
             place--)
            ordering[place] = ordering[place - 1];
        ordering[place] = next;
    }
}

bool bj_order_is_ubc(const bj_kernels *kernels, size_t n, size_t leading, const bj_scalar *u,
                     const uint32_t *ordering, bj_scalar *scratch)
{
    size_t size = leading * leading;
    for (size_t r = 0; r < leading; r++)
        for (size_t c = 0; c < leading; c++)
            scratch[r * leading + c] = u[r * n + ordering[c]];
    if (sum_of_squares(size, scratch) > (double)leading - 0.5)
        return true; /* As in is_dominant(). */

    /* Below 2^-40 the computed inverse could not be trusted. */
    double bound = exp2(fmax(bj_log2_gamma(leading, n - leading), -40));
    bj_invert_small(kernels, leading, scratch, scratch + size);
    return 1.01 * bound * sqrt(sum_of_squares(size, scratch)) <= 1;
}

void bj_order_apply(size_t n, const uint32_t *ordering, bj_scalar *a, bj_scalar *u,
                    bj_scalar *scratch)
{
    size_t first = 0, end = n;
    while (first < n && ordering[first] == first)
        first++;
    while (end > first && ordering[end - 1] == end - 1)
        end--;
    if (first == end)
        return;
    memcpy(scratch, a, n * n * sizeof *a);
    for (size_t r = 0; r < n; r++) {
        bj_scalar *restrict a_row = a + r * n, *restrict u_row = u + r * n;
        const bj_scalar *old_a = scratch + ordering[r] * n;
        const bj_scalar *old_u = memcpy(scratch + n * n, u_row, n * sizeof *u);
        memcpy(a_row, old_a, n * sizeof *a);
        for (size_t c = first; c < end; c++) {
            a_row[c] = old_a[ordering[c]];
            u_row[c] = old_u[ordering[c]];
        }
    }
}

double bj_smallest_cosine(size_t n, size_t leading, const bj_scalar *u, bj_scalar *scratch)
{
    for (size_t r = 0; r < leading; r++)
        memcpy(scratch + r * leading, u + r * n, leading * sizeof *u);
    return bj_smallest_singular_value(bj_packed(scratch, leading, leading),
                                      scratch + leading * leading);
}
