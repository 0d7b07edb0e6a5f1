#include "factor/factor.h"

#include <stdlib.h>

bj_status bj_factor_make(size_t n, bj_factor *factor)
{
    *factor = (bj_factor){.n = n, .scale = 1};
    factor->negative = bj_allocate(n, sizeof *factor->negative);
    factor->rows = bj_allocate(n, sizeof *factor->rows);
    factor->exchanges = bj_allocate(n, sizeof *factor->exchanges);
    BJ_NEED(factor->negative && factor->rows && factor->exchanges);
    return bj_matrix_make(n, n, &factor->g);
}

size_t bj_factor_memory(size_t n)
{
    return bj_matrix_memory(n, n);
}

void bj_factor_free(bj_factor *factor)
{
    bj_matrix_free(&factor->g);
    free(factor->negative);
    free(factor->rows);
    free(factor->exchanges);
    *factor = (bj_factor){0};
}

void bj_factor_reset(bj_factor *factor, bj_wide scale)
{
    factor->scale = scale;
    factor->rank = 0;
    for (uint32_t k = 0; k < factor->n; k++) {
        factor->negative[k] = false;
        factor->rows[k] = factor->exchanges[k] = k;
    }
}

void bj_factor_load(bj_factor *factor, bj_matrix a, const bj_team *team)
{
    bj_factor_reset(factor, bj_copy_scaled(a, BJ_TOP, factor->g, team));
}

void bj_factor_row_lengths(const bj_factor *factor, double *lengths, const bj_team *team)
{
    size_t n = factor->n;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t r = 0; r < n; r++) {
        bj_wide sum = 0;
        for (size_t c = 0; c < bj_min(r + 2, n); c++)
            sum += bj_wide_abs2(*bj_at(factor->g, r, c));
        lengths[r] = (double)sqrtl(sum);
    }
}

static void swap(bj_scalar *x, bj_scalar *y)
{
    bj_scalar old = *x;
    *x = *y;
    *y = old;
}

/* For entries that cross the diagonal. */
static void swap_conjugates(bj_scalar *x, bj_scalar *y)
{
    bj_scalar old = *x;
    *x = bj_conj(*y);
    *y = bj_conj(old);
}

void bj_factor_exchange(bj_factor *factor, size_t first, size_t k, size_t later)
{
    assert(first <= k && k <= later && later < factor->n);
    bj_matrix g = factor->g;
    uint32_t row = factor->rows[k];
    factor->rows[k] = factor->rows[later];
    factor->rows[later] = row;
    factor->exchanges[k] = (uint32_t)later;

    for (size_t c = first; c < k; c++)
        swap(bj_at(g, k, c), bj_at(g, later, c));
    swap(bj_at(g, k, k), bj_at(g, later, later));
    for (size_t between = k + 1; between <= later; between++)
        swap_conjugates(bj_at(g, between, k), bj_at(g, later, between < later ? between : k));
    for (size_t r = later + 1; r < factor->n; r++)
        swap(bj_at(g, r, k), bj_at(g, r, later));
}

void bj_factor_catch_up(bj_factor *factor, size_t column, size_t first_missed)
{
    bj_scalar *g = bj_column(factor->g, column);
    for (size_t k = first_missed; k < factor->n; k++)
        swap(&g[k], &g[factor->exchanges[k]]);
}
