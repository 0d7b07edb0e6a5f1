#include "kernel/ordering.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* If |U_ij|_F^2 < 1/2, then sigma_min(U_ii) exceeds the norm of every column of U_ij, and at each
 * stage pivoted QR prefers a column of U_ii. */
static bool is_dominant(size_t n, size_t leading, const double *u)
{
    double sum = 0;
    for (size_t r = 0; r < leading; r++)
        for (size_t c = leading; c < n; c++)
            sum += u[r * n + c] * u[r * n + c];
    return sum < 0.5;
}

/* Pivoted QR picks the same columns as pivoted Cholesky of their Gram matrix, which here is a
 * projector and so loses nothing. The picked columns are left with a negative `remaining`. */
static void pick_columns(size_t n, size_t leading, const double *u, double *restrict remaining,
                         double *factor)
{
    memset(remaining, 0, n * sizeof *remaining);
    for (size_t r = 0; r < leading; r++)
        for (size_t c = 0; c < n; c++)
            remaining[c] += u[r * n + c] * u[r * n + c];

    for (size_t stage = 0; stage < leading; stage++) {
        size_t best = 0;
        for (size_t c = 1; c < n; c++)
            best = remaining[c] > remaining[best] ? c : best;

        double *restrict row = memset(factor + stage * n, 0, n * sizeof *row);
        for (size_t r = 0; r < leading + stage; r++) {
            const double *source = r < leading ? u + r * n : factor + (r - leading) * n;
            double weight = r < leading ? source[best] : -source[best];
            for (size_t c = 0; c < n; c++)
                row[c] += weight * source[c];
        }
        double scale = 1 / sqrt(remaining[best]);
        for (size_t c = 0; c < n; c++) {
            row[c] *= scale;
            remaining[c] -= row[c] * row[c];
        }
        remaining[best] = -INFINITY;
    }
}

bool bj_order_ubc(size_t n, size_t leading, const double *u, uint32_t *ordering, double *scratch)
{
    if (is_dominant(n, leading, u))
        return false;
    double *remaining = scratch;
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

void bj_order_sorted(size_t n, size_t boundary, const double *a, uint32_t *ordering)
{
    for (uint32_t next = 0; next < n; next++) {
        size_t place = next, floor = next < boundary ? 0 : boundary;
        for (; place > floor && a[ordering[place - 1] * (n + 1)] < a[next * (n + 1)]; place--)
            ordering[place] = ordering[place - 1];
        ordering[place] = next;
    }
}

void bj_order_apply(size_t n, const uint32_t *ordering, double *a, double *u, double *scratch)
{
    memcpy(scratch, a, n * n * sizeof *a);
    for (size_t r = 0; r < n; r++)
        for (size_t c = 0; c < n; c++)
            a[r * n + c] = scratch[ordering[r] * n + ordering[c]];
    memcpy(scratch, u, n * n * sizeof *u);
    for (size_t r = 0; r < n; r++)
        for (size_t c = 0; c < n; c++)
            u[r * n + c] = scratch[r * n + ordering[c]];
}

double bj_smallest_cosine(size_t n, size_t leading, const double *u, double *scratch)
{
    double *block = scratch, *values = block + leading * leading, *work = values + leading;
    for (size_t r = 0; r < leading; r++)
        memcpy(block + r * leading, u + r * n, leading * sizeof *u);
    int order = (int)leading;
    int failed = LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', order, order, block, order, values,
                                     NULL, 1, NULL, 1, work, 5 * order);
    return failed ? NAN : values[leading - 1];
}
