#include "prepare/dual.h"

#include <cblas.h>

#include "support/memory.h"

/* A row this many times longer than a column is better served by the dual. */
static const double long_row = 0x1p10;

/* Without a row this much longer than some column, the errors are too small to matter. */
static const double strong_grading = 0x1p20;

/* G J G' = T K T' with T triangular. K is J, but for a 2 by 2 reflection in each such pivot. */
typedef struct {
    double diagonal, below;
} middle;

static void triangularize(bj_factor *factor, middle *k)
{
    size_t n = factor->n;
    for (size_t p = 0; p < n; p++) {
        double sign = factor->negative[p] ? -1 : 1, *x = factor->g + p + p * n;
        k[p] = (middle){sign, 0};
        if (p + 1 == n || x[n] == 0)
            continue;
        double length = hypot(x[0], x[n]), c = x[0] / length, s = x[n] / length;
        cblas_drot((int)(n - p), x, 1, x + n, 1, c, s);
        k[p] = (middle){sign * (c - s) * (c + s), -2 * sign * c * s};
        k[p + 1] = (middle){-k[p].diagonal, 0};
        p++;
    }
}

static void multiply_by_middle(size_t n, const middle *k, double *y)
{
    double from_above = 0;
    for (size_t p = 0; p < n; p++) {
        double old = y[p];
        y[p] = from_above + k[p].diagonal * old + (p + 1 < n ? k[p].below * y[p + 1] : 0);
        from_above = k[p].below * old;
    }
}

/* The dual column is lambda A^-1 x. With sigma = sqrt|lambda| on either side, nothing overflows. */
bj_status bj_sharpen_by_dual(bj_factor *factor, const double *d, const bj_wide *values,
                             double tolerance, double *x, bj_team *team)
{
    size_t n = factor->n;
    BJ_SCOPED double *sigma = bj_allocate(n, sizeof *sigma);
    if (!sigma)
        return BJ_OUT_OF_MEMORY;
    double longest = 0, shortest = INFINITY;
    for (size_t j = 0; j < n; j++) {
        sigma[j] = (double)sqrtl(factor->scale * fabsl(values[j]));
        longest = bj_larger(longest, d[j]);
        shortest = fmin(shortest, sigma[j]);
    }
    if (longest <= strong_grading * shortest)
        return BJ_OK;

    BJ_SCOPED middle *k = bj_allocate(n, sizeof *k);
    BJ_SCOPED double *dual = bj_allocate(n * n, sizeof *dual);
    if (!k || !dual)
        return BJ_OUT_OF_MEMORY;
    triangularize(factor, k);
#pragma omp parallel for num_threads(team->threads)
    for (size_t j = 0; j < n; j++)
        for (size_t r = 0; r < n; r++)
            dual[r + j * n] = sigma[j] * x[r + j * n];
    bj_status status = bj_divide(n, factor->g, BJ_INVERSE_TIMES, dual, team);
#pragma omp parallel for num_threads(team->threads)
    for (size_t j = 0; j < n; j++)
        multiply_by_middle(n, k, dual + j * n);
    status = status ? status : bj_divide(n, factor->g, BJ_INVERSE_TRANSPOSE_TIMES, dual, team);

#pragma omp parallel for num_threads(team->threads)
    for (size_t j = 0; j < n; j++)
        for (size_t r = 0; r < n; r++) {
            double entry = (values[j] < 0 ? -sigma[j] : sigma[j]) * dual[r + j * n];
            if (d[r] > long_row * sigma[j] && fabs(entry - x[r + j * n]) <= 4 * tolerance)
                x[r + j * n] = entry;
        }
    return status;
}
