#include "prepare/dense.h"

#include <cblas.h>
#include <string.h>

#include "support/memory.h"

enum {
    MIRROR_TILE = 32,
    DIVISION_STRIP = 128,
};

double bj_largest_entry(size_t n, const double *a, const bj_team *team)
{
    double largest = 0;
#pragma omp parallel for simd num_threads(team->threads) reduction(max : largest)
    for (size_t k = 0; k < n * n; k++)
        largest = bj_larger(fabs(a[k]), largest);
    return largest;
}

bool bj_is_diagonal(size_t n, const double *a)
{
    for (size_t c = 0; c < n; c++)
        for (size_t r = c + 1; r < n; r++)
            if (a[r + c * n] != 0)
                return false;
    return true;
}

bj_wide bj_copy_scaled(size_t n, const double *a, double top, double *copy, const bj_team *team)
{
    bj_wide scale = bj_scale_to(bj_largest_entry(n, a, team), top);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < n; c++) {
        memset(copy + c * n, 0, c * sizeof *copy);
        for (size_t r = c; r < n; r++)
            copy[r + c * n] = (double)(scale * a[r + c * n]);
    }
    return scale;
}

void bj_mirror_lower(size_t n, double *a, const bj_team *team)
{
#pragma omp parallel for num_threads(team->threads) schedule(static, 1)
    for (size_t first = 0; first < n; first += MIRROR_TILE)
        for (size_t r = 0, last = bj_min(first + MIRROR_TILE, n); r < last; r++)
            for (size_t c = bj_max(first, r + 1); c < last; c++)
                a[r + c * n] = a[c + r * n];
}

bj_status bj_scatter_rows(size_t n, const uint32_t *rows, double *x, const bj_team *team)
{
    BJ_SCOPED double *scratch = bj_allocate((size_t)team->threads * n, sizeof *scratch);
    if (!scratch)
        return BJ_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < n; c++) {
        const double *old = memcpy(bj_own_scratch(scratch, n), x + c * n, n * sizeof *x);
        for (size_t k = 0; k < n; k++)
            x[rows[k] + c * n] = old[k];
    }
    return BJ_OK;
}

void bj_normalize_columns(size_t n, double *x, bj_wide *lengths, const bj_team *team)
{
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < n; c++) {
        bj_wide length = sqrtl(bj_sum_of_squares(n, x + c * n));
        bj_wide inverse = length > 0 ? 1 / length : 0;
        for (size_t r = 0; r < n; r++)
            x[r + c * n] = (double)(x[r + c * n] * inverse);
        if (lengths)
            lengths[c] = length;
    }
}

bj_status bj_divide(size_t n, const double *lower, bj_division side, double *x, bj_team *team)
{
    bool by_rows = side == BJ_TIMES_INVERSE_TRANSPOSE;
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t first = 0; first < n; first += DIVISION_STRIP) {
        int order = (int)n, count = (int)bj_min(DIVISION_STRIP, n - first);
        if (!bj_team_cancelled(team))
            cblas_dtrsm(CblasColMajor, by_rows ? CblasRight : CblasLeft, CblasLower,
                        side == BJ_INVERSE_TIMES ? CblasNoTrans : CblasTrans, CblasNonUnit,
                        by_rows ? count : order, by_rows ? order : count, 1, lower, order,
                        x + (by_rows ? first : first * n), order);
    }
    return bj_team_status(team);
}

bj_status bj_divide_both_sides(size_t n, const double *lower, double *a, bj_team *team)
{
    bj_mirror_lower(n, a, team);
    bj_status status = bj_divide(n, lower, BJ_INVERSE_TIMES, a, team);
    status = status ? status : bj_divide(n, lower, BJ_TIMES_INVERSE_TRANSPOSE, a, team);
    bj_mirror_lower(n, a, team);
    return status;
}
