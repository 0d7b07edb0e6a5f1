/* Blocked Cholesky with diagonal pivoting. Within a panel only the diagonal is kept up to date,
 * which is all that the choice of a pivot needs. */
#include "factor/cholesky.h"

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

/* Brings column k up to date with the panel's earlier columns, and divides it by its pivot's root.
 */
static void finish_column(bj_matrix g, size_t first, size_t k, double *diagonal)
{
    bj_scalar *column = bj_column(g, k);
    bj_matrix row = bj_window(g, k, first, 1, k - first);
    bj_conjugate(row);
    bj_gemv(-1, bj_window(g, k + 1, first, g.rows - k - 1, k - first), BJ_AS_IS, row.data,
            row.stride, 1, column + k + 1);
    bj_conjugate(row);
    double root = sqrt(bj_real(column[k]));
    column[k] = root;
    for (size_t r = k + 1; r < g.rows; r++) {
        column[r] /= root;
        diagonal[r] -= bj_abs2(column[r]);
    }
}

static bool factor_panel(bj_factor *factor, size_t first, bool pivoting, double *diagonal)
{
    size_t n = factor->n;
    for (size_t k = first; k < n; k++)
        diagonal[k] = bj_real(*bj_at(factor->g, k, k));
    for (size_t k = first; k < bj_min(first + PANEL, n); factor->rank = ++k) {
        size_t best = pivoting ? choose_pivot(factor, k, diagonal) : k;
        bj_factor_exchange(factor, first, k, best);
        double pivot = diagonal[best];
        *bj_at(factor->g, k, k) = pivot;
        diagonal[best] = diagonal[k];
        if (!(pivot > 0))
            return false;
        finish_column(factor->g, first, k, diagonal);
    }
    return true;
}

static void update_rest(bj_matrix g, size_t first, const bj_team *team)
{
    size_t n = g.rows;
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t c = first + PANEL; c < n; c += STRIP) {
        size_t width = bj_min(STRIP, n - c), below = c + width;
        bj_matrix beside = bj_window(g, c, first, width, PANEL);
        bj_subtract_outer_product(beside, bj_window(g, c, c, width, width));
        bj_gemm(-1, bj_window(g, below, first, n - below, PANEL), BJ_AS_IS, beside, BJ_ADJOINT, 1,
                bj_window(g, below, c, n - below, width));
    }
}

bj_status bj_cholesky(bj_factor *factor, bool pivoting, bj_team *team)
{
    size_t n = factor->n;
    BJ_SCOPED double *diagonal = bj_allocate(n, sizeof *diagonal);
    BJ_NEED(diagonal);
    for (size_t first = 0; first < n && factor_panel(factor, first, pivoting, diagonal);
         first += PANEL) {
        BJ_TRY(bj_team_status(team));
        update_rest(factor->g, first, team);
    }
#pragma omp parallel for num_threads(team->threads) schedule(static, PANEL)
    for (size_t c = 0; c < factor->rank; c++)
        bj_factor_catch_up(factor, c, bj_round_up(c + 1, PANEL));
    return factor->rank == n ? BJ_OK : BJ_NOT_POSITIVE_DEFINITE;
}

bj_status bj_factor_definite(bj_factor *factor, bj_matrix a, const char *name, bj_team *team,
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
                   bj_real(*bj_at(factor->g, k, k)) / factor->scale);
}
