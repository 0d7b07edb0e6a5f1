#include "prepare/factor.h"

#include <stdlib.h>

#include "support/fail.h"
#include "support/memory.h"

bj_status bj_factor_make(size_t n, bj_factor *factor)
{
    *factor = (bj_factor){.n = n, .scale = 1};
    factor->g = bj_allocate(n * n, sizeof *factor->g);
    factor->negative = bj_allocate(n, sizeof *factor->negative);
    factor->rows = bj_allocate(n, sizeof *factor->rows);
    factor->exchanges = bj_allocate(n, sizeof *factor->exchanges);
    bool complete = factor->g && factor->negative && factor->rows && factor->exchanges;
    return complete ? BJ_OK : BJ_OUT_OF_MEMORY;
}

void bj_factor_free(bj_factor *factor)
{
    free(factor->g);
    free(factor->negative);
    free(factor->rows);
    free(factor->exchanges);
    *factor = (bj_factor){0};
}

static void reset(bj_factor *factor, bj_wide scale)
{
    factor->scale = scale;
    factor->rank = 0;
    for (uint32_t k = 0; k < factor->n; k++) {
        factor->negative[k] = false;
        factor->rows[k] = factor->exchanges[k] = k;
    }
}

void bj_factor_load(bj_factor *factor, const double *a, const bj_team *team)
{
    reset(factor, bj_copy_scaled(factor->n, a, BJ_TOP, factor->g, team));
}

void bj_factor_adopt(bj_factor *factor, double **a)
{
    double *unused = factor->g;
    factor->g = *a;
    *a = unused;
    reset(factor, 1);
}

bj_status bj_factor_definite(bj_factor *factor, const double *a, const char *name, bj_team *team,
                             bj_error *error)
{
    bj_factor_load(factor, a, team);
    bj_status status = bj_cholesky(factor, true, team);
    if (status != BJ_NOT_POSITIVE_DEFINITE)
        return status;
    size_t k = factor->rank;
    return bj_fail(error, status,
                   "%s is not positive definite to working precision: pivot %zu of its Cholesky "
                   "factorization, in row %u, is %.3Lg",
                   name, k + 1, factor->rows[k] + 1,
                   factor->g[k * (factor->n + 1)] / factor->scale);
}

void bj_factor_row_lengths(const bj_factor *factor, double *lengths, const bj_team *team)
{
    size_t n = factor->n;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t r = 0; r < n; r++) {
        bj_wide sum = 0;
        for (size_t c = 0; c < bj_min(r + 2, n); c++)
            sum += bj_square(factor->g[r + c * n]);
        lengths[r] = (double)sqrtl(sum);
    }
}

static void swap(double *x, double *y)
{
    double old = *x;
    *x = *y;
    *y = old;
}

void bj_factor_exchange(bj_factor *factor, size_t first, size_t k, size_t later)
{
    size_t n = factor->n;
    double *g = factor->g;
    uint32_t row = factor->rows[k];
    factor->rows[k] = factor->rows[later];
    factor->rows[later] = row;
    factor->exchanges[k] = (uint32_t)later;

    for (size_t c = first; c < k; c++)
        swap(&g[k + c * n], &g[later + c * n]);
    swap(&g[k + k * n], &g[later + later * n]);
    for (size_t between = k + 1; between < later; between++)
        swap(&g[between + k * n], &g[later + between * n]);
    for (size_t r = later + 1; r < n; r++)
        swap(&g[r + k * n], &g[r + later * n]);
}

void bj_factor_catch_up(bj_factor *factor, size_t column, size_t first_missed)
{
    double *g = factor->g + column * factor->n;
    for (size_t k = first_missed; k < factor->n; k++)
        swap(&g[k], &g[factor->exchanges[k]]);
}
