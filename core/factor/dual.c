#include "factor/dual.h"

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
        double sign = factor->negative[p] ? -1 : 1;
        bj_scalar *x = bj_at(factor->g, p, p);
        k[p] = (middle){sign, 0};
        if (p + 1 == n || x[n] == 0)
            continue;
        double length = hypot(bj_real(x[0]), bj_real(x[n]));
        double c = bj_real(x[0]) / length, s = bj_real(x[n]) / length;
        bj_rotate(n - p, x, x + n, c, s);
        k[p] = (middle){sign * (c - s) * (c + s), -2 * sign * c * s};
        k[p + 1] = (middle){-k[p].diagonal, 0};
        p++;
    }
}

static void multiply_by_middle(size_t n, const middle *k, bj_scalar *y)
{
    bj_scalar from_above = 0;
    for (size_t p = 0; p < n; p++) {
        bj_scalar old = y[p];
        y[p] = from_above + k[p].diagonal * old + (p + 1 < n ? k[p].below * y[p + 1] : 0);
        from_above = k[p].below * old;
    }
}

/* The dual column is lambda A^-1 x. With sigma = sqrt|lambda| on either side, nothing overflows. */
bj_status bj_sharpen_by_dual(bj_factor *factor, const double *d, const bj_wide *values,
                             double tolerance, bj_matrix x, bj_team *team)
{
    size_t n = factor->n;
    BJ_SCOPED double *sigma = bj_allocate(n, sizeof *sigma);
    BJ_NEED(sigma);
    double longest = 0, shortest = INFINITY;
    for (size_t j = 0; j < n; j++) {
        sigma[j] = (double)sqrtl(factor->scale * fabsl(values[j]));
        longest = bj_larger(longest, d[j]);
        shortest = fmin(shortest, sigma[j]);
    }
    if (longest <= strong_grading * shortest)
        return BJ_OK;

    BJ_SCOPED middle *k = bj_allocate(n, sizeof *k);
    BJ_OWNED(bj_matrix) dual = {0};
    BJ_NEED(k);
    BJ_TRY(bj_matrix_make(n, n, &dual));
    triangularize(factor, k);
#pragma omp parallel for num_threads(team->threads)
    for (size_t j = 0; j < n; j++)
        for (size_t r = 0; r < n; r++)
            *bj_at(dual, r, j) = sigma[j] * *bj_at(x, r, j);
    BJ_TRY(bj_divide(BJ_LEFT, factor->g, BJ_AS_IS, dual, team));
#pragma omp parallel for num_threads(team->threads)
    for (size_t j = 0; j < n; j++)
        multiply_by_middle(n, k, bj_column(dual, j));
    BJ_TRY(bj_divide(BJ_LEFT, factor->g, BJ_ADJOINT, dual, team));

#pragma omp parallel for num_threads(team->threads)
    for (size_t j = 0; j < n; j++)
        for (size_t r = 0; r < n; r++) {
            bj_scalar entry = (values[j] < 0 ? -sigma[j] : sigma[j]) * *bj_at(dual, r, j);
            if (d[r] > long_row * sigma[j] && bj_size(entry - *bj_at(x, r, j)) <= 4 * tolerance)
                *bj_at(x, r, j) = entry;
        }
    return BJ_OK;
}

size_t bj_dual_memory(size_t n)
{
    return bj_matrix_memory(n, n);
}
