/* Blocked Cholesky with diagonal pivoting. Within a panel only the diagonal is kept up to date,
 * which is all that the choice of a pivot needs. */
#include <cblas.h>

#include "prepare/factor.h"
#include "support/memory.h"

enum {
    PANEL = 48,
    STRIP = 96,
};

static size_t choose_pivot(const bj_factor *factor, size_t k, const double *diagonal)
{
    size_t best = k;
    bj_wide largest = 0;
    for (size_t r = k; r < factor->n; r++) {
        bj_wide size = diagonal[r];
        if (factor->units)
            size /= bj_square(factor->units[factor->rows[r]]);
        if (r == k || size > largest)
            best = r, largest = size;
    }
    return best;
}

static bool factor_panel(bj_factor *factor, size_t first, bool pivoting, double *diagonal)
{
    size_t n = factor->n;
    double *g = factor->g;
    for (size_t k = first; k < n; k++)
        diagonal[k] = g[k + k * n];
    for (size_t k = first; k < bj_min(first + PANEL, n); factor->rank = ++k) {
        size_t best = pivoting ? choose_pivot(factor, k, diagonal) : k;
        bj_factor_exchange(factor, first, k, best);
        double pivot = g[k + k * n] = diagonal[best], *column = g + k * n;
        diagonal[best] = diagonal[k];
        if (!(pivot > 0))
            return false;

        cblas_dgemv(CblasColMajor, CblasNoTrans, (int)(n - k - 1), (int)(k - first), -1,
                    g + k + 1 + first * n, (int)n, g + k + first * n, (int)n, 1, column + k + 1, 1);
        double root = column[k] = sqrt(pivot);
        for (size_t r = k + 1; r < n; r++) {
            column[r] /= root;
            diagonal[r] -= column[r] * column[r];
        }
    }
    return true;
}

static void update_rest(bj_factor *factor, size_t first, const bj_team *team)
{
    size_t n = factor->n;
    const double *panel = factor->g + first * n;
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t c = first + PANEL; c < n; c += STRIP) {
        size_t width = bj_min(STRIP, n - c), below = c + width;
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, (int)width, PANEL, -1, panel + c,
                    (int)n, 1, factor->g + c + c * n, (int)n);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)(n - below), (int)width, PANEL,
                    -1, panel + below, (int)n, panel + c, (int)n, 1, factor->g + below + c * n,
                    (int)n);
    }
}

bj_status bj_cholesky(bj_factor *factor, bool pivoting, bj_team *team)
{
    size_t n = factor->n;
    BJ_SCOPED double *diagonal = bj_allocate(n, sizeof *diagonal);
    if (!diagonal)
        return BJ_OUT_OF_MEMORY;
    for (size_t first = 0; first < n; first += PANEL) {
        if (!factor_panel(factor, first, pivoting, diagonal))
            return BJ_NOT_POSITIVE_DEFINITE;
        if (bj_team_cancelled(team))
            return BJ_CANCELLED;
        update_rest(factor, first, team);
    }
#pragma omp parallel for num_threads(team->threads) schedule(static, PANEL)
    for (size_t c = 0; c < n; c++)
        bj_factor_catch_up(factor, c, bj_round_up(c + 1, PANEL));
    return BJ_OK;
}
