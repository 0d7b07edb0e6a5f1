/* Blocked Cholesky with diagonal pivoting. Within a panel only the diagonal is kept up to date,
 * which is all that the choice of a pivot needs. */
#include "factor/cholesky.h"

enum {
    PANEL = 48,
    STRIP = 96,
};

typedef enum {
    IN_ORDER,
    LARGEST_FIRST,
    OF_EITHER_SIGN,
} pivot_rule;

static double sign_of(const bj_factor *factor, size_t k)
{
    return factor->negative[k] ? -1 : 1;
}

static size_t choose_pivot(const bj_factor *factor, size_t k, const double *diagonal,
                           bool is_signed)
{
    size_t best = k;
    bj_wide largest = 0;
    for (size_t r = k; r < factor->n; r++) {
        bj_wide size = is_signed ? fabs(diagonal[r]) : diagonal[r];
        if (factor->units)
            size /= bj_square(factor->units[factor->rows[r]]);
        if (r == k || size > largest)
            best = r, largest = size;
    }
    return best;
}

/* Brings column k up to date with the panel's earlier columns, and divides it by its pivot's root.
 */
static void finish_column(const bj_factor *factor, size_t first, size_t k, double *diagonal)
{
    bj_matrix g = factor->g;
    bj_scalar *column = bj_column(g, k), row[PANEL];
    for (size_t c = first; c < k; c++)
        row[c - first] = sign_of(factor, c) * bj_conj(*bj_at(g, k, c));
    bj_gemv(-1, bj_window(g, k + 1, first, g.rows - k - 1, k - first), BJ_AS_IS, row, 1, 1,
            column + k + 1);
    double sign = sign_of(factor, k), root = sqrt(sign * bj_real(column[k]));
    column[k] = root;
    for (size_t r = k + 1; r < g.rows; r++) {
        column[r] /= sign * root;
        diagonal[r] -= sign * bj_abs2(column[r]);
    }
}

static bool factor_panel(bj_factor *factor, size_t first, pivot_rule rule, double *diagonal)
{
    size_t n = factor->n;
    for (size_t k = first; k < n; k++)
        diagonal[k] = bj_real(*bj_at(factor->g, k, k));
    for (size_t k = first; k < bj_min(first + PANEL, n); factor->rank = ++k) {
        size_t best =
            rule == IN_ORDER ? k : choose_pivot(factor, k, diagonal, rule == OF_EITHER_SIGN);
        bj_factor_exchange(factor, first, k, best);
        double pivot = diagonal[best];
        *bj_at(factor->g, k, k) = pivot;
        diagonal[best] = diagonal[k];
        factor->negative[k] = rule == OF_EITHER_SIGN && pivot < 0;
        if (!(pivot > 0 || factor->negative[k]))
            return false;
        finish_column(factor, first, k, diagonal);
    }
    return true;
}

/* This also writes above the diagonal. */
static void update_signed_strip(const bj_factor *factor, size_t first, size_t c, size_t width)
{
    bj_matrix g = factor->g;
    bj_scalar entries[STRIP * PANEL];
    for (size_t k = 0; k < PANEL; k++)
        for (size_t r = 0; r < width; r++)
            entries[r + k * width] = sign_of(factor, first + k) * *bj_at(g, c + r, first + k);
    bj_gemm(-1, bj_window(g, c, first, g.rows - c, PANEL), BJ_AS_IS,
            bj_packed(entries, width, PANEL), BJ_ADJOINT, 1, bj_window(g, c, c, g.rows - c, width));
}

static void update_strip(bj_matrix g, size_t first, size_t c, size_t width)
{
    size_t below = c + width;
    bj_matrix beside = bj_window(g, c, first, width, PANEL);
    bj_subtract_outer_product(beside, bj_window(g, c, c, width, width));
    bj_gemm(-1, bj_window(g, below, first, g.rows - below, PANEL), BJ_AS_IS, beside, BJ_ADJOINT, 1,
            bj_window(g, below, c, g.rows - below, width));
}

static bj_status factor_by(bj_factor *factor, pivot_rule rule, bj_team *team)
{
    size_t n = factor->n;
    BJ_SCOPED double *diagonal = bj_allocate(n, sizeof *diagonal);
    BJ_NEED(diagonal);
    for (size_t first = 0; first < n && factor_panel(factor, first, rule, diagonal);
         first += PANEL) {
        BJ_TRY(bj_team_status(team));
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
        for (size_t c = first + PANEL; c < n; c += STRIP)
            if (rule == OF_EITHER_SIGN)
                update_signed_strip(factor, first, c, bj_min(STRIP, n - c));
            else
                update_strip(factor->g, first, c, bj_min(STRIP, n - c));
    }
#pragma omp parallel for num_threads(team->threads) schedule(static, PANEL)
    for (size_t c = 0; c < factor->rank; c++)
        bj_factor_catch_up(factor, c, bj_round_up(c + 1, PANEL));
    return factor->rank == n ? BJ_OK : BJ_NOT_POSITIVE_DEFINITE;
}

bj_status bj_cholesky(bj_factor *factor, bool pivoting, bj_team *team)
{
    return factor_by(factor, pivoting ? LARGEST_FIRST : IN_ORDER, team);
}

bj_status bj_signed_cholesky(bj_factor *factor, bj_team *team)
{
    return factor_by(factor, OF_EITHER_SIGN, team);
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
